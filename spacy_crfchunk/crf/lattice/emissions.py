"""From the predicates that hold at each token to the score of each label there."""

from dataclasses import dataclass

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import (
    LANES,
    Flags,
    Floats,
    Ints,
    aligned_zeros,
    offsets_of,
    padded,
)
from spacy_crfchunk.crf.kernels.jit import helper, kernel
from spacy_crfchunk.crf.kernels.simd import load, prefetch, splat, store

PREFETCH_TOKENS = 12
_PREFETCH_ROWS = 8
_MOST_VECTORS = 128


@dataclass(frozen=True, eq=False)
class Layout:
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
    def of(cls, sizes: Ints, columns: Ints, label_columns: Ints) -> "Layout":
        """For predicates with `sizes` weights each, of which the dense ones should come first."""
        dense_rows = 1 + int(worth_dense(sizes, len(label_columns)).sum())
        offsets = offsets_of(np.append(0, sizes))
        return cls(offsets, columns, label_columns, int(label_columns.max()) + 1, dense_rows)

    @property
    def width(self) -> int:
        return padded(len(self.label_columns))

    @property
    def has_pairs(self) -> bool:
        """If not, a label's number is its column's."""
        return self.column_count > len(self.label_columns) + 1

    @property
    def has_sparse_rows(self) -> bool:
        return self.dense_rows < len(self.offsets) - 1

    def table(self, weights: Floats) -> Floats:
        table = aligned_zeros(self.dense_rows, self.width)
        step = max(1, 2**16 // self.column_count)
        for first in range(0, self.dense_rows, step):
            offsets = self.offsets[first : min(first + step, self.dense_rows) + 1]
            cells, count = slice(offsets[0], offsets[-1]), len(offsets) - 1
            rows = np.zeros((count, self.column_count), np.float32)
            row_of_cell = np.arange(count).repeat(np.diff(offsets))
            rows[row_of_cell, self.columns[cells]] = weights[cells]
            tags, pairs = self.label_columns.T
            table[first : first + count, : len(tags)] = rows[:, tags] + rows[:, pairs]
        return table


def unpaired(count: int) -> Ints:
    """`label_columns` for labels with one column each. The second is one that has no weights."""
    return np.column_stack([np.arange(count), np.full(count, count)]).astype(np.uint32)


def worth_dense(sizes: Ints, label_count: int) -> Flags:
    """Which rows, with so many weights each, are best summed by vectors."""
    vectors = padded(label_count) // LANES
    return (np.maximum(sizes, 2) >= vectors) & (vectors <= _MOST_VECTORS)


def label_scores(layout: Layout, weights: Floats, table: Floats, rows: Ints) -> Floats:
    """[tokens, width], from uint32 `rows` [tokens, templates]."""
    scores = np.empty((len(rows), layout.width), np.float32)
    count = len(rows)
    _sum_dense.for_tokens(count)(rows, table, scores)
    if layout.has_sparse_rows:
        by_column = (
            np.zeros((count, layout.column_count), np.float32) if layout.has_pairs else scores
        )
        pattern = layout.offsets, layout.columns
        _add_sparse.for_tokens(count)(sparse_uses(layout, rows), *pattern, weights, by_column)
        if layout.has_pairs:
            _add_to_labels.for_tokens(count)(by_column, layout.label_columns, scores)
    return scores


def sparse_uses(layout: Layout, rows: Ints) -> Ints:
    """[uses, 2]: the token and the row, wherever a row is not in the table."""
    uses = np.empty((rows.size + 1, 2), np.uint32)
    return uses[: _list_sparse.for_tokens(len(rows))(rows, layout.dense_rows, uses)]


@helper
def table_position(row: int, table: Floats) -> int:
    """Rows that are not in the table use its empty first row, which costs less than a branch."""
    return row * table.shape[1] if row < len(table) else 0


@helper
def prefetch_sparse(uses: Ints, use: int, offsets: Ints, columns: Ints, weights: Floats) -> None:
    prefetch(offsets, uses[min(use + 2 * _PREFETCH_ROWS, len(uses) - 1), 1])
    cell = offsets[uses[min(use + _PREFETCH_ROWS, len(uses) - 1), 1]]
    prefetch(columns, cell)
    prefetch(weights, cell)


@kernel
def _sum_dense(rows: Ints, table: Floats, scores: Floats) -> None:
    width = scores.shape[1]
    for t in range(len(rows)):
        here, ahead = rows[t], rows[min(t + PREFETCH_TOKENS, len(rows) - 1)]
        for lane in range(0, width - LANES, 2 * LANES):  # a cache line at a time
            low, high = splat(0.0), splat(0.0)
            for k in range(len(here)):
                prefetch(table, table_position(ahead[k], table) + lane)
                position = table_position(here[k], table) + lane
                low, high = low + load(table, position), high + load(table, position + LANES)
            store(scores[t], lane, low)
            store(scores[t], lane + LANES, high)
        if width % (2 * LANES):
            lane, total = width - LANES, splat(0.0)
            for k in range(len(here)):
                prefetch(table, table_position(ahead[k], table) + lane)
                total = total + load(table, table_position(here[k], table) + lane)
            store(scores[t], lane, total)


@kernel
def _list_sparse(rows: Ints, dense_rows: int, uses: Ints) -> np.uint64:
    count = np.uint64(0)
    for t in range(len(rows)):
        for k in range(rows.shape[1]):
            uses[count, 0], uses[count, 1] = t, rows[t, k]
            count += np.uint64(rows[t, k] >= dense_rows)
    return count


@kernel
def _add_sparse(
    uses: Ints, offsets: Ints, columns: Ints, weights: Floats, by_column: Floats
) -> None:
    for use in range(len(uses)):
        prefetch_sparse(uses, use, offsets, columns, weights)
        t, row = uses[use, 0], uses[use, 1]
        cell, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
        while cell < stop:
            by_column[t, columns[cell]] += weights[cell]
            cell += np.uint64(1)


@kernel
def _add_to_labels(by_column: Floats, label_columns: Ints, scores: Floats) -> None:
    for t in range(len(scores)):
        for label in range(len(label_columns)):
            tag, pair = label_columns[label, 0], label_columns[label, 1]
            scores[t, label] += by_column[t, tag] + by_column[t, pair]
