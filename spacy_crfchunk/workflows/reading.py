"""A pipeline remembers the conventions of its training corpus, and reads others by them."""

from collections.abc import Mapping
from typing import Any

from spacy.language import Language

from spacy_crfchunk.corpus import ReadOptions

_META_KEY = "crfchunk_reading"
_CONVENTIONS = {"join_possessives": bool, "np_rule": str, "label_last": bool}


def remember_reading(nlp: Language, options: ReadOptions) -> None:
    nlp.meta[_META_KEY] = {name: getattr(options, name) for name in _CONVENTIONS}


def reading_options(nlp: Language, given: Mapping[str, Any]) -> ReadOptions:
    saved = nlp.meta.get(_META_KEY) or {}
    remembered: dict[str, Any] = {
        name: kind(saved[name]) for name, kind in _CONVENTIONS.items() if name in saved
    }
    return ReadOptions(**{**remembered, **given})
