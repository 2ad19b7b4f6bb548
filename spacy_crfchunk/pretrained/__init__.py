"""The bundled models. Each `.crf` file has a card beside it."""

import functools
from pathlib import Path

from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.storage import load_model

LANGUAGES = ("en",)
KINDS = ("tagged", "tagless")  # best first


def bundled_path(lang: str, kind: str, *, all_types: bool) -> Path:
    return Path(__file__).with_name(f"{lang}-{kind}-{'all' if all_types else 'np'}.crf")


@functools.cache
def load_bundled(path: Path) -> Model:
    """Models never change, so every chunker in a process shares these."""
    return load_model(path)
