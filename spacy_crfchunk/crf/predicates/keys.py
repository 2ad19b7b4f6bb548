"""Evaluate templates at every token, to 64-bit predicate keys."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints, offsets_of
from spacy_crfchunk.crf.kernels.jit import helper, kernel
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.hashing import hash_string, mix
from spacy_crfchunk.crf.predicates.templates import Template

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
        room = np.empty((2, stop - start), np.int64)
        _hash_templates.for_tokens(stop - start)(
            batch.values, batch.bounds, start, self.arrays, room, keys
        )
        return keys


@helper
def _clipped(number: int, most: int) -> int:
    return 0 if number < 0 else most if number > most else number


@helper
def _find_room(bounds: Ints, start: int, before: Ints, after: Ints) -> None:
    """How many tokens of its own sequence lie on each side of each token from `start`."""
    sequence, beyond = 0, len(bounds) - 1
    while beyond - sequence > 1:
        middle = (sequence + beyond) // 2
        sequence, beyond = (middle, beyond) if bounds[middle] <= start else (sequence, middle)
    for t in range(len(before)):
        sequence += start + t == bounds[sequence + 1]
        before[t], after[t] = start + t - bounds[sequence], bounds[sequence + 1] - 1 - start - t


@helper
def hash_templates(
    values: Hashes, bounds: Ints, start: int, templates: TemplateArrays, room: Ints, keys: Hashes
) -> None:
    """Fill `keys` [templates, tokens] for the tokens from `start`. `room` [2, tokens] is scratch.

    The innermost loops run over tokens and choose without branching, so they vectorise.
    """
    (seeds, part_starts, parts), count = templates, keys.shape[1]
    _find_room(bounds, start, room[0], room[1])
    for k in range(len(seeds)):
        key = keys[k]
        for t in range(count):
            key[t] = seeds[k]
        for part in range(part_starts[k], part_starts[k + 1]):
            column, offset = values[parts[part, 0]], parts[part, 1]
            reach, space = abs(offset), room[1 if offset > 0 else 0]
            # Tokens from `low` to `high` look at some token of the batch, though maybe not at
            # one of their own sequence.
            low = _clipped(-offset - start, count)
            high = _clipped(len(column) - offset - start, count)
            for t in range(low):
                key[t] = mix(key[t], np.uint64(_PADDING + reach - space[t]))
            for t in range(high, count):
                key[t] = mix(key[t], np.uint64(_PADDING + reach - space[t]))
            seen, inner_key, inner_space = column[start + low + offset :], key[low:], space[low:]
            for t in range(high - low):
                value, excess = seen[t], reach - inner_space[t]
                inner_key[t] = mix(
                    inner_key[t], np.uint64(_PADDING + excess) if excess > 0 else value
                )


_hash_templates = kernel(hash_templates)
