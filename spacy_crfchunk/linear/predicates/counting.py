"""Number the distinct keys of a corpus, in the order in which they first occur."""

import numpy as np

from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.kernels.jit import kernel
from spacy_crfchunk.kernels.simd import prefetch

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
        """[size]: the key with each number. Number 0 has none."""
        return self._entries[: self.size, 0]

    @property
    def counts(self) -> Ints:
        """[size]: how often each has occurred."""
        return self._entries[: self.size, 1].view(np.int64)

    def add(self, keys: Hashes) -> Ints:
        """Count `keys` [templates, tokens]. Returns their uint32 numbers [tokens, templates]."""
        self._reserve(self.size + keys.size)
        numbers = np.empty(keys.shape[::-1], np.uint32)
        self.size = _count(keys, self._slots, self._entries, self.size, numbers)
        return numbers

    def _reserve(self, size: int) -> None:
        if size > len(self._entries):
            self._entries = grown(self._entries[: self.size], size)
        if 2 * size > len(self._slots):
            self._slots = np.zeros(2 << size.bit_length(), np.uint32)
            _place(self._entries[: self.size], self._slots)


def grown(array: np.ndarray, size: int) -> np.ndarray:
    """A copy with room for twice `size` rows. The zeros take no memory until they are written."""
    larger = np.zeros((2 * size, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


@kernel
def _place(entries: Hashes, slots: Ints) -> None:
    mask = np.uint64(len(slots) - 1)
    for number in range(1, len(entries)):
        slot = entries[number, 0] & mask
        while slots[slot] != 0:
            slot = (slot + np.uint64(1)) & mask
        slots[slot] = number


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
