"""From the predicates that hold at each token to the score of each label there."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import (
    LANES,
    Flags,
    Floats,
    Ints,
    aligned_zeros,
    padded,
    untouched_zeros,
)
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import Strip, load, load_strip, prefetch, splat, store, strips

_DENSE_AHEAD, _SPARSE_AHEAD = 400, 48  # entries of a list; most dense rows are in the cache already
_MOST_VECTORS = 128
_MOST_ROWS_IN_ONE_LIST = 1 << 18  # with fewer, a second list costs time and saves little memory

# The step of the `while` loops over short lists. LLVM would unroll a range, at a loss.
ONE = np.uint64(1)


class RowLists(NamedTuple):
    """A list of rows for each token. Token t's is `rows[starts[t] : starts[t + 1]]`."""

    starts: Ints  # uint32 [tokens + 1], or uint64 if there are too many rows for that
    rows: Ints  # uint16 or uint32


@dataclass(frozen=True, eq=False)
class ActiveRows:
    """The rows of the predicates that hold at each token. Slice it to get some tokens'.

    This is the largest array in training. Rows in the table are kept apart from the others, since
    they are summed differently and their numbers usually fit in two bytes. Of a huge table, the
    first rows, which training uses most, have a list of their own for that reason.
    """

    dense: list[RowLists]
    sparse: RowLists

    def __len__(self) -> int:
        return len(self.sparse.starts) - 1

    def __getitem__(self, tokens: slice) -> "ActiveRows":
        edges = slice(tokens.start, tokens.stop + 1)
        lists = [RowLists(starts[edges], rows) for starts, rows in (*self.dense, self.sparse)]
        return ActiveRows(lists[:-1], lists[-1])


@dataclass(frozen=True, eq=False)
class Sparsity:
    """Which weights exist: a sparse matrix's pattern, a row per predicate. Row 0 is empty.

    Summing a row by vectors beats visiting its weights unless it has very few. So the first
    `dense_rows` rows are also kept in a *table* [dense_rows, width], in which each label's cell
    is the sum of the weights of its two columns: its tag and its pair.
    """

    offsets: Ints  # [rows + 1], into `columns` and the weights
    columns: Ints  # uint16 [weights]
    label_columns: Ints  # uint32 [labels, 2]: each label's tag and pair; see `unpaired`
    column_count: int
    dense_rows: int

    @classmethod
    def of(cls, sizes: Ints, columns: Ints, label_columns: Ints) -> "Sparsity":
        """For predicates with `sizes` weights each, of which the dense ones should come first."""
        dense_rows = 1 + int(worth_dense(sizes, len(label_columns)).sum())
        offsets = np.zeros(len(sizes) + 2, np.int64)
        np.cumsum(sizes, out=offsets[2:])
        return cls(offsets, columns, label_columns, int(label_columns.max()) + 1, dense_rows)

    @property
    def width(self) -> int:
        """The number of labels, rounded up to whole vectors."""
        return padded(len(self.label_columns))

    @property
    def has_pairs(self) -> bool:
        """Whether labels are pairs of tags. If not, a label's number is its column's."""
        return self.column_count > len(self.label_columns) + 1

    @property
    def has_sparse_rows(self) -> bool:
        """Whether some rows are not in the table."""
        return self.dense_rows < len(self.offsets) - 1

    def table(self, weights: Floats) -> Floats:
        """The table [dense_rows, width] for these `weights`."""
        table = aligned_zeros(self.dense_rows, self.width)
        step = max(1, 2**16 // self.column_count)  # rows, so that no temporary array is large
        for first in range(0, self.dense_rows, step):
            offsets = self.offsets[first : min(first + step, self.dense_rows) + 1]
            cells, count = slice(offsets[0], offsets[-1]), len(offsets) - 1
            rows = by_column = table[first : first + count]
            if self.has_pairs:
                by_column = np.zeros((count, self.column_count), np.float32)
            row_starts = np.arange(0, by_column.size, by_column.shape[1]).repeat(np.diff(offsets))
            by_column.put(row_starts + self.columns[cells], weights[cells])
            if self.has_pairs:
                tags, pairs = self.label_columns.T
                rows[:, : len(tags)] = by_column[:, tags] + by_column[:, pairs]
        return table

    def active(self, pieces: Iterable[Ints], tokens: int, templates: int) -> ActiveRows:
        """Gather `pieces` [some tokens, templates] of uint32 rows, which have `tokens` in all."""
        cuts = [1, self.dense_rows, len(self.offsets) - 1]
        if self.dense_rows > _MOST_ROWS_IN_ONE_LIST:
            cuts.insert(1, 1 << 16)
        # Any list may get every entry. Pages that are never written take no memory.
        counter = np.uint32 if tokens * templates < 1 << 32 else np.uint64
        kinds = [np.uint16 if cut <= 1 << 16 else np.uint32 for cut in cuts[1:-1]] + [np.uint32]
        lists = [
            RowLists(untouched_zeros(tokens + 1, counter), np.empty(tokens * templates + 1, kind))
            for kind in kinds
        ]
        first = 0
        for rows in pieces:
            for (low, high), each in zip(pairwise(cuts), lists, strict=True):
                if low < high:
                    _append(rows, first, low, high, each)
            first += len(rows)
        for starts, rows in lists:
            rows.resize(starts[-1], refcheck=False)
        return ActiveRows(lists[:-1], lists[-1])

    def scores(self, weights: Floats, table: Floats, active: ActiveRows) -> Floats:
        """[tokens, width]: for each label, the sum of its weights in each token's rows."""
        count = len(active)
        by_column = scores = aligned_zeros(count, self.width)
        for dense, (lane, strip) in product(active.dense, strips(self.width)):
            _sum_dense(dense, table, lane, strip, scores)
        if self.has_sparse_rows:
            if self.has_pairs:
                by_column = np.zeros((count, self.column_count), np.float32)
            pattern = self.offsets, self.columns
            _add_sparse(active.sparse, *pattern, weights, by_column)
            if self.has_pairs:
                _add_to_labels(by_column, self.label_columns, scores)
        return scores


def unpaired(count: int) -> Ints:
    """`label_columns` for labels with one column each. The second is one that has no weights."""
    return np.column_stack([np.arange(count), np.full(count, count)]).astype(np.uint32)


def worth_dense(sizes: Ints, label_count: int) -> Flags:
    """Which rows, with so many weights each, are best summed by vectors."""
    vectors = padded(label_count) // LANES
    is_narrow = vectors <= 2  # then even a row of one weight is
    return ((sizes >= vectors) | is_narrow) & (vectors <= _MOST_VECTORS)


def label_scores(sparsity: Sparsity, weights: Floats, table: Floats, rows: Ints) -> Floats:
    """`Sparsity.scores`, from uint32 `rows` [tokens, templates], in one call of a kernel."""
    by_column = scores = np.empty((len(rows), table.shape[1]), np.float32)
    if has_pairs := sparsity.has_pairs:
        by_column = np.zeros((len(rows), sparsity.column_count), np.float32)
    lists = np.empty((2, rows.shape[1]), np.uint32)
    _sum_rows(rows, table, sparsity.offsets, sparsity.columns, weights, lists, scores, by_column)
    if has_pairs and sparsity.has_sparse_rows:
        _add_to_labels(by_column, sparsity.label_columns, scores)
    return scores


@helper
def extent(lists: RowLists, t: int) -> tuple[np.uint64, np.uint64]:
    """Where token t's list starts and ends."""
    return np.uint64(lists.starts[t]), np.uint64(lists.starts[t + 1])


@helper
def _row_ahead(rows: Ints, use: np.uint64, distance: int) -> int:
    """The row that is `distance` entries after `use`, or the last one."""
    return rows[min(use + np.uint64(distance), np.uint64(len(rows) - 1))]


@helper
def prefetch_dense(rows: Ints, use: np.uint64, table: Floats, lane: int, strip: Strip) -> None:
    """Prefetch every cache line of a strip of a row that will soon be used."""
    row = table[_row_ahead(rows, use, _DENSE_AHEAD)]
    for vector in range(0, len(strip), 2):
        prefetch(row, lane + vector * LANES)


@helper
def prefetch_sparse(
    rows: Ints, use: np.uint64, offsets: Ints, columns: Ints, weights: Floats
) -> None:
    """Prefetch in two stages, since a row's offset must arrive before its weights are known."""
    prefetch(offsets, _row_ahead(rows, use, 2 * _SPARSE_AHEAD))
    cell = offsets[_row_ahead(rows, use, _SPARSE_AHEAD)]
    prefetch(columns, cell)
    prefetch(weights, cell)


@kernel
def _append(rows: Ints, first: int, low: int, high: int, lists: RowLists) -> None:
    """Keep the rows from `low` up to `high`. The others are written too, which needs no branch."""
    count = np.uint64(lists.starts[first])
    for t in range(len(rows)):
        for row in rows[t]:
            lists.rows[count] = min(row, high - 1)
            count += np.uint64((low <= row) & (row < high))
        lists.starts[first + t + 1] = count


@kernel
def _sum_dense(dense: RowLists, table: Floats, lane: int, strip: Strip, scores: Floats) -> None:
    for t in range(len(scores)):
        total = load_strip(scores[t], lane, strip)
        use, end = extent(dense, t)
        while use < end:
            prefetch_dense(dense.rows, use, table, lane, strip)
            total = total + load_strip(table[dense.rows[use]], lane, strip)
            use += ONE
        store(scores[t], lane, total)


@kernel
def _add_sparse(
    sparse: RowLists, offsets: Ints, columns: Ints, weights: Floats, by_column: Floats
) -> None:
    for t in range(len(by_column)):
        use, end = extent(sparse, t)
        while use < end:
            prefetch_sparse(sparse.rows, use, offsets, columns, weights)
            row = sparse.rows[use]
            cell, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
            while cell < stop:
                by_column[t, columns[cell]] += weights[cell]
                cell += ONE
            use += ONE


@kernel
def _sum_rows(
    rows: Ints,
    table: Floats,
    offsets: Ints,
    columns: Ints,
    weights: Floats,
    lists: Ints,
    scores: Floats,
    by_column: Floats,
) -> None:
    """`_sum_dense` and `_add_sparse` for rows that are used once, and so are not listed before.

    `lists` [2, templates] is scratch, for one token's dense rows and its sparse ones.
    """
    last, width = len(rows) - 1, table.shape[1]
    for t in range(len(rows)):
        soon, later = rows[min(t + 2, last)], rows[min(t + 4, last)]
        dense = sparse = np.uint64(0)
        for k in range(rows.shape[1]):
            prefetch(offsets, later[k])
            prefetch(columns, offsets[soon[k]])
            prefetch(weights, offsets[soon[k]])
            row = lists[0, dense] = lists[1, sparse] = rows[t, k]
            dense += np.uint64((row > 0) & (row < len(table)))
            sparse += np.uint64(row >= len(table))
        for lane in range(0, width, LANES):
            total, use = splat(0.0), np.uint64(0)
            while use < dense:
                total = total + load(table[lists[0, use]], lane)
                use += ONE
            store(scores[t], lane, total)
        for i in range(sparse):
            row = lists[1, i]
            cell, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
            while cell < stop:
                by_column[t, columns[cell]] += weights[cell]
                cell += ONE


@kernel
def _add_to_labels(by_column: Floats, label_columns: Ints, scores: Floats) -> None:
    for t in range(len(scores)):
        for label in range(len(label_columns)):
            tag, pair = label_columns[label, 0], label_columns[label, 1]
            scores[t, label] += by_column[t, tag] + by_column[t, pair]
