"""Small corpora and models that many tests share."""

import contextlib
import functools
from pathlib import Path

import pytest
import spacy

from spacy_crfchunk.corpus import read_docs

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = ROOT / "assets" / "sample"


@functools.cache
def _vocab():
    return spacy.blank("en").vocab


def sample_docs(name="train", count=None, vocab=None):
    return read_docs(SAMPLE / f"{name}.txt", vocab or _vocab())[:count]


def trainer_for(docs, dev=(), **config):
    chunker = spacy.blank("en").add_pipe("crf_chunker", config={"threads": 1, **config})
    return chunker.learner().fitting(docs, dev).trainer


def trained(count=80, **config):
    """A pipeline whose chunker needs no tags, unless `features` says otherwise."""
    nlp = spacy.blank("en")
    config = {"features": "words", "threads": 1, "max_iter": 25, **config}
    nlp.add_pipe("crf_chunker", config=config).fit(sample_docs(count=count))
    return nlp


def make_link(path, target):
    """Skip the test if that fails, as on Windows without the privilege, or silently on Wine."""
    with contextlib.suppress(OSError):
        path.symlink_to(Path(target))
    if not path.is_symlink():
        pytest.skip("needs symbolic links")


def extents(spans):
    return [(span.start, span.end, span.label_) for span in spans]


def texts(spans):
    return [span.text for span in spans]
