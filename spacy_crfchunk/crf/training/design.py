"""The linear map from a vector of weights to label scores, and its transpose."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import LANES, Floats, Ints, aligned_zeros, run_indices
from spacy_crfchunk.crf.kernels.jit import Kernel, kernel
from spacy_crfchunk.crf.kernels.simd import lane_sum, load, multiply_add, prefetch, splat, store
from spacy_crfchunk.crf.kernels.threads import Workers
from spacy_crfchunk.crf.lattice.emissions import (
    PREFETCH_TOKENS,
    label_scores,
    prefetch_sparse,
    sparse_uses,
    table_position,
)
from spacy_crfchunk.crf.model.weights import WeightMatrix
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.index import PredicateIndex
from spacy_crfchunk.crf.predicates.keys import MakesKeys
from spacy_crfchunk.crf.training.support import Predicates, renumber


class Design:
    """Dense rows go through tables, one to read scores from and one per thread to add into.

    The weights are the part `span` of the vectors that the methods are given.
    """

    def __init__(self, predicates: Predicates, first_weight: int, *, tables: bool) -> None:
        self._keys, self._rows, layout = predicates
        self.layout = layout if tables else replace(layout, dense_rows=1)
        self.span = slice(first_weight, first_weight + len(layout.columns))
        self._table = self.new_table()
        self._weights = np.zeros(0, np.float32)

    @cached_property
    def _lookup(self) -> tuple[PredicateIndex, Ints]:
        return PredicateIndex(self._keys), np.append(np.uint32(0), self._rows)

    def rows(self, make_keys: MakesKeys, batch: Batch) -> Ints:
        index, row_of = self._lookup
        return renumber(index.rows(make_keys, batch, slice(0, len(batch))), row_of)

    def sharers(self) -> Floats:
        """For each weight, how many predicates have it."""
        offsets = self.layout.offsets
        return np.repeat(
            np.bincount(self._rows, minlength=len(offsets) - 1).astype(np.float32), np.diff(offsets)
        )

    @property
    def sparse_span(self) -> slice:
        return slice(self.span.start + self.layout.offsets[self.layout.dense_rows], self.span.stop)

    def new_table(self) -> Floats:
        return aligned_zeros(self.layout.dense_rows, self.layout.width)

    def load(self, weights: Floats, workers: Workers) -> None:
        self._weights = weights[self.span]
        self._over_rows(_fold, workers, self._weights, self._table)

    def scores(self, rows: Ints) -> Floats:
        return label_scores(self.layout, self._weights, self._table, rows)

    def add(self, rows: Ints, derivatives: Floats, table: Floats, vector: Floats) -> None:
        """Add each token's derivatives to its rows: the dense in `table`, the rest in `vector`."""
        layout = self.layout
        if layout.dense_rows > 1:
            _add_to_dense(rows, derivatives, table)
        if layout.has_sparse_rows:
            by_column = derivatives
            if layout.has_pairs:
                by_column = np.zeros((len(rows), layout.column_count), np.float32)
                _add_to_columns(derivatives, layout.label_columns, by_column)
            pattern = layout.offsets, layout.columns
            _add_to_sparse(sparse_uses(layout, rows), *pattern, by_column, vector[self.span])

    def collect(self, tables: Sequence[Floats], vector: Floats, workers: Workers) -> None:
        """Write the sum of `tables` to the dense rows' weights in `vector`, and clear them."""
        total = tables[0].reshape(-1)

        def merge(start: int, stop: int) -> None:
            for table in tables[1:]:
                move_onto(total[start:stop], table.reshape(-1)[start:stop])

        workers.over_range(len(total), merge)
        self._over_rows(_unfold, workers, vector[self.span], tables[0])

    def export(self, weights: Floats) -> WeightMatrix:
        layout = self.layout
        sizes = np.diff(layout.offsets)[self._rows]
        cells = run_indices(layout.offsets[self._rows], sizes)
        values = weights[self.span][cells]
        return WeightMatrix(self._keys, sizes, layout.columns[cells], values, layout.label_columns)

    def occurrences(self, rows: Ints) -> Floats:
        """For each weight, how often its predicates occur in `rows`."""
        counts = np.zeros(len(self.layout.offsets) - 1, np.float32)
        _count_rows(rows.reshape(-1), counts)
        return np.repeat(counts, np.diff(self.layout.offsets))

    @cached_property
    def _column_labels(self) -> Floats:
        """[columns, width]: 1 where the label has the column."""
        matrix = aligned_zeros(self.layout.column_count, self.layout.width)
        matrix[self.layout.label_columns.T, np.arange(len(self.layout.label_columns))] = 1
        return matrix

    def _over_rows(self, convert: Kernel, workers: Workers, weights: Floats, table: Floats) -> None:
        if len(table) == 1:
            return
        offsets, columns, matrix = self.layout.offsets, self.layout.columns, self._column_labels
        workers.over_range(
            len(table),
            lambda i, j: convert(offsets[i : j + 1], columns, matrix, weights, table[i:j]),
        )


@kernel
def move_onto(total: Floats, part: Floats) -> None:
    for i in range(len(total)):
        total[i] += part[i]
        part[i] = 0.0


@kernel
def _count_rows(rows: Ints, counts: Floats) -> None:
    for row in rows:
        counts[row] += 1


@kernel
def _fold(offsets: Ints, columns: Ints, matrix: Floats, weights: Floats, table: Floats) -> None:
    width = table.shape[1]
    for row in range(len(table)):
        for lane in range(0, width, LANES):
            total = splat(0.0)
            for cell in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
                labels = load(matrix, columns[cell] * width + lane)
                total = multiply_add(splat(weights[cell]), labels, total)
            store(table[row], lane, total)


@kernel
def _unfold(offsets: Ints, columns: Ints, matrix: Floats, weights: Floats, table: Floats) -> None:
    width = table.shape[1]
    for row in range(len(table)):
        first = load(table[row], 0)
        start, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
        for cell in range(start, stop):
            weights[cell] = lane_sum(first * load(matrix, columns[cell] * width))
        store(table[row], 0, splat(0.0))
        for lane in range(LANES, width, LANES):
            more = load(table[row], lane)
            for cell in range(start, stop):
                weights[cell] += lane_sum(more * load(matrix, columns[cell] * width + lane))
            store(table[row], lane, splat(0.0))


@kernel
def _add_to_dense(rows: Ints, derivatives: Floats, table: Floats) -> None:
    width = table.shape[1]
    for t in range(len(rows)):
        here, ahead = rows[t], rows[min(t + PREFETCH_TOKENS, len(rows) - 1)]
        for lane in range(0, width - LANES, 2 * LANES):
            low, high = load(derivatives[t], lane), load(derivatives[t], lane + LANES)
            for k in range(len(here)):
                prefetch(table, table_position(ahead[k], table) + lane)
                position = table_position(here[k], table) + lane
                store(table, position, load(table, position) + low)
                store(table, position + LANES, load(table, position + LANES) + high)
        if width % (2 * LANES):
            change = load(derivatives[t], width - LANES)
            for k in range(len(here)):
                prefetch(table, table_position(ahead[k], table) + width - LANES)
                position = table_position(here[k], table) + width - LANES
                store(table, position, load(table, position) + change)


@kernel
def _add_to_columns(derivatives: Floats, label_columns: Ints, by_column: Floats) -> None:
    for t in range(len(derivatives)):
        for label in range(len(label_columns)):
            by_column[t, label_columns[label, 0]] += derivatives[t, label]
            by_column[t, label_columns[label, 1]] = derivatives[t, label]


@kernel
def _add_to_sparse(
    uses: Ints, offsets: Ints, columns: Ints, by_column: Floats, vector: Floats
) -> None:
    for use in range(len(uses)):
        prefetch_sparse(uses, use, offsets, columns, vector)
        t, row = uses[use, 0], uses[use, 1]
        cell, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
        while cell < stop:
            vector[cell] += by_column[t, columns[cell]]
            cell += np.uint64(1)
