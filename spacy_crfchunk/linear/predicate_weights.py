"""The linear map from some predicates' weights to label scores, and its transpose."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Floats, Ints, aligned_zeros
from spacy_crfchunk.kernels.jit import Kernel, kernel
from spacy_crfchunk.kernels.simd import (
    Strip,
    lane_sum,
    load,
    load_strip,
    multiply_add,
    splat,
    store,
    strips,
)
from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.emissions import (
    ONE,
    ActiveRows,
    RowLists,
    extent,
    prefetch_dense,
    prefetch_sparse,
    worth_dense,
)
from spacy_crfchunk.linear.predicate_counts import Predicates
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.index import PredicateIndex
from spacy_crfchunk.linear.predicates.keys import MakesKeys, keys_in_pieces
from spacy_crfchunk.linear.weights import WeightMatrix


class PredicateWeights:
    """A `WeightMatrix` in training: its weights are the part `span` of the optimizer's vector.

    Dense rows go through tables: one to read scores from, and one for each thread to add its
    derivatives into.
    """

    def __init__(self, predicates: Predicates, first_weight: int) -> None:
        self._keys, self._rows, self.sparsity = predicates
        offsets = first_weight + self.sparsity.offsets[[self.sparsity.dense_rows, -1]]
        self.sparse_span = slice(*offsets.tolist())
        self.span = slice(first_weight, self.sparse_span.stop)
        self._table = self.new_table()
        self._weights = np.zeros(0, np.float32)

    def find(self, make_keys: MakesKeys, batch: Batch, shape: tuple[int, int]) -> ActiveRows:
        """The rows of the keys that `make_keys` gives `batch`. `shape` is (places, templates)."""
        index, row_of = PredicateIndex(self._keys), np.append(np.uint32(0), self._rows)
        pieces = keys_in_pieces(make_keys, batch, slice(0, len(batch)))
        return self.sparsity.active((row_of.take(index.find(keys)) for keys in pieces), *shape)

    def new_table(self) -> Floats:
        """Zeros [dense rows, width]."""
        return aligned_zeros(self.sparsity.dense_rows, self.sparsity.width)

    def load(self, vector: Floats, workers: Workers) -> None:
        """Make `scores` use the weights in `vector`."""
        self._weights = vector[self.span]
        self._over_rows(_fold, workers, self._weights, self._table)

    def scores(self, active: ActiveRows) -> Floats:
        """[tokens, width]: the score of each label."""
        return self.sparsity.scores(self._weights, self._table, active)

    def add(self, active: ActiveRows, by_label: Floats, table: Floats, vector: Floats) -> None:
        """Add derivatives [tokens, width] to their tokens' rows, in `table` or else in `vector`."""
        sparsity = self.sparsity
        if sparsity.dense_rows > 1:
            for dense, (lane, strip) in product(active.dense, strips(sparsity.width)):
                _add_to_dense(dense, by_label, lane, strip, table)
        if sparsity.has_sparse_rows:
            by_column = by_label
            if sparsity.has_pairs:
                by_column = np.zeros((len(active), sparsity.column_count), np.float32)
                _add_to_columns(by_label, sparsity.label_columns, by_column)
            pattern = sparsity.offsets, sparsity.columns
            _add_to_sparse(active.sparse, *pattern, by_column, vector[self.span])

    def collect(self, tables: Sequence[Floats], vector: Floats, workers: Workers) -> None:
        """Write the sum of `tables` to the dense rows' weights in `vector`, and clear them."""
        total = tables[0].reshape(-1)

        def merge(start: int, stop: int) -> None:
            for table in tables[1:]:
                move_onto(total[start:stop], table.reshape(-1)[start:stop])

        workers.over_range(len(total), merge)
        self._over_rows(_unfold, workers, vector[self.span], tables[0])

    def sharers(self) -> Ints:
        """[weights]: how many predicates have each."""
        counts = np.bincount(self._rows, minlength=len(self.sparsity.offsets) - 1)
        return counts.astype(np.min_scalar_type(counts.max())).repeat(
            np.diff(self.sparsity.offsets)
        )

    def occurrences(self, active: ActiveRows) -> Floats:
        """[weights]: how often each one's row is among the `active` ones."""
        counts = np.zeros(len(self.sparsity.offsets) - 1, np.int64)
        for starts, rows in *active.dense, active.sparse:
            used = rows[starts[0] : starts[-1]]
            for part in np.array_split(used, 1 + len(used) // 2**18):  # NumPy widens each part
                np.add.at(counts, part, 1)
        return counts.astype(np.float32).repeat(np.diff(self.sparsity.offsets))

    def export(self, vector: Floats) -> WeightMatrix:
        """The nonzero weights in `vector` as a model holds them, each twin with its own copy."""
        weights, sparsity = vector[self.span], self.sparsity
        zeros_before = np.flatnonzero(weights == 0).searchsorted(sparsity.offsets)
        sizes = np.diff(sparsity.offsets - zeros_before)[self._rows]
        order = np.argsort(~worth_dense(sizes, len(sparsity.label_columns)), kind="stable")
        order = order[sizes[order] > 0]
        kept = np.empty(sizes.sum(), np.uint16), np.empty(sizes.sum(), np.float32)
        _copy_nonzero(self._rows[order], sparsity.offsets, sparsity.columns, weights, *kept)
        return WeightMatrix(self._keys[order], sizes[order], *kept, sparsity.label_columns)

    @cached_property
    def _column_labels(self) -> Floats:
        """[columns, width]: 1 where the label has the column."""
        matrix = aligned_zeros(self.sparsity.column_count, self.sparsity.width)
        matrix[self.sparsity.label_columns.T, np.arange(len(self.sparsity.label_columns))] = 1
        return matrix

    def _over_rows(self, convert: Kernel, workers: Workers, weights: Floats, table: Floats) -> None:
        if len(table) == 1:
            return
        offsets, columns, matrix = self.sparsity.offsets, self.sparsity.columns, self._column_labels
        workers.over_range(
            len(table),
            lambda i, j: convert(offsets[i : j + 1], columns, matrix, weights, table[i:j]),
        )


@kernel
def move_onto(total: Floats, part: Floats) -> None:
    """Add `part` to `total`, and clear it."""
    for i in range(len(total)):
        total[i] += part[i]
        part[i] = 0.0


@kernel
def _fold(offsets: Ints, columns: Ints, matrix: Floats, weights: Floats, table: Floats) -> None:
    """Fill the table: each weight goes to the labels that have its column."""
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
    """The transpose of `_fold`. It leaves the table empty."""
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
def _add_to_dense(
    dense: RowLists, by_label: Floats, lane: int, strip: Strip, table: Floats
) -> None:
    for t in range(len(by_label)):
        change = load_strip(by_label[t], lane, strip)
        use, end = extent(dense, t)
        while use < end:
            prefetch_dense(dense.rows, use, table, lane, strip)
            row = table[dense.rows[use]]
            store(row, lane, load_strip(row, lane, strip) + change)
            use += ONE


@kernel
def _add_to_columns(derivatives: Floats, label_columns: Ints, by_column: Floats) -> None:
    for t in range(len(derivatives)):
        for label in range(len(label_columns)):
            by_column[t, label_columns[label, 0]] += derivatives[t, label]
            by_column[t, label_columns[label, 1]] = derivatives[t, label]


@kernel
def _add_to_sparse(
    sparse: RowLists, offsets: Ints, columns: Ints, by_column: Floats, vector: Floats
) -> None:
    for t in range(len(by_column)):
        use, end = extent(sparse, t)
        while use < end:
            prefetch_sparse(sparse.rows, use, offsets, columns, vector)
            row = sparse.rows[use]
            cell, stop = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
            while cell < stop:
                vector[cell] += by_column[t, columns[cell]]
                cell += ONE
            use += ONE


@kernel
def _copy_nonzero(
    rows: Ints, offsets: Ints, columns: Ints, weights: Floats, new_columns: Ints, values: Floats
) -> None:
    count = 0
    for row in rows:
        for cell in range(offsets[row], offsets[row + 1]):
            if weights[cell] != 0:
                new_columns[count], values[count] = columns[cell], weights[cell]
                count += 1
