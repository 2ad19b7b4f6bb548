"""A lemmatizer keeps its answers as ids, so it must see that each vocab has their strings."""

import pytest
import spacy
from spacy.tokens import Doc

WORDS, TAGS = ["Zorblings", "were", "cases"], ["NNS", "VBD", "NNS"]


@pytest.fixture(scope="module")
def lemmatizer():
    return spacy.blank("en").add_pipe("crf_lemmatizer")


def lemmas(lemmatizer, *vocabs):
    docs = lemmatizer.pipe([Doc(vocab, WORDS, tags=TAGS) for vocab in vocabs])
    return [[token.lemma_ for token in doc] for doc in docs]


def test_old_answers_serve_new_vocabs(lemmatizer):
    expected = [["zorbling", "be", "case"]]  # the last is one of spaCy's symbols
    assert lemmas(lemmatizer, spacy.blank("xx").vocab) == expected
    assert lemmas(lemmatizer, spacy.blank("xx").vocab, spacy.blank("xx").vocab) == expected * 2


def test_old_answers_outlast_a_memory_zone(lemmatizer):
    nlp = spacy.blank("xx")
    for _ in range(2):
        with nlp.memory_zone():
            assert lemmas(lemmatizer, nlp.vocab)[0][0] == "zorbling"
        assert "zorbling" not in nlp.vocab.strings
