"""Count a corpus's predicates, decide which weights each gets, and give each its row.

Predicates that hold at exactly the same tokens, such as the n-grams around a rare word, are
*twins*. Nothing in the data tells them apart, so under a Gaussian prior their weights are equal at
the optimum. Giving them one row of shared weights changes no result, and with Sha and Pereira's
features leaves the optimizer 29% fewer numbers to move.
"""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Flags, Hashes, Ints, offsets_of, padded
from spacy_crfchunk.kernels.jit import kernel
from spacy_crfchunk.linear.emissions import Sparsity, worth_dense
from spacy_crfchunk.linear.predicates.counting import KeyCounter, grown
from spacy_crfchunk.linear.predicates.hashing import mix

# A row in the table is filled and emptied in every pass, which pays if it is used this often.
_FREQUENT = 4
_MOST_FREQUENT_ROWS = 2**16 - 1  # so that their numbers fit in two bytes
_MOST_SHORT_ROWS = 2**20  # of one vector each; a table of so many can take the rare rows too


class Predicates(NamedTuple):
    """The predicates that have weights."""

    keys: Hashes  # [predicates]
    rows: Ints  # uint32 [predicates]: the row of each in `sparsity`. Twins may share one.
    sparsity: Sparsity


class PredicateCounter:
    """A predicate's *support* is the set of columns that it gets a weight for.

    That is the union of the `column_sets` [sets, columns] of the tokens at which it holds, within
    its template's entry of `scopes` [templates, columns]. If it holds fewer than `min_count`
    times, its support is empty.
    """

    def __init__(self, column_sets: Flags, scopes: Flags, min_count: int) -> None:
        self._sets, self._scopes = _as_bits(column_sets), _as_bits(scopes)
        self._counter, self._tokens, self._min_count = KeyCounter(), 0, min_count
        # For each predicate: a hash of the tokens at which it holds, then its support as bits.
        self._tallies = np.zeros((1, 1 + self._sets.shape[1]), np.uint64)

    def add(self, keys: Hashes, set_at: Ints) -> None:
        """Count `keys` [templates, tokens]. `set_at` [tokens] numbers each token's column set."""
        known, numbers = self._counter.size, self._counter.add(keys)
        if self._counter.size > len(self._tallies):
            self._tallies = grown(self._tallies[:known], self._counter.size)
        _tally(numbers, self._tokens, self._sets[set_at], self._scopes, self._tallies)
        self._tokens += len(numbers)

    def sizes(self) -> Ints:
        """[predicates]: how many weights each has."""
        support = self._tallies[: self._counter.size, 1:]
        sizes = np.bitwise_count(support).sum(axis=1, dtype=np.int32)
        sizes[self._counter.counts < self._min_count] = 0
        return sizes

    def first_twins(self) -> Ints:
        """[predicates]: the first one with the same tokens and support, which may be itself."""
        count = self._counter.size
        first, slots = np.empty(count, np.uint32), np.zeros(2 << count.bit_length(), np.uint32)
        _first_equal(self._tallies[:count], slots, first)
        return first

    def predicates(self, label_columns: Ints, twins: Ints | None, *, table: bool) -> Predicates:
        """Give each predicate that has weights a row: its own, or that of its entry in `twins`.

        Frequent predicates come first, so that the rows most in use share the processor's cache.
        Without a `table`, every row is sparse.
        """
        sizes, counts = self.sizes(), self._counter.counts
        rarity = ~np.minimum(counts, 2**15 - 1).astype(np.uint16)
        order = np.argsort(rarity, kind="stable").astype(np.uint32)
        order = order[sizes[order] > 0]
        owners = order if twins is None else order[twins[order] == order]
        dense = table & _choose_dense(sizes[owners], counts[owners], len(label_columns))
        owners = np.concatenate([owners[dense], owners[~dense]])
        row_of = np.zeros(len(sizes), np.uint32)
        row_of[owners] = np.arange(1, len(owners) + 1, dtype=np.uint32)

        offsets = offsets_of(np.append(np.int32(0), sizes[owners]))
        columns = np.empty(offsets[-1], np.uint16)
        _list_columns(self._tallies, owners, columns)
        column_count, dense_rows = int(label_columns.max()) + 1, 1 + int(dense.sum())
        sparsity = Sparsity(offsets, columns, label_columns, column_count, dense_rows)
        rows = row_of[order if twins is None else twins[order]]
        return Predicates(self._counter.keys[order], rows, sparsity)


def _choose_dense(sizes: Ints, counts: Ints, label_count: int) -> Flags:
    """Which rows go in the table, given each one's weights and uses, the most used first."""
    is_small = label_count <= LANES and len(sizes) <= _MOST_SHORT_ROWS
    is_mostly_full = 2 * sizes.sum() > len(sizes) * label_count  # as with complete support
    if is_small or is_mostly_full:
        return worth_dense(sizes, label_count)
    # Finding a sparse row's weights costs about as much as adding eight vectors.
    dense = (counts >= _FREQUENT) & (sizes + 8 >= padded(label_count) // LANES)
    dense[np.flatnonzero(dense)[_MOST_FREQUENT_ROWS:]] = False
    return dense


def _as_bits(flags: Flags) -> Hashes:
    """Sets of columns [sets, columns], as bits [sets, words]."""
    padding = (0, 0), (0, -flags.shape[1] % 64)
    return np.packbits(np.pad(flags, padding), axis=1, bitorder="little").view("<u8")


@kernel
def _tally(numbers: Ints, first_token: int, sets: Hashes, scopes: Hashes, tallies: Hashes) -> None:
    for t in range(len(numbers)):
        token = mix(mix(np.uint64(first_token + t), np.uint64(1 << 40)), np.uint64(1))
        for k in range(numbers.shape[1]):
            tallies[numbers[t, k], 0] += token
        for word in range(sets.shape[1]):
            for k in range(numbers.shape[1]):
                tallies[numbers[t, k], word + 1] |= sets[t, word] & scopes[k, word]


@kernel
def _first_equal(tallies: Hashes, slots: Ints, first: Ints) -> None:
    """`slots` is a hash table of the rows seen so far, each plus one."""
    mask = np.uint64(len(slots) - 1)
    for i in range(len(tallies)):
        slot = mix(tallies[i, 0], tallies[i, 1]) & mask
        while slots[slot] != 0:
            differences = np.uint64(0)
            for word in range(tallies.shape[1]):
                differences |= tallies[slots[slot] - 1, word] ^ tallies[i, word]
            if not differences:
                break
            slot = (slot + np.uint64(1)) & mask
        if slots[slot] == 0:
            slots[slot] = i + 1
        first[i] = slots[slot] - 1


@kernel
def _list_columns(tallies: Hashes, order: Ints, columns: Ints) -> None:
    one, cell = np.uint64(1), 0
    for predicate in order:
        for word in range(1, tallies.shape[1]):
            bits, column = tallies[predicate, word], 64 * (word - 1)
            while bits:
                columns[cell] = column  # overwritten unless the bit is set
                cell += 1 if bits & one else 0
                bits >>= one
                column += 1
