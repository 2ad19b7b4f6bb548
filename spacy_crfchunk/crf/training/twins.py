"""Predicates that hold at exactly the same tokens, such as the n-grams around a rare word.

Nothing in the data tells such twins apart, so under a Gaussian prior their weights are equal at
the optimum. Giving them one row of shared weights changes no result, and with Table 1's features
leaves the optimizer 29% fewer numbers to move.
"""

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.predicates.hashing import mix


def first_twins(numbers: Ints, support: Hashes) -> Ints:
    """For each predicate, the first with the same occurrences and columns: itself, if no other."""
    signatures = np.zeros(len(support), np.uint64)
    _sign(numbers, support, signatures)
    first = np.empty(len(support), np.int64)
    _first_equal(signatures, np.full(2 << len(support).bit_length(), -1, np.int32), first)
    return first


@kernel
def _sign(numbers: Ints, support: Hashes, signatures: Hashes) -> None:
    for t in range(len(numbers)):
        token = mix(mix(np.uint64(t), np.uint64(1 << 40)), np.uint64(1))
        for k in range(numbers.shape[1]):
            signatures[numbers[t, k]] += token
    for predicate in range(len(support)):
        for word in range(support.shape[1]):
            signatures[predicate] = mix(signatures[predicate], support[predicate, word])


@kernel
def _first_equal(signatures: Hashes, slots: Ints, first: Ints) -> None:
    mask = np.uint64(len(slots) - 1)
    for i in range(len(signatures)):
        slot = signatures[i] & mask
        while slots[slot] >= 0 and signatures[slots[slot]] != signatures[i]:
            slot = (slot + np.uint64(1)) & mask
        if slots[slot] < 0:
            slots[slot] = i
        first[i] = slots[slot]
