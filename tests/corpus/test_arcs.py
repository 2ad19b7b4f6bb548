import random

import pytest
import spacy
from spacy.tokens import DocBin

from spacy_crfchunk.commands.converting import convert_corpus
from spacy_crfchunk.corpus import ReadOptions, Sentence, from_doc, read_docs, to_doc
from spacy_crfchunk.corpus.arcs import tree_fault
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning
from spacy_crfchunk.pipeline.examples import Corpus
from tests.corpus.test_treebanks import POSSESSIVE, conllu

NLP = spacy.blank("en")
CYCLE = conllu("a NOUN 2 nmod | b NOUN 1 nmod")
TWO_ROOTS = conllu("Dogs NOUN 0 root | cats NOUN 0 root")


def arcs(sentence):
    return sentence.governors, sentence.relations


def test_arcs_survive_conversion(read, save, tmp_path):
    (sentence,) = read(conllu(POSSESSIVE))
    relations = ["nmod:poss", "case", "amod", "nsubj", "root", "obj"]
    assert arcs(sentence) == ([3, 0, 3, 4, -1, 4], relations)
    path = tmp_path / "out.spacy"
    convert_corpus(str(save(conllu(POSSESSIVE))), path, {}, types="all", lang="en", task="chunk")
    (doc,) = DocBin().from_disk(path).get_docs(NLP.vocab)
    assert (doc[4].dep_, doc[3].head.text) == ("ROOT", "hit")
    assert arcs(*read(path.read_bytes())) == arcs(sentence)


def test_no_model_is_shown_the_tree(save):
    path = save(conllu(POSSESSIVE))
    (doc,), (example,) = read_docs(path, NLP.vocab), Corpus(path, gold_tags=True)(NLP)
    assert example.reference.has_annotation("DEP")
    for given in doc, example.predicted:
        assert not given.to_array(["HEAD", "DEP"]).any()


@pytest.mark.parametrize(
    ("faulty", "fault", "governors"),
    [(CYCLE, "heads that form a cycle", [1, 0]), (TWO_ROOTS, "several roots", [-1, -1])],
)
def test_what_is_no_tree_is_kept_and_counted(save, told, faulty, fault, governors):
    path = save(faulty + conllu(POSSESSIVE) + faulty)
    sentences, (warning,), _ = told(path, task="tag", keep_arcs=True)
    assert f"line 1: {fault}" in warning and "2 in all" in warning
    assert sentences[0].governors == governors
    docs = [to_doc(sentence, NLP.vocab) for sentence in sentences]
    assert [doc.has_annotation("DEP") for doc in docs] == [False, True, False]
    assert [len(list(doc.sents)) for doc in docs] == [1, 1, 1]
    with pytest.raises(CorpusError, match=fault):
        told(path, task="tag", keep_arcs=True, strict=True)


def test_a_cycle_leaves_chunks_unknown(save):
    with pytest.warns(CrfChunkWarning, match="cycle"):
        docs = read_docs(save(CYCLE + conllu(POSSESSIVE)), NLP.vocab, ReadOptions())
    assert [from_doc(doc).unknown for doc in docs] == [[0, 1], []]


def test_a_multiword_token_takes_the_arc_of_its_highest_word(read):
    words = conllu("da VERB 0 root | me PRON 1 iobj | ya ADV 1 advmod")
    (sentence,) = read("1-2\tdáme" + "\t_" * 8 + "\n" + words, task="tag")
    assert (sentence.words, *arcs(sentence)) == (["dáme", "ya"], [-1, 0], ["root", "advmod"])


def test_a_split_word_keeps_its_arc_and_loses_its_lemma():
    words, lemmas = ["Send", "e-mails", "now"], ["send", "e-mail", "now"]
    old = Sentence(words, lemmas=lemmas, governors=[-1, 0, 0], relations=["root", "obj", "advmod"])
    new = retokenize(old, NLP.tokenizer)
    assert arcs(new) == ([-1, 0, 1, 1, 0], ["root", "obj", "dep", "dep", "advmod"])
    assert new.lemmas == ["send", "", "", "", "now"]


def test_any_tree_stays_one_in_other_tokens_and_on_a_doc():
    rng = random.Random(0)
    for _ in range(300):
        size = rng.randint(1, 9)
        order, governors = rng.sample(range(size), size), [-1] * size
        for depth in range(1, size):
            governors[order[depth]] = rng.choice(order[:depth])
        words = rng.choices(["a", "b-c", "d e", "(", "n't"], k=size)
        spaces = rng.choices([True, False], k=size)
        old = Sentence(words, spaces, governors=governors, relations=["x"] * size)
        for sentence in old, retokenize(old, NLP.tokenizer):
            assert sentence.governors and tree_fault(sentence) is None
            again = from_doc(to_doc(sentence, NLP.vocab))
            assert (arcs(again), again.sent_starts) == (arcs(sentence), (0,))
