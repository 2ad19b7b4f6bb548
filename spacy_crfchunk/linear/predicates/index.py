"""Look predicate keys up, to the rows that hold their weights."""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Hashes, Ints, aligned_zeros
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import matching, prefetch
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.keys import MakesKeys, keys_in_pieces

_LOOK_AHEAD = 24
_KEYS_PER_BUCKET = 3.2  # at most, on average; under 2% of the buckets are then full
_BUCKET, _LAST_SLOT = np.uint64(LANES), np.uint64(LANES - 1)
_KEYS_AT_ONCE = 1 << 14


class HashTable(NamedTuple):
    """A `PredicateIndex` as kernels read it."""

    slots: Hashes  # (key << key_shift) | row, or 0 where there is none
    key_mask: np.uint64
    home_shift: np.uint64
    key_shift: np.uint64
    row_mask: np.uint64


def key_mask(key_bits: int) -> np.uint64:
    """The mask that keeps the first `key_bits` bits of a key."""
    return np.uint64((1 << 64) - (1 << (64 - key_bits)))


class PredicateIndex:
    """An open-addressing table from `keys[i]` to row i + 1. Any other key gets row 0.

    The high bits of a key choose its home, a bucket of eight slots that fills one cache line. A
    slot holds a key's low bits and its row in one word. So a probe is one memory access, and one
    comparison of vectors, which has no branch for the processor to mispredict.
    Only the first `key_bits` bits of a key count, and the rest must be 0 in `keys`.
    """

    def __init__(self, keys: Hashes, key_bits: int = 64) -> None:
        row_bits = max(len(keys), 1).bit_length()
        bucket_bits = int(len(keys) / _KEYS_PER_BUCKET).bit_length()
        slot_bits = min(bucket_bits + 3, key_bits)
        home_shift, row_mask = np.uint64(64 - slot_bits), np.uint64((1 << row_bits) - 1)
        key_shift = np.uint64(max(0, key_bits + row_bits - 64))  # to make room for the row

        # Inserted in the order of their homes, keys take the later of their home and the slot
        # after the key before: a running maximum. The table ends past the last, so none wraps.
        # This is done a piece at a time, since whole temporary arrays would outweigh the table.
        ordered = keys >> home_shift
        ordered &= ~_LAST_SLOT
        ordered <<= np.uint64(row_bits)
        ordered |= np.arange(1, len(keys) + 1, dtype=np.uint32)
        ordered.sort()
        size, free = (1 << slot_bits) + len(keys) + LANES, 0
        slots = aligned_zeros(2 * size).view(np.uint64)
        for first in range(0, len(keys), _KEYS_AT_ONCE):
            piece = ordered[first : first + _KEYS_AT_ONCE]
            homes, rows = (piece >> np.uint64(row_bits)).view(np.int64), piece & row_mask
            rank = np.arange(len(piece))
            places = np.maximum.accumulate(np.maximum(homes - rank, free)) + rank
            slots[places] = (keys[rows.view(np.int64) - 1] << key_shift) | rows
            free = int(places[-1]) + 1
        self.table = HashTable(slots, key_mask(key_bits), home_shift, key_shift, row_mask)

    def find(self, keys: Hashes) -> Ints:
        """uint32 rows [tokens, templates] for keys [templates, tokens]."""
        rows = np.empty(keys.shape[::-1], np.uint32)
        _probe(keys, self.table, rows)
        return rows

    def rows(self, make_keys: MakesKeys, batch: Batch, tokens: slice) -> Ints:
        """As `find`, for the keys that `make_keys` gives some tokens of a batch."""
        found = [self.find(keys) for keys in keys_in_pieces(make_keys, batch, tokens)]
        return found[0] if len(found) == 1 else np.concatenate(found)


@helper
def row_of(key: np.uint64, table: HashTable) -> np.uint64:
    """The row of one key."""
    slots, bucket = table.slots, key >> table.home_shift & ~_LAST_SLOT
    signature = (key & table.key_mask) << table.key_shift
    found = matching(slots, bucket, signature, table.row_mask)
    while slots[bucket + _LAST_SLOT] != 0:  # it is full, so the key may have gone on to the next
        bucket += _BUCKET
        found |= matching(slots, bucket, signature, table.row_mask)
    return found & table.row_mask


@kernel
def _probe(keys: Hashes, table: HashTable, rows: Ints) -> None:
    for k in range(len(keys)):
        key = keys[k]
        for t in range(len(key)):
            ahead = key[np.uint64(min(t + _LOOK_AHEAD, len(key) - 1))]
            prefetch(table.slots, ahead >> table.home_shift)
            rows[t, k] = row_of(key[t], table)
