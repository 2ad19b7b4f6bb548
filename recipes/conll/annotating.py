"""Tags and parses from `en_core_web_sm`, kept on disk because they take minutes."""

import functools
import hashlib
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from spacy.tokens import Doc

from experiments.reference_pipeline import load_reference
from recipes.workspace import workspace
from spacy_crfchunk.files import atomic_file

_TAGGER = ["tok2vec", "tagger"]
_PARSER = [*_TAGGER, "attribute_ruler", "parser"]

_pipeline = functools.cache(load_reference)


def tokenized(texts: Sequence[str]) -> list[Doc]:
    return list(map(_pipeline().make_doc, texts))


def tagged(texts: Sequence[str]) -> list[Doc]:
    """With no sentence boundaries."""
    return _annotated(texts, _TAGGER, ["TAG"])


def parsed(texts: Sequence[str]) -> list[Doc]:
    return _annotated(texts, _PARSER, ["TAG", "POS", "HEAD", "DEP"])


def _annotated(
    texts: Sequence[str], components: list[str], attributes: list[int | str]
) -> list[Doc]:
    nlp = _pipeline()
    digest = hashlib.sha256(repr([nlp.meta["version"], attributes, texts]).encode()).hexdigest()
    path = workspace("conll") / "annotations" / f"{digest[:16]}.npz"
    if not path.exists():
        with nlp.select_pipes(enable=components):
            arrays = [doc.to_array(attributes) for doc in nlp.pipe(texts, batch_size=128)]
        with atomic_file(path) as file:
            np.savez_compressed(file, values=np.concatenate(arrays).reshape(-1, len(attributes)))
    values, docs = np.load(path)["values"], tokenized(texts)
    for doc, (start, stop) in zip(docs, pairwise([0, *accumulate(map(len, docs))]), strict=True):
        doc.from_array(attributes, values[start:stop])
    return docs
