"""The linear map from a vector of weights to label scores, and its transpose."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from spacy_crfchunk.features.index import PredicateIndex
from spacy_crfchunk.lattice.emissions import PREFETCH_TOKENS, label_scores
from spacy_crfchunk.model.weights import WeightMatrix
from spacy_crfchunk.runtime.arrays import LANES, Floats, Ints, aligned_zeros
from spacy_crfchunk.runtime.jit import Kernel, kernel
from spacy_crfchunk.runtime.simd import load, prefetch, splat, store
from spacy_crfchunk.runtime.threads import Workers
from spacy_crfchunk.training.support import Predicates


class Design:
    """Dense rows go through tables, one to read scores from and one per thread to add into.

    The weights are the part `span` of the vectors that the methods are given.
    """

    def __init__(self, predicates: Predicates, first_weight: int, *, tables: bool) -> None:
        self.keys, layout = predicates
        self.layout = layout if tables else replace(layout, dense_rows=0)
        self.span = slice(first_weight, first_weight + len(layout.columns))
        self._table = self.new_table()
        self._weights = np.zeros(0, np.float32)

    @cached_property
    def index(self) -> PredicateIndex:
        return PredicateIndex(self.keys)

    @property
    def sparse_span(self) -> slice:
        return slice(self.span.start + self.layout.offsets[self.layout.dense_rows], self.span.stop)

    def new_table(self) -> Floats:
        return aligned_zeros(self.layout.dense_rows, self.layout.width)

    def load(self, weights: Floats, workers: Workers) -> None:
        self._weights = weights[self.span]
        if self.layout.dense_rows:
            self._over_rows(_fold, workers, self._weights, self._table)

    def scores(self, rows: Ints) -> Floats:
        return label_scores(self.layout, self._weights, self._table, rows)

    def add(self, rows: Ints, derivatives: Floats, table: Floats, vector: Floats) -> None:
        """Add each token's derivatives to its rows: the dense in `table`, the rest in `vector`."""
        layout = self.layout
        _add_to_rows(
            rows,
            derivatives,
            layout.offsets,
            layout.columns,
            layout.label_columns,
            np.zeros(layout.column_count, np.float32),
            table,
            vector[self.span],
        )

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
        sizes, values = np.diff(layout.offsets[1:]), weights[self.span].copy()
        return WeightMatrix(self.keys, sizes, layout.columns, values, layout.label_columns)

    def occurrences(self, rows: Ints) -> Floats:
        """For each weight, how often its predicate occurs in `rows`."""
        counts = np.zeros(len(self.layout.offsets) - 1, np.float32)
        _count_rows(rows.reshape(-1), counts)
        return np.repeat(counts, np.diff(self.layout.offsets))

    def _over_rows(self, convert: Kernel, workers: Workers, weights: Floats, table: Floats) -> None:
        layout = self.layout

        def convert_rows(start: int, stop: int) -> None:
            by_column = np.zeros(layout.column_count, np.float32)
            pattern = layout.offsets[start : stop + 1], layout.columns, layout.label_columns
            convert(*pattern, by_column, weights, table[start:stop])

        workers.over_range(len(table), convert_rows)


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
def _fold(
    offsets: Ints,
    columns: Ints,
    label_columns: Ints,
    by_column: Floats,
    weights: Floats,
    table: Floats,
) -> None:
    for row in range(len(table)):
        start, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
        for cell in range(start, stop):
            by_column[columns[cell]] = weights[cell]
        for label in range(len(label_columns)):
            table[row, label] = (
                by_column[label_columns[label, 0]] + by_column[label_columns[label, 1]]
            )
        for cell in range(start, stop):
            by_column[columns[cell]] = 0.0


@kernel
def _unfold(
    offsets: Ints,
    columns: Ints,
    label_columns: Ints,
    by_column: Floats,
    weights: Floats,
    table: Floats,
) -> None:
    for row in range(len(table)):
        start, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
        for cell in range(start, stop):
            by_column[columns[cell]] = 0.0
        for label in range(len(label_columns)):
            by_column[label_columns[label, 0]] += table[row, label]
            by_column[label_columns[label, 1]] = table[row, label]
        for cell in range(start, stop):
            weights[cell] = by_column[columns[cell]]
        for lane in range(0, table.shape[1], LANES):
            store(table[row], lane, splat(0.0))


@kernel
def _add_to_rows(
    rows: Ints,
    derivatives: Floats,
    offsets: Ints,
    columns: Ints,
    label_columns: Ints,
    by_column: Floats,
    table: Floats,
    vector: Floats,
) -> None:
    width = derivatives.shape[1]
    all_dense = len(table) == len(offsets) - 1
    for t in range(len(rows)):
        here, ahead = rows[t], rows[min(t + PREFETCH_TOKENS, len(rows) - 1)]
        if all_dense:
            for lane in range(0, width, LANES):
                change = load(derivatives[t], lane)
                for k in range(len(here)):
                    prefetch(table, ahead[k] * width + lane)
                    store(
                        table, here[k] * width + lane, load(table, here[k] * width + lane) + change
                    )
            continue

        for column in range(len(by_column)):
            by_column[column] = 0.0
        for label in range(len(label_columns)):
            by_column[label_columns[label, 0]] += derivatives[t, label]
            by_column[label_columns[label, 1]] = derivatives[t, label]
        for k in range(len(here)):
            row = here[k]
            if row < len(table):
                for lane in range(0, width, LANES):
                    store(table[row], lane, load(table[row], lane) + load(derivatives[t], lane))
            else:
                for cell in range(offsets[row], offsets[row + 1]):
                    vector[cell] += by_column[columns[cell]]
