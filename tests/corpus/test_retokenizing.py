import random
from itertools import pairwise

import pytest
import spacy
from spacy.tokens import Doc

from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.corpus.retokenizing import retokenize, retokenize_corpus
from spacy_crfchunk.corpus.schemes import set_partial

NLP = spacy.blank("xx")


def noun_phrases(*extents):
    return [Chunk(start, end, "NP") for start, end in extents]


def test_words_that_hold_spaces_are_split():
    gold = Sentence(
        ["Học sinh", "mua", "10 000", "sách"],
        pos=["NOUN", "VERB", "NUM", "NOUN"],
        chunks=noun_phrases((0, 1), (2, 4)),
        heads=[0, 3],
        sent_starts=(0, 2),
    )
    moved = retokenize(gold, NLP.tokenizer)
    assert moved.words == ["Học", "sinh", "mua", "10", "000", "sách"]
    assert moved.pos == ["NOUN", "NOUN", "VERB", "NUM", "NUM", "NOUN"]
    assert (moved.chunks, moved.heads) == (noun_phrases((0, 2), (3, 6)), [0, 5])
    assert moved.sent_starts == (0, 3)


def test_a_joined_token_goes_with_its_longest_part():
    gold = Sentence(
        ["compra", "lo", "a", "quel", "señor"],
        [False, True, False, True, False],
        pos=["VERB", "PRON", "ADP", "DET", "NOUN"],
        chunks=noun_phrases((1, 2), (3, 5)),
        heads=[1, 4],
    )
    moved = retokenize(gold, NLP.tokenizer)
    assert moved.pos == ["VERB", "DET", "NOUN"]
    assert (moved.chunks, moved.heads, moved.unknown) == (noun_phrases((1, 3)), [2], [])


def test_a_chunk_that_loses_its_head_becomes_unknown():
    words, spaces = ["the", "ox", "bellowed"], [True, False, False]
    moved = retokenize(
        Sentence(words, spaces, chunks=noun_phrases((0, 2)), heads=[1]), NLP.tokenizer
    )
    assert (moved.chunks, moved.heads, moved.partial) == ([], [], [None, "O"])


def test_unknown_labels_stay_unknown():
    gold = Sentence(["a b", "c d", "e f"])
    set_partial(gold, ["S-NP", "B-NP", None])
    moved = retokenize(gold, NLP.tokenizer)
    assert moved.partial == ["B-NP", "E-NP", "B-NP", "I-NP", None, None]
    assert moved.chunks == noun_phrases((0, 2))


@pytest.mark.parametrize("seed", range(30))
def test_splitting_into_characters_and_back_changes_nothing(seed):
    rng = random.Random(seed)
    words = ["".join(rng.choices("中国人", k=rng.randint(1, 3))) for _ in range(8)]
    edges = sorted(rng.sample(range(9), 5))
    chunks = noun_phrases(*[pair for pair in pairwise(edges) if rng.random() < 0.7])
    heads = [rng.randrange(start, end) for start, end, _ in chunks]
    spaces = [False] * 8
    gold = Sentence(words, spaces, tags=list("abcdefgh"), chunks=chunks, heads=heads)
    characters = retokenize(gold, spacy.blank("zh").tokenizer)
    assert characters.words == list(gold.text)
    assert retokenize(characters, lambda text: Doc(NLP.vocab, words, spaces)) == gold


def test_a_corpus_keeps_its_tokens_where_the_tokenizer_would_not_see_real_text():
    spaced_out = [Sentence(["well-known", "10:30pm", "(sic)"], [True, True, False])]
    assert retokenize_corpus(spaced_out, NLP.tokenizer) == spaced_out
    real = [*spaced_out, Sentence(["Yes", "."], [False, False])]
    assert "sic" in retokenize_corpus(real, NLP.tokenizer)[0].words
    unspaced = [Sentence(list("中国人"), [False] * 3)]
    assert retokenize_corpus(unspaced, NLP.tokenizer) == unspaced
