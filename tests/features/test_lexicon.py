import numpy as np
import pytest
import spacy

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.word_counts import WordCounts
from spacy_crfchunk.linear.container import Damaged
from spacy_crfchunk.linear.predicates.hashing import hash_string

ADVERBS = [(f"{stem}ly", "ADV") for stem in ("quick", "slow", "bad", "sad", "odd", "new")]
NOUNS = [(f"{letter}og", "NOUN") for letter in "bcdfhjlt"]
RUN = [("run", "VERB")] * 60 + [("Run", "NOUN")] * 30 + [("run", "ADJ")] * 5 + [("run", "X")]


def test_a_class_has_the_likeliest_the_common_and_the_rare_tags():
    assert WordCounts([RUN]).lexicon().word_class("run") == "VERB|NOUN~ADJ"


def test_unknown_words_go_by_their_longest_informative_suffix():
    lexicon = WordCounts([ADVERBS + NOUNS]).lexicon()
    assert lexicon.word_class("madly") == "ADV~?"
    assert lexicon.word_class("frog") == "NOUN~?"
    assert lexicon.word_class("zebra") == "NOUN|ADV~?"
    assert set(lexicon.suffixes) == {"", "y", "g"}  # "ly" and "og" add nothing to these


def test_a_fold_is_read_with_no_knowledge_of_its_own_tags():
    listed = [("fog", "NOUN")]
    counts = WordCounts([ADVERBS + NOUNS, [("ally", "NOUN"), *listed]], word_list=listed)
    without, alone = counts.lexicon(without=1), WordCounts([ADVERBS + NOUNS], listed).lexicon()
    assert (without.words, without.suffixes) == (alone.words, alone.suffixes)
    assert without.word_class("ally") == "ADV~?"
    assert counts.lexicon().word_class("ally").startswith("NOUN")


@pytest.mark.parametrize("word", ["Học sinh", "می\u200cرود", "Straße", "ΟΔΟΣ", "İki", "1,5"])
def test_words_of_any_script_survive_saving(word):
    built = WordCounts([[*NOUNS, *[(word, "A|B")] * 9, ("a\tb", "X"), ("\n", "X")]]).lexicon()
    lexicon = Lexicon.from_tables(built.as_tables())
    assert (lexicon.words, lexicon.suffixes) == (built.words, built.suffixes)
    doc = spacy.tokens.Doc(spacy.blank("xx").vocab, [word])
    assert DocReader(["lex_tag"], lexicon)([doc]).values.tolist() == [[hash_string("A_B")]]


def test_templates_read_the_three_lengths_of_a_class():
    names, doc = ["lex_tag", "lex_tags", "lex_class"], spacy.blank("en")("RUN")
    values = DocReader(names, WordCounts([RUN]).lexicon())([doc]).values[:, 0]
    assert values.tolist() == [hash_string(c) for c in ("VERB", "VERB|NOUN", "VERB|NOUN~ADJ")]
    with pytest.raises(ModelError, match="lexicon"):
        DocReader(names)([doc])


@pytest.mark.parametrize("spoil", [lambda t: t[:-5], lambda t: t[::-1], lambda t: np.zeros(3)])
def test_a_damaged_lexicon_is_refused(spoil):
    tables = WordCounts([RUN]).lexicon().as_tables()
    with pytest.raises(Damaged):
        Lexicon.from_tables(tables | {"lexicon.words": spoil(tables["lexicon.words"])})
