"""Look predicate keys up, to the rows that hold their weights."""

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.kernels.simd import prefetch
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.keys import MakesKeys, keys_in_pieces

_LOOK_AHEAD = 24


class PredicateIndex:
    """An open-addressing table from `keys[i]` to row i + 1. Any other key gets row 0.

    The high bits of a key choose its home slot, and the slot holds the key's low bits and the
    row in one word. So a probe is one memory access, which is what chunking mostly waits for.
    """

    def __init__(self, keys: Hashes) -> None:
        self.keys = keys
        row_bits = max(len(keys), 1).bit_length()
        # At most a quarter full, as each collision is a mispredicted branch; half, if it is huge.
        slot_bits = row_bits + (2 if row_bits <= 20 else 1)
        self._row_bits, self._home_shift = np.uint64(row_bits), np.uint64(64 - slot_bits)

        # Inserted in the order of their homes, keys take the later of their home and the slot
        # after the key before: a running maximum. The table ends past the last, so none wraps.
        rows = np.arange(1, len(keys) + 1, dtype=np.uint64)
        ordered = np.sort((keys >> self._home_shift << self._row_bits) | rows)
        homes = (ordered >> self._row_bits).astype(np.int64)
        rows = ordered & np.uint64((1 << row_bits) - 1)
        rank = np.arange(len(keys))
        slots = np.maximum.accumulate(homes - rank) + rank
        self._slots = np.zeros(max(1 << slot_bits, int(slots.max(initial=0)) + 1) + 1, np.uint64)
        self._slots[slots] = (keys[rows.astype(np.int64) - 1] << self._row_bits) | rows

    def find(self, keys: Hashes) -> Ints:
        """uint32 rows [tokens, templates] for keys [templates, tokens]."""
        rows = np.empty(keys.shape[::-1], np.uint32)
        _probe.for_tokens(len(rows))(keys, self._slots, self._home_shift, self._row_bits, rows)
        return rows

    def rows(self, make_keys: MakesKeys, batch: Batch, tokens: slice) -> Ints:
        found = [self.find(keys) for keys in keys_in_pieces(make_keys, batch, tokens)]
        return found[0] if len(found) == 1 else np.concatenate(found)


@kernel
def _probe(
    keys: Hashes, slots: Hashes, home_shift: np.uint64, row_bits: np.uint64, rows: Ints
) -> None:
    one = np.uint64(1)
    row_limit = one << row_bits
    for k in range(len(keys)):
        key = keys[k]
        for t in range(len(key)):
            prefetch(slots, key[np.uint64(min(t + _LOOK_AHEAD, len(key) - 1))] >> home_shift)
            slot, signature = key[t] >> home_shift, key[t] << row_bits
            # One branch, not two: whether a key is known is unpredictable, a collision is rare.
            while (slots[slot] != 0) & (slots[slot] ^ signature >= row_limit):
                slot += one
            rows[t, k] = slots[slot] & (row_limit - one)
