"""Code that was written for `en_core_web_sm` runs on `load("en")`, and gives the right answers."""

import pytest
from spacy import displacy
from spacy.matcher import DependencyMatcher

import spacy_crfchunk

TEXT = "The committee approved the new budget. Ann bought apples, pears and plums."


@pytest.fixture
def nlp():
    return spacy_crfchunk.load("en")


def words(tokens):
    return " ".join(token.text for token in tokens)


def test_textacys_triples(nlp):
    triples = pytest.importorskip("textacy.extract.triples")
    found = triples.subject_verb_object_triples(nlp(f"{TEXT} The bill was signed by the mayor."))
    assert [tuple(map(words, triple)) for triple in found] == [
        ("committee", "approved", "budget"),
        ("Ann", "bought", "apples pears plums"),
        ("bill", "was signed", "mayor"),
    ]


def test_pytextrank(nlp):
    pytest.importorskip("pytextrank")
    nlp.add_pipe("textrank")
    doc = nlp("Heat pumps move heat. Engineers install heat pumps, and heat pumps need power.")
    assert doc._.phrases[0].text.lower() == "heat pumps"
    assert {"Engineers", "power"} <= {phrase.text for phrase in doc._.phrases}
    assert len(list(doc._.textrank.summary(limit_sentences=1))) == 1


def test_the_dependency_matcher(nlp):
    def child(name, relation):
        return {
            "LEFT_ID": "verb",
            "REL_OP": ">",
            "RIGHT_ID": name,
            "RIGHT_ATTRS": {"DEP": relation},
        }

    matcher, doc = DependencyMatcher(nlp.vocab), nlp(TEXT)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"LEMMA": "approve", "POS": "VERB"}}
    matcher.add("approval", [[verb, child("who", "nsubj"), child("what", "dobj")]])
    assert [words(doc[i] for i in ids) for _, ids in matcher(doc)] == ["approved committee budget"]


def test_displacy(nlp):
    doc = nlp("The committee approved the budget.")
    arcs = [(arc["start"], arc["end"], arc["label"]) for arc in displacy.parse_deps(doc)["arcs"]]
    assert arcs == [(0, 1, "det"), (1, 2, "nsubj"), (3, 4, "det"), (2, 4, "dobj")]
    assert "nsubj</textPath>" in displacy.render(doc, style="dep")


@pytest.mark.filterwarnings("error")
def test_merge_noun_chunks(nlp):
    nlp.add_pipe("merge_noun_chunks")
    doc = nlp(TEXT)
    assert [(t.text, t.dep_, t.head.text) for t in doc[:3]] == [
        ("The committee", "nsubj", "approved"),
        ("approved", "ROOT", "approved"),
        ("the new budget", "dobj", "approved"),
    ]
    assert [len(chunk) for chunk in doc.noun_chunks] == [1] * 6


def test_subtrees_and_conjuncts(nlp):
    chunks = {chunk.text: chunk for chunk in nlp(f"{TEXT} The price of oil fell.").noun_chunks}
    assert words(chunks["The price"].root.subtree) == "The price of oil"
    assert words(chunks["apples"].conjuncts) == "pears plums"
    assert words(chunks["oil"].root.ancestors) == "of price fell"
