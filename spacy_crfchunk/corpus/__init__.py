"""Corpus files to annotated sentences and Docs, and back."""

import importlib
from typing import TYPE_CHECKING, Any

from spacy_crfchunk.corpus.sentence import (
    CHUNKS_KEY,
    COLUMNS_KEY,
    PARTIAL_KEY,
    UNKNOWN_KEY,
    Chunk,
    Sentence,
    resolve_overlaps,
)

if TYPE_CHECKING:
    from spacy_crfchunk.corpus.decoding import open_text
    from spacy_crfchunk.corpus.detection import detect_format, has_predictions
    from spacy_crfchunk.corpus.docs import from_doc, partial_labels, to_doc
    from spacy_crfchunk.corpus.formats.brackets import format_brackets
    from spacy_crfchunk.corpus.formats.conll import format_conll
    from spacy_crfchunk.corpus.formats.docbin import write_docbin
    from spacy_crfchunk.corpus.formats.jsonl import format_jsonl
    from spacy_crfchunk.corpus.options import FORMATS, NP_RULE_OPTIONS, ReadOptions
    from spacy_crfchunk.corpus.reading import read_docs, read_predictions, read_sentences
    from spacy_crfchunk.corpus.schemes import chunks_to_tags, tags_to_chunks

__all__ = [
    "CHUNKS_KEY",
    "COLUMNS_KEY",
    "FORMATS",
    "NP_RULE_OPTIONS",
    "PARTIAL_KEY",
    "UNKNOWN_KEY",
    "Chunk",
    "ReadOptions",
    "Sentence",
    "chunks_to_tags",
    "detect_format",
    "format_brackets",
    "format_conll",
    "format_jsonl",
    "from_doc",
    "has_predictions",
    "open_text",
    "partial_labels",
    "read_docs",
    "read_predictions",
    "read_sentences",
    "resolve_overlaps",
    "tags_to_chunks",
    "to_doc",
    "write_docbin",
]

# Chunking a text needs `sentence` alone, so the other modules are imported on first use.
_LAZY = {
    "decoding": ("open_text",),
    "detection": ("detect_format", "has_predictions"),
    "docs": ("from_doc", "partial_labels", "to_doc"),
    "formats.brackets": ("format_brackets",),
    "formats.conll": ("format_conll",),
    "formats.docbin": ("write_docbin",),
    "formats.jsonl": ("format_jsonl",),
    "options": ("FORMATS", "NP_RULE_OPTIONS", "ReadOptions"),
    "reading": ("read_docs", "read_predictions", "read_sentences"),
    "schemes": ("chunks_to_tags", "tags_to_chunks"),
}


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
