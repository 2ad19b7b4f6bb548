"""A pipeline remembers the conventions of its training corpus, and reads others by them."""

from collections.abc import Mapping
from typing import Any

from spacy.language import Language

from spacy_crfchunk.corpus import ReadOptions
from spacy_crfchunk.tasks.components import first_component
from spacy_crfchunk.tasks.predictor import JOINS_POSSESSIVES

_META_KEY = "crfchunk_reading"
_CONVENTIONS = {"join_possessives": bool, "np_rule": str, "label_last": bool}


def remember_reading(nlp: Language, options: ReadOptions) -> None:
    """Record in the pipeline's meta by which conventions its training corpus was read."""
    nlp.meta[_META_KEY] = conventions_of(options)


def reading_options(nlp: Language, given: Mapping[str, Any]) -> ReadOptions:
    """Return the options for reading a corpus as the pipeline's was read. `given` flags win."""
    saved = nlp.meta.get(_META_KEY) or {}
    remembered: dict[str, Any] = {
        name: kind(saved[name]) for name, kind in _CONVENTIONS.items() if name in saved
    }
    if (chunker := first_component(nlp, "crf_chunker")) and chunker.labels:
        remembered["likely_types"], remembered["entities"] = chunker.labels, chunker.set_ents
        if chunker.predictors()[-1].model.meta.get(JOINS_POSSESSIVES):
            remembered["join_possessives"] = True
    return ReadOptions(**{**remembered, **given})


def conventions_of(options: ReadOptions) -> dict[str, Any]:
    """Return those of the options that change what the gold chunks are."""
    return {name: getattr(options, name) for name in _CONVENTIONS}
