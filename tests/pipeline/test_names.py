"""With `keep_whole`, a name is chunked as if it were one noun."""

import random

import pytest
import spacy
from spacy.tokens import Doc

NAMES = ["Bank of England", "Procter & Gamble", "Banque de France", "the Duke of York", "Nestlé"]


def pipeline(lang="en", **config):
    nlp = spacy.blank(lang)
    patterns = [{"label": "ORG", "pattern": name} for name in NAMES]
    nlp.add_pipe("entity_ruler").add_patterns([*patterns, {"label": "ORDINAL", "pattern": "first"}])
    nlp.add_pipe("crf_chunker", config={"keep_whole": "ents", **config})
    return nlp


def described(spans):
    return [f"{span.text}/{span.root.text}" for span in spans]


CASES = {
    "The Bank of England raised rates.": ["The Bank of England/Bank", "rates/rates"],
    "We wrote to the Bank of England.": ["We/We", "the Bank of England/Bank"],
    "A Bank of England report came out.": ["A Bank of England report/report"],
    "We gave the Duke of York a horse.": ["We/We", "the Duke of York/Duke", "a horse/horse"],
    "We first met.": ["We/We"],
    "": [],
}


@pytest.mark.parametrize("config", [{}, {"pretrained": "tagless"}], ids=["heads", "no heads"])
def test_names_have_their_heads_and_leave_their_neighbours_alone(config):
    nlp = pipeline(**config)
    for doc in *nlp.pipe(CASES), *map(nlp, CASES):
        assert described(doc.noun_chunks) == CASES[doc.text]
    chunks = nlp("She joined Procter & Gamble in May.").noun_chunks
    assert [chunk.text for chunk in chunks] == ["She", "Procter & Gamble", "May"]


def test_a_name_in_another_language():
    doc = pipeline("fr")("La Banque de France relève ses taux.")
    assert described(doc.noun_chunks) == ["La Banque de France/Banque", "ses taux/taux"]


def test_scores_and_the_best_chunkings_see_the_same_names():
    nlp = pipeline()
    doc = nlp("The Bank of England raised rates.")
    (best, probability), *others = nlp.get_pipe("crf_chunker").n_best(doc, 20)
    assert best == list(doc.noun_chunks)
    assert 0.5 < probability <= best[0]._.chunk_score + 1e-6
    assert all(any(s.start <= 1 and s.end >= 4 for s in spans) for spans, _ in others)


@pytest.mark.parametrize("marks", ["", '()"*'])
def test_no_span_is_cut_and_every_chunking_is_possible(marks):
    chance, nlp = random.Random(0), spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"keep_whole": "names", "store_scores": True})
    for _ in range(150):
        words = chance.choices([*["the", "Bank", "of", "York", "ran", "and", ","], *marks], k=12)
        doc = Doc(nlp.vocab, words, [not marks or chance.random() < 0.8 for _ in words])
        starts = chance.sample(range(9), 2)
        doc.spans["names"] = [doc[i : i + chance.randint(1, 4)] for i in starts]
        chunks = nlp(doc).spans["chunks"]
        assert all(chunk._.chunk_score > 0 for chunk in chunks)
        for name in doc.spans["names"]:
            near = [c for c in chunks if c.start < name.end and name.start < c.end]
            assert all(c.start <= name.start and name.end <= c.end for c in near)
            assert near or marks  # no chunk need hold half of a pair
