"""Pickles and a DocBin that versions 0.1 and 0.2 wrote still open, with the same chunks and heads.

Never change the files in pickled/. They hold a tagger with a tag dictionary, a chunker and
merge_chunks; a segmenter; and a Doc from the first two components. Those in 0.2/ hold a
chunker whose heads no rule would choose, and Docs whose heads are only in their span groups.
"""

import gzip
import pickle
from functools import reduce
from pathlib import Path

import pytest
import spacy
import srsly
from spacy.tokens import DocBin
from support import ROOT, sample_docs, texts

import spacy_crfchunk
from spacy_crfchunk import install_noun_chunks

FOLDER = ROOT / "tests" / "pickled"
EXPECTED = srsly.read_json(FOLDER / "expected.json")
WITH_HEADS = srsly.read_json(FOLDER / "0.2" / "expected.json")


class PortableUnpickler(pickle.Unpickler):
    """spaCy pickles the folder that a pipeline came from as a PosixPath, which Windows refuses."""

    def find_class(self, module, name):
        return Path if name == "PosixPath" else super().find_class(module, name)


def unpickled(name):
    if name != "doc":
        pytest.importorskip("confection._config", reason="a newer spaCy pickled these configs")
    with gzip.open(FOLDER / f"{name}.pickle.gz") as file:
        return PortableUnpickler(file).load()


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


def with_roots(spans):
    return [[span.text, span.root.text] for span in spans]


def test_a_pickled_pipeline_keeps_its_heads():
    old, expected = unpickled("0.2/pipeline"), WITH_HEADS[0]
    for nlp in old, pickle.loads(pickle.dumps(old)):
        doc = nlp(expected["text"])
        assert with_roots(doc.spans["chunks"]) == expected["chunks"]


def test_a_pickled_doc_trades_its_hook_for_heads():
    doc = unpickled("0.2/doc")
    assert with_roots(doc.spans["chunks"]) == WITH_HEADS[1]["chunks"]
    assert not doc.user_span_hooks


def test_a_docbin_gets_its_heads_when_its_noun_chunks_are_read():
    vocab = spacy.blank("xx").vocab
    install_noun_chunks(vocab)
    docs = DocBin().from_disk(FOLDER / "0.2" / "docs.spacy").get_docs(vocab)
    for doc, expected in zip(docs, WITH_HEADS, strict=True):
        assert with_roots(doc.noun_chunks) == with_roots(doc.spans["chunks"]) == expected["chunks"]


METHODS = "labels predict set_annotations score __call__ pipe fit initialize update"
METHODS += " to_disk from_disk to_bytes from_bytes"


def test_all_that_a_release_documented_is_still_there():
    names = [f"{kind}.{method}" for kind in ("Chunker", "Tagger") for method in METHODS.split()]
    for name in *names, "Chunker.n_best", "install_noun_chunks", "CrfChunkError", "CrfChunkWarning":
        assert reduce(getattr, name.split("."), spacy_crfchunk)
