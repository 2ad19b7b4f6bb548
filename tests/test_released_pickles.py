"""Pickles and a DocBin that version 0.1 wrote still open, and give the same chunks.

Never change the files in pickled/. They hold a tagger with a tag dictionary, a chunker and
merge_chunks; a segmenter; and a Doc from the first two components.
"""

import gzip
import pickle

import pytest
import spacy
import srsly
from spacy.tokens import DocBin
from support import ROOT, sample_docs, texts

from spacy_crfchunk import install_noun_chunks

FOLDER = ROOT / "tests" / "pickled"
EXPECTED = srsly.read_json(FOLDER / "expected.json")


def unpickled(name):
    return pickle.loads(gzip.decompress((FOLDER / f"{name}.pickle.gz").read_bytes()))


def assert_chunks(doc, *, with_scores):
    assert texts(doc.noun_chunks) == EXPECTED["noun_chunks"]
    for span, (text, label, score) in zip(doc.spans["chunks"], EXPECTED["chunks"], strict=True):
        assert (span.text, span.label_, span[0]._.chunk) == (text, label, span)
        assert not with_scores or span._.chunk_score == pytest.approx(score, abs=1e-5)


def test_a_pickled_pipeline_runs_and_can_be_pickled_and_trained_again():
    old = unpickled("pipeline")
    for nlp in old, pickle.loads(pickle.dumps(old)):
        assert [pipe.name for _, pipe in nlp.pipeline[:2]] == ["crf_tagger", "crf_chunker"]
        assert_chunks(nlp(EXPECTED["text"], disable=["merge_chunks"]), with_scores=True)
        assert texts(nlp(EXPECTED["text"])) == EXPECTED["merged"]
    chunker = old.get_pipe("crf_chunker")
    assert chunker.threshold == 0.1
    chunker.fit(sample_docs(count=5), resume=True)


def test_a_pickled_segmenter():
    assert texts(unpickled("segmenter")("".join(EXPECTED["words"]))) == EXPECTED["words"]


def test_a_pickled_doc():
    assert_chunks(unpickled("doc"), with_scores=False)


def test_a_docbin_is_read_by_a_bare_vocab_and_scored_by_its_pipeline():
    bare = spacy.blank("xx").vocab
    install_noun_chunks(bare)
    for vocab in bare, unpickled("pipeline").vocab:
        (doc,) = DocBin().from_disk(FOLDER / "docs.spacy").get_docs(vocab)
        assert_chunks(doc, with_scores=vocab is not bare)
