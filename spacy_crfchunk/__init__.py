"""Noun chunks and shallow parsing for spaCy, with conditional random fields.

What `__all__` names is public, with the registered names, config keys and commands. Every other
module may change in any release.
"""

import importlib
from typing import TYPE_CHECKING, Any

from spacy_crfchunk.errors import CrfChunkError, CrfChunkWarning

if TYPE_CHECKING:
    from spacy_crfchunk.pipeline.chunker import Chunker
    from spacy_crfchunk.pipeline.noun_chunks import install_noun_chunks
    from spacy_crfchunk.pipeline.tagger import Tagger
    from spacy_crfchunk.pipeline.term_finder import count_terms
    from spacy_crfchunk.pipeline.whole import load

__all__ = [
    "Chunker",
    "CrfChunkError",
    "CrfChunkWarning",
    "Tagger",
    "count_terms",
    "install_noun_chunks",
    "load",
]

# spaCy imports this package for every pipeline, whether it uses a chunker or not.
_LAZY = {
    "Chunker": "chunker",
    "Tagger": "tagger",
    "count_terms": "term_finder",
    "install_noun_chunks": "noun_chunks",
    "load": "whole",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.pipeline.{_LAZY[name]}"), name)
