"""Numbers that depend only on a string, computed once and kept where kernels can find them."""

import struct
import threading
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from spacy_crfchunk.features.spelling import Spelling
from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.kernels.jit import atomic_kernel
from spacy_crfchunk.linear.predicates.hashing import hash_string

_CACHED_TYPES = 100_000
_FEWEST_ROWS = 1 << 15

# Given some string ids, each with a token that has it, returns their strings in that order.
TextsAt = Callable[[dict[int, int]], list[str]]


class SpellingCache:
    """An open-addressing table from spaCy's id of a string to some numbers.

    A row of `table` holds the id plus one, or 0 if it is empty, and then the numbers. Threads may
    share it, because a row never changes once its id is written, and that is written last.

    Args:
        spellings: The first numbers are the hashes of these.
        measures: The last numbers are what these functions return.
    """

    def __init__(
        self, spellings: Sequence[Spelling], measures: Sequence[Callable[[str], int]] = ()
    ) -> None:
        self.spellings = list(spellings)
        starts = list(dict.fromkeys(s[:n] for s in [(), *spellings] for n in range(len(s) + 1)))
        self._steps = [(starts.index(start[:-1]), start[-1]) for start in starts[1:]]
        self._ends = [(starts.index(each), hash_string) for each in spellings]
        self._ends += [(0, measure) for measure in measures]
        self.width = len(self._ends)
        self._row = struct.Struct(f"={1 + self.width}Q")
        self.table, self._count = self._new_table(0), 0
        self._writing = threading.Lock()

    def __call__(self, matrix: Hashes, column: int, texts_at: TextsAt) -> Hashes:
        """Return the numbers [tokens, width] of the string ids in a column of the matrix."""
        size = len(matrix)
        numbers, missing = np.empty((size, self.width), np.uint64), np.empty(size, np.int64)
        if absent := _look_up(matrix, column, self.table, numbers, missing):
            self._fill_in(matrix[:, column], texts_at, numbers, missing[:absent])
        return numbers

    def _fill_in(self, ids: Hashes, texts_at: TextsAt, numbers: Hashes, missing: Ints) -> None:
        """Compute and keep the `numbers` of the tokens that `_look_up` found to be `missing`.

        Each step is mapped over all the new strings, which spares Python most of its calls.
        """
        wanted = ids.take(missing).tolist()
        tokens = dict(zip(wanted, missing.tolist(), strict=True))
        columns = [texts_at(tokens)]
        for source, step in self._steps:
            columns.append(list(map(step, columns[source])))
        ends = [map(function, columns[source]) for source, function in self._ends]
        keys = [string_id + 1 for string_id in tokens]
        packed = bytearray().join(map(self._row.pack, keys, *ends))
        rows: Hashes = np.ndarray((len(keys), 1 + self.width), np.uint64, packed)
        row_of = dict(zip(tokens, count()))
        numbers[missing] = rows[list(map(row_of.__getitem__, wanted)), 1:]
        if self._writing.acquire(blocking=False):  # waiting could hang a forked process
            try:
                self._keep(rows[:_CACHED_TYPES])
            finally:
                self._writing.release()

    def _keep(self, rows: Hashes) -> None:
        table, self._count = self.table, self._count + len(rows)
        if self._count > _CACHED_TYPES:  # start again, so that a long stream needs no more memory
            table, self._count = self._new_table(len(rows)), len(rows)
        elif 2 * self._count > len(table):
            old, table = table, self._new_table(self._count)
            _insert(old, table)
        _insert(rows, table)
        self.table = table

    def _new_table(self, count: int) -> Hashes:
        return np.zeros((max(2 << count.bit_length(), _FEWEST_ROWS), 1 + self.width), np.uint64)


@atomic_kernel
def _look_up(matrix: Hashes, column: int, table: Hashes, numbers: Hashes, missing: Ints) -> int:
    """Copy each token's `numbers` from a cache's table. Return how many tokens are `missing`."""
    one, last, count = np.uint64(1), np.uint64(len(table) - 1), 0
    for t in range(len(matrix)):
        slot, key = matrix[t, column] & last, matrix[t, column] + one
        found = table[slot, 0]
        while found != key and found != 0:
            slot = (slot + one) & last
            found = table[slot, 0]
        missing[count] = t
        count += found == 0
        for i in range(numbers.shape[1]):
            numbers[t, i] = table[slot, i + 1]
    return count


@atomic_kernel
def _insert(rows: Hashes, table: Hashes) -> None:
    """Copy the rows that are not empty. The id goes last, so no reader finds half a row."""
    one, last = np.uint64(1), np.uint64(len(table) - 1)
    for row in range(len(rows)):
        if rows[row, 0]:
            slot = (rows[row, 0] - one) & last
            while table[slot, 0] != 0:
                slot = (slot + one) & last
            for i in range(rows.shape[1] - 1, -1, -1):
                table[slot, i] = rows[row, i]
