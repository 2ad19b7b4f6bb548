"""From the predicates that hold at each token to the score of each label there."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import (
    LANES,
    Flags,
    Floats,
    Ints,
    aligned_empty,
    aligned_zeros,
    offsets_of,
    padded,
)
from spacy_crfchunk.crf.kernels.jit import helper, kernel
from spacy_crfchunk.crf.kernels.simd import Strip, load_strip, prefetch, store, strips

_DENSE_AHEAD, _SPARSE_AHEAD = 200, 24  # entries of a list; most dense rows are in the cache already
_MOST_VECTORS = 128

# The step of the `while` loops over short lists. LLVM would unroll a range, at a loss.
ONE = np.uint64(1)


class RowLists(NamedTuple):
    """A list of rows for each token. Token t's is `rows[starts[t] : starts[t + 1]]`."""

    starts: Ints  # uint64 [tokens + 1]
    rows: Ints  # uint16 or uint32


@dataclass(frozen=True, eq=False)
class ActiveRows:
    """The rows of the predicates that hold at each token. Slice it to get some tokens'.

    This is the largest array in training. Rows in the table are kept apart from the others, since
    they are summed differently and their numbers usually fit in two bytes.
    """

    dense: RowLists
    sparse: RowLists

    def __len__(self) -> int:
        return len(self.dense.starts) - 1

    def __getitem__(self, tokens: slice) -> "ActiveRows":
        edges, both = slice(tokens.start, tokens.stop + 1), (self.dense, self.sparse)
        return ActiveRows(*(RowLists(starts[edges], rows) for starts, rows in both))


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
        offsets = offsets_of(np.append(0, sizes))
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

    def active(self, pieces: Iterable[Ints], tokens: int, templates: int) -> ActiveRows:
        """Gather `pieces` [some tokens, templates] of uint32 rows, which have `tokens` in all."""
        # Either list may get every entry. Pages that are never written take no memory.
        dense, sparse = (
            RowLists(np.zeros(tokens + 1, np.uint64), np.empty(tokens * templates + 1, kind))
            for kind in (np.uint16 if self.dense_rows <= 1 << 16 else np.uint32, np.uint32)
        )
        first = 0
        for rows in pieces:
            _append.for_tokens(len(rows))(rows, first, self.dense_rows, dense, sparse)
            first += len(rows)
        for starts, rows in dense, sparse:
            rows.resize(starts[-1], refcheck=False)
        return ActiveRows(dense, sparse)

    def scores(self, weights: Floats, table: Floats, active: ActiveRows) -> Floats:
        """[tokens, width]: for each label, the sum of its weights in each token's rows."""
        count = len(active)
        by_column = scores = aligned_empty(count, self.width)
        for lane, strip in strips(self.width):
            _sum_dense.for_tokens(count)(active.dense, table, lane, strip, scores)
        if self.has_sparse_rows:
            if self.has_pairs:
                by_column = np.zeros((count, self.column_count), np.float32)
            pattern = self.offsets, self.columns
            _add_sparse.for_tokens(count)(active.sparse, *pattern, weights, by_column)
            if self.has_pairs:
                _add_to_labels.for_tokens(count)(by_column, self.label_columns, scores)
        return scores


def unpaired(count: int) -> Ints:
    """`label_columns` for labels with one column each. The second is one that has no weights."""
    return np.column_stack([np.arange(count), np.full(count, count)]).astype(np.uint32)


def worth_dense(sizes: Ints, label_count: int) -> Flags:
    """Which rows, with so many weights each, are best summed by vectors."""
    vectors = padded(label_count) // LANES
    return (np.maximum(sizes, 2) >= vectors) & (vectors <= _MOST_VECTORS)


def label_scores(sparsity: Sparsity, weights: Floats, table: Floats, rows: Ints) -> Floats:
    """`Sparsity.scores`, from uint32 `rows` [tokens, templates]."""
    return sparsity.scores(weights, table, sparsity.active([rows], *rows.shape))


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
def _append(rows: Ints, first: int, dense_rows: int, dense: RowLists, sparse: RowLists) -> None:
    """Each row is written to both lists and kept by at most one, which needs no branch."""
    in_dense, in_sparse = dense.starts[first], sparse.starts[first]
    for t in range(len(rows)):
        for row in rows[t]:
            dense.rows[in_dense], sparse.rows[in_sparse] = min(row, dense_rows - 1), row
            in_dense += np.uint64((row > 0) & (row < dense_rows))
            in_sparse += np.uint64(row >= dense_rows)
        dense.starts[first + t + 1], sparse.starts[first + t + 1] = in_dense, in_sparse


@kernel
def _sum_dense(dense: RowLists, table: Floats, lane: int, strip: Strip, scores: Floats) -> None:
    for t in range(len(scores)):
        total = load_strip(table[0], lane, strip)  # zeros
        use, end = dense.starts[t], dense.starts[t + 1]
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
        use, end = sparse.starts[t], sparse.starts[t + 1]
        while use < end:
            prefetch_sparse(sparse.rows, use, offsets, columns, weights)
            row = sparse.rows[use]
            cell, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
            while cell < stop:
                by_column[t, columns[cell]] += weights[cell]
                cell += ONE
            use += ONE


@kernel
def _add_to_labels(by_column: Floats, label_columns: Ints, scores: Floats) -> None:
    for t in range(len(scores)):
        for label in range(len(label_columns)):
            tag, pair = label_columns[label, 0], label_columns[label, 1]
            scores[t, label] += by_column[t, tag] + by_column[t, pair]
