"""Number the distinct keys of a corpus, in the order in which they first occur."""

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.kernels.simd import prefetch

_LOOK_AHEAD = 16


class KeyCounter:
    """A growing hash table. Keys are numbered from 1, as rows are."""

    def __init__(self) -> None:
        self.size = 1
        self._entries = np.zeros((0, 2), np.uint64)  # [numbers, (key, count)]
        self._slots = np.zeros(0, np.uint32)
        self._reserve(1024)

    @property
    def keys(self) -> Hashes:
        return self._entries[: self.size, 0]

    @property
    def counts(self) -> Ints:
        return self._entries[: self.size, 1].astype(np.int64)

    def add(self, keys: Hashes) -> Ints:
        """Count `keys` [templates, tokens]. Returns their uint32 numbers [tokens, templates]."""
        self._reserve(self.size + keys.size)
        numbers = np.empty(keys.shape[::-1], np.uint32)
        self.size = _count(keys, self._slots, self._entries, self.size, numbers)
        return numbers

    def _reserve(self, size: int) -> None:
        if size <= len(self._entries):
            return
        known = self._entries[1 : self.size]
        capacity = 2 << size.bit_length() if size < 1 << 20 else 1 << size.bit_length()
        self._entries = np.zeros((capacity, 2), np.uint64)
        self._slots = np.zeros(2 * capacity, np.uint32)
        keys = np.ascontiguousarray(known[:, 0])[None]
        _count(keys, self._slots, self._entries, 1, np.empty((len(known), 1), np.uint32))
        self._entries[1 : self.size] = known


@kernel
def _count(keys: Hashes, slots: Ints, entries: Hashes, size: int, numbers: Ints) -> int:
    one, mask = np.uint64(1), np.uint64(len(slots) - 1)
    for k in range(len(keys)):
        key = keys[k]
        for t in range(len(key)):
            prefetch(slots, key[min(t + 2 * _LOOK_AHEAD, len(key) - 1)] & mask)
            prefetch(entries, 2 * slots[key[min(t + _LOOK_AHEAD, len(key) - 1)] & mask])
            slot = key[t] & mask
            while slots[slot] != 0 and entries[slots[slot], 0] != key[t]:
                slot = (slot + one) & mask
            if slots[slot] == 0:
                slots[slot], entries[size, 0] = size, key[t]
                size += 1
            entries[slots[slot], 1] += one
            numbers[t, k] = slots[slot]
    return size
