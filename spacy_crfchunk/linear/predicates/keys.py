"""Evaluate templates at every token, to 64-bit predicate keys."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Hashes, Ints, offsets_of
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.hashing import hash_string, mix
from spacy_crfchunk.linear.predicates.templates import Template

_PADDING = 1 << 62  # plus the distance past the edge: each has its own value, as in CRF++

TOKENS_AT_ONCE = 2048  # their keys stay in the processor's cache

MakesKeys = Callable[[Batch, int, int], Hashes]


def keys_in_pieces(make_keys: MakesKeys, batch: Batch, tokens: slice) -> Iterator[Hashes]:
    """Yield the keys of some tokens, for TOKENS_AT_ONCE of them at a time."""
    for start in range(tokens.start, tokens.stop, TOKENS_AT_ONCE):
        yield make_keys(batch, start, min(start + TOKENS_AT_ONCE, tokens.stop))


class TemplateArrays(NamedTuple):
    """Token templates, as kernels read them."""

    seeds: Hashes  # [templates]: the hash of each one's name
    part_starts: Ints  # [templates + 1], into `parts`
    parts: Ints  # [parts, 2]: a row of the batch, and an offset


class KeyMaker:
    """Evaluates token templates on batches whose rows are `attributes`."""

    def __init__(self, templates: Sequence[Template], attributes: Sequence[str]) -> None:
        self.templates = templates
        parts = [(attributes.index(p.attribute), p.offset) for t in templates for p in t.parts]
        self.arrays = TemplateArrays(
            np.array([hash_string(t.name or t.body) for t in templates], np.uint64),
            offsets_of([len(template.parts) for template in templates]),
            np.array(parts, np.int64).reshape(-1, 2),
        )

    def __call__(self, batch: Batch, start: int, stop: int) -> Hashes:
        """Return the keys [templates, stop - start] of some tokens."""
        keys = np.empty((len(self.templates), stop - start), np.uint64)
        margins = np.empty((2, stop - start), np.int64)
        _hash_templates(
            batch.values, batch.bounds, start, stop - start, self.arrays, margins, keys.ravel()
        )
        return keys


@helper
def _clipped(number: int, most: int) -> int:
    return 0 if number < 0 else most if number > most else number


@helper
def hash_templates(
    values: Hashes,
    bounds: Ints,
    start: int,
    count: int,
    templates: TemplateArrays,
    margins: Ints,
    keys: Hashes,
) -> None:
    """Fill `keys` [templates * count] for `count` tokens from `start`, a template at a time.

    `margins` [2, count or more] are scratch. The innermost loops run over tokens, with unsigned
    indices and no branches, so they vectorise. Slices would too, but take far longer to compile.
    """
    sequence, beyond = 0, len(bounds) - 1
    while beyond - sequence > 1:
        middle = (sequence + beyond) // 2
        sequence, beyond = (middle, beyond) if bounds[middle] <= start else (sequence, middle)
    for t in range(start, start + count):  # how many tokens of its sequence lie on each side
        sequence += t == bounds[sequence + 1]
        margins[0, t - start] = t - bounds[sequence]
        margins[1, t - start] = bounds[sequence + 1] - 1 - t

    seeds, part_starts, parts = templates
    for k in range(len(seeds)):
        first, seed = np.uint64(k * count), seeds[k]
        for i in range(np.uint64(count)):
            keys[first + i] = seed
        for part in range(part_starts[k], part_starts[k + 1]):
            row, offset = np.uint64(parts[part, 0]), parts[part, 1]
            reach, side = abs(offset), np.uint64(offset > 0)
            # Tokens from `low` to `high` look at some token of the batch, though maybe not at
            # one of their own sequence. The others are all at one end.
            low = _clipped(-offset - start, count)
            high = _clipped(values.shape[1] - offset - start, count)
            for t in range(high if offset > 0 else 0, count if offset > 0 else low):
                at = np.uint64(t)
                padding = np.uint64(_PADDING + reach - margins[side, at])
                keys[first + at] = mix(keys[first + at], padding)
            for t in range(low, high):
                at = np.uint64(t)
                value = values[row, np.uint64(start + t + offset)]
                excess = reach - margins[side, at]
                value = np.uint64(_PADDING + excess) if excess > 0 else value
                keys[first + at] = mix(keys[first + at], value)


_hash_templates = kernel(hash_templates)
