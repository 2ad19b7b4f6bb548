"""What an attribute's name in a template means for a spaCy token."""

import re
import struct
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from spacy.attrs import IDS

from spacy_crfchunk.crf.kernels.arrays import Hashes
from spacy_crfchunk.crf.predicates.hashing import hash_string
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.spelling import LEXICON_SPELLINGS, Spelling, spelling

EXAMPLES = "word, tag, lower, shape, suffix3, tag.prefix2, col2 or any spaCy token attribute"

# Attributes that another component must set, and so can be missing.
ANNOTATIONS = ("tag", "pos", "morph", "lemma", "dep", "ent_iob")
# These can be 0 on every token of an annotated Doc, so another shows whether they were set.
SET_WITH = {"head": "dep", "ent_type": "ent_iob", "ent_id": "ent_iob", "ent_kb_id": "ent_iob"}

_COLUMN = re.compile(r"col\d+")
_HOLD_TEXT = {"word", "orth", "norm", "prefix", "suffix", "ent_type", *ANNOTATIONS} - {"ent_iob"}
_CACHED_TYPES = 100_000


class Attribute(NamedTuple):
    """Where a token's value comes from, and what is done to it."""

    source: str  # "word", another spaCy attribute, "line_start" or an extra column
    spellings: tuple[Spelling, ...]  # applied to its text, in order


def attribute(name: str, lexicon: Lexicon | None = None) -> Attribute | None:
    """Read `source.spelling.spelling`, in which the source is the word unless given."""
    steps = name.split(".")
    source = "word" if spelling(steps[0]) else steps.pop(0)
    spellings = tuple(filter(None, (spelling(step, lexicon) for step in steps)))
    if len(spellings) < len(steps) or (spellings and source not in _HOLD_TEXT):
        return None
    known = source in ("word", "line_start") or is_column(source) or IDS.get(source.upper())
    return Attribute(source, spellings) if known else None


def reads_lexicon(names: Iterable[str]) -> bool:
    """Tell whether any of these attributes needs the model's own lexicon."""
    return any(step in LEXICON_SPELLINGS for name in names for step in name.split("."))


def is_token_attribute(name: str) -> bool:
    """Tell whether a template for tokens may use this name."""
    return attribute(name) is not None


def is_column(source: str) -> bool:
    """Tell whether the source is an extra column of the input file, such as col2."""
    return bool(_COLUMN.fullmatch(source))


class SpellingCache:
    """Numbers that are computed once for each distinct string. Threads may share it.

    Args:
        chains: The first numbers are the hashes of these spellings.
        measures: The last numbers are what these functions return.
    """

    def __init__(
        self, chains: Sequence[tuple[Spelling, ...]], measures: Sequence[Callable[[str], int]] = ()
    ) -> None:
        self._spellings = [c[0] if len(c) == 1 else partial(spelled, chain=c) for c in chains]
        self._measures, self._width = measures, len(chains) + len(measures)
        self._pack = struct.Struct(f"={self._width}Q").pack
        self._known: dict[int, bytes] = {}

    def __call__(self, ids: Hashes, text_at: Callable[[int], str]) -> Hashes:
        """Return [tokens, numbers]. `text_at(i)` gives the string that `ids[i]` stands for."""
        known, id_list = self._known, ids.tolist()
        try:
            packed = b"".join(map(known.__getitem__, id_list))
        except KeyError:
            if len(known) > _CACHED_TYPES:  # so that a long stream needs no more memory
                known = self._known = {}
            for position, string_id in enumerate(id_list):
                if string_id not in known:
                    known[string_id] = self._numbers(text_at(position))
            packed = b"".join(map(known.__getitem__, id_list))
        return np.ndarray((len(id_list), self._width), np.uint64, packed)

    def _numbers(self, text: str) -> bytes:
        hashes = [hash_string(spell(text)) for spell in self._spellings]
        return self._pack(*hashes, *[measure(text) for measure in self._measures])


def spelled(text: str, chain: Sequence[Spelling]) -> str:
    """Apply the spellings to the text, in order."""
    return reduce(lambda result, function: function(result), chain, text)
