"""From the predicates that hold at each token to the score of each label there."""

from dataclasses import dataclass

import numpy as np

from spacy_crfchunk.runtime.arrays import (
    LANES,
    Flags,
    Floats,
    Ints,
    aligned_zeros,
    offsets_of,
    padded,
)
from spacy_crfchunk.runtime.jit import kernel
from spacy_crfchunk.runtime.simd import load, prefetch, splat, store

PREFETCH_TOKENS = 4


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

    def table(self, weights: Floats) -> Floats:
        table = aligned_zeros(self.dense_rows, self.width)
        step = max(1, 2**16 // self.column_count)
        for first in range(0, self.dense_rows, step):
            offsets = self.offsets[first : min(first + step, self.dense_rows) + 1]
            cells, count = slice(offsets[0], offsets[-1]), len(offsets) - 1
            rows = np.zeros((count, self.column_count), np.float32)
            rows[np.repeat(np.arange(count), np.diff(offsets)), self.columns[cells]] = weights[
                cells
            ]
            tags, pairs = self.label_columns.T
            table[first : first + count, : len(tags)] = rows[:, tags] + rows[:, pairs]
        return table


def unpaired(count: int) -> Ints:
    """`label_columns` for labels with one column each. The second is one that has no weights."""
    return np.column_stack([np.arange(count), np.full(count, count)]).astype(np.uint32)


def worth_dense(sizes: Ints, label_count: int) -> Flags:
    """Which rows, with so many weights each, are best summed by vectors."""
    return np.maximum(sizes, 2) >= padded(label_count) // LANES


def label_scores(layout: Layout, weights: Floats, table: Floats, rows: Ints) -> Floats:
    """[tokens, width], from uint32 `rows` [tokens, templates]."""
    scores = np.empty((len(rows), layout.width), np.float32)
    _sum_rows.for_tokens(len(rows))(
        rows,
        table,
        layout.offsets,
        layout.columns,
        weights,
        layout.label_columns,
        np.empty(rows.shape[1], np.int64),
        np.zeros(layout.column_count, np.float32),
        scores,
    )
    return scores


@kernel
def _sum_rows(
    rows: Ints,
    table: Floats,
    offsets: Ints,
    columns: Ints,
    weights: Floats,
    label_columns: Ints,
    dense: Ints,
    by_column: Floats,
    scores: Floats,
) -> None:
    width = scores.shape[1]
    all_dense = len(table) == len(offsets) - 1
    for t in range(len(rows)):
        here, ahead = rows[t], rows[min(t + PREFETCH_TOKENS, len(rows) - 1)]
        if all_dense:
            for lane in range(0, width, LANES):
                total = splat(0.0)
                for k in range(len(here)):
                    prefetch(table, ahead[k] * width + lane)
                    total = total + load(table, here[k] * width + lane)
                store(scores[t], lane, total)
            continue

        dense_count = 0
        for k in range(len(here)):
            row = here[k]
            if row < len(table):
                dense[dense_count] = row * width
                dense_count += 1
            else:
                for cell in range(offsets[row], offsets[row + 1]):
                    by_column[columns[cell]] += weights[cell]
        for lane in range(0, width, LANES):
            total = splat(0.0)
            for k in range(dense_count):
                total = total + load(table, dense[k] + lane)
            store(scores[t], lane, total)
        if dense_count < len(here):
            for label in range(len(label_columns)):
                tag, pair = label_columns[label, 0], label_columns[label, 1]
                scores[t, label] += by_column[tag] + by_column[pair]
            for column in range(len(by_column)):
                by_column[column] = 0.0
