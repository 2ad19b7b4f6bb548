"""Which weights a model gets: the pairs of a predicate and a column that it may use."""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Flags, Hashes, Ints
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.lattice.emissions import Layout, worth_dense


class Predicates(NamedTuple):
    keys: Hashes
    rows: Ints  # uint32 [keys]: the row of each in `layout`. Twins may share one.
    layout: Layout


def as_bits(flags: Flags) -> Hashes:
    """Sets of columns [sets, columns], as bits [sets, words]."""
    padding = (0, 0), (0, -flags.shape[1] % 64)
    return np.packbits(np.pad(flags, padding), axis=1, bitorder="little").view("<u8")


def seen_together(numbers: Ints, predicate_count: int, sets: Hashes, set_at: Ints) -> Hashes:
    """For each predicate, the union of `sets[set_at[t]]` over the tokens t where it holds."""
    support = np.zeros((predicate_count, sets.shape[1]), np.uint64)
    _unite(numbers, sets, set_at.astype(np.int64), support)
    return support


def sizes_of(support: Hashes) -> Ints:
    return np.bitwise_count(support).sum(axis=1, dtype=np.int64)


def lay_out(
    keys: Hashes, counts: Ints, support: Hashes, label_columns: Ints, twins: Ints | None = None
) -> tuple[Predicates, Ints]:
    """Give each predicate that has weights a row, its own or that of its entry in `twins`.

    Also returns every predicate's row, or 0. Frequent predicates come first, so that the rows
    most in use share the processor's cache.
    """
    sizes = sizes_of(support)
    sizes[0] = 0
    rarity = (2**15 - 1 - np.minimum(counts, 2**15 - 1)).astype(np.uint16)
    rarity[~worth_dense(sizes, len(label_columns))] += 2**15
    order = np.argsort(rarity, kind="stable")
    order = order[sizes[order] > 0]
    owners = order if twins is None else order[twins[order] == order]
    columns = np.empty(sizes[owners].sum() + 1, np.uint16)
    _list_bits(support, owners, columns)
    row_of = np.zeros(len(keys), np.uint32)
    row_of[owners] = np.arange(1, len(owners) + 1)
    if twins is not None:
        row_of = row_of[twins]
    layout = Layout.of(sizes[owners], columns[:-1], label_columns)
    return Predicates(keys[order], row_of[order], layout), row_of


def renumber(numbers: Ints, row_of: Ints) -> Ints:
    """In place: this is the largest array in training."""
    _renumber(numbers.reshape(-1), row_of)
    return numbers


@kernel
def _unite(numbers: Ints, sets: Hashes, set_at: Ints, support: Hashes) -> None:
    for t in range(len(numbers)):
        for word in range(sets.shape[1]):
            bits = sets[set_at[t], word]
            if bits:
                for k in range(numbers.shape[1]):
                    support[numbers[t, k], word] |= bits


@kernel
def _list_bits(support: Hashes, order: Ints, columns: Ints) -> None:
    one, cell = np.uint64(1), 0
    for predicate in order:
        for word in range(support.shape[1]):
            bits, column = support[predicate, word], 64 * word
            while bits:
                columns[cell] = column  # kept only if the bit is set; hence the spare last cell
                cell += 1 if bits & one else 0
                bits >>= one
                column += 1


@kernel
def _renumber(numbers: Ints, row_of: Ints) -> None:
    for i in range(len(numbers)):
        numbers[i] = row_of[numbers[i]]
