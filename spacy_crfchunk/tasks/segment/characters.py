"""The attributes that a word segmenter's templates may read."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from spacy_crfchunk.kernels.arrays import Flags, Hashes
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import Template, check_attributes
from spacy_crfchunk.tasks.segment.affixes import AFFIX_TABLES, is_listed
from spacy_crfchunk.tasks.segment.units import Units

# A pattern starts at a unit if the units at each of these pairs of offsets from it are equal.
_REDUPLICATIONS = {
    "aa": [(0, 1)],
    "aba": [(0, 2)],
    "aabb": [(0, 1), (2, 3)],
    "abab": [(0, 2), (1, 3)],
}
_ATTRIBUTES = ("char", "class", *_REDUPLICATIONS, *AFFIX_TABLES)


def check_character_attributes(templates: Iterable[Template]) -> None:
    known = f"a segmenter's attributes: {', '.join(_ATTRIBUTES)}"
    check_attributes(templates, _ATTRIBUTES.__contains__, known)


def read_characters(units: Units, names: Sequence[str], tables: Mapping[str, Hashes]) -> Batch:
    values = np.empty((len(names), len(units.chars)), np.uint64)
    batch = Batch(values, units.bounds)
    for row, name in enumerate(names):
        if name in _REDUPLICATIONS:
            values[row] = _reduplicated(units.chars, batch, _REDUPLICATIONS[name])
        elif name in AFFIX_TABLES:
            values[row] = is_listed(tables[name], units.chars)
        else:
            values[row] = units.chars if name == "char" else units.kinds
    return batch


def _reduplicated(chars: Hashes, batch: Batch, pairs: list[tuple[int, int]]) -> Flags:
    reach = pairs[-1][1]
    found, count = np.zeros(len(chars), np.bool_), max(len(chars) - reach, 0)
    found[:count] = batch.before[reach:] >= reach  # it ends in the sequence where it starts
    for left, right in pairs:
        found[:count] &= chars[left : left + count] == chars[right : right + count]
    return found
