"""Weights by predicate and column, kept sparse."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats, Hashes, Ints, offsets_of, run_indices
from spacy_crfchunk.crf.lattice.emissions import Layout, label_scores, worth_dense
from spacy_crfchunk.crf.predicates.index import PredicateIndex


class WeightMatrix:
    """Predicate `keys[i]` has `sizes[i]` consecutive entries of `columns` and `values`."""

    def __init__(
        self, keys: Hashes, sizes: Ints, columns: Ints, values: Floats, label_columns: Ints
    ) -> None:
        self.keys, self.sizes, self.columns, self.values = keys, sizes, columns, values
        self.layout = Layout.of(sizes, columns, label_columns)

    @cached_property
    def index(self) -> PredicateIndex:
        return PredicateIndex(self.keys)

    @cached_property
    def _table(self) -> Floats:
        return self.layout.table(self.values)

    def scores(self, rows: Ints) -> Floats:
        """[tokens, width], from `rows` [tokens, templates]."""
        return label_scores(self.layout, self.values, self._table, rows)

    def compacted(self) -> "WeightMatrix":
        """Without zero weights and the predicates that had no others. Dense rows come first."""
        if self.values.all() and self.sizes.all():
            return self
        kept = np.flatnonzero(self.values)
        sizes = np.diff(np.searchsorted(kept, self.layout.offsets[1:]))
        dense = worth_dense(sizes, len(self.layout.label_columns))
        order = np.argsort(~dense, kind="stable")
        order = order[sizes[order] > 0]
        cells = kept[run_indices(offsets_of(sizes)[order], sizes[order])]
        return WeightMatrix(
            self.keys[order],
            sizes[order],
            self.columns[cells],
            self.values[cells],
            self.layout.label_columns,
        )

    def with_columns(self, renumbering: Ints, label_columns: Ints) -> "WeightMatrix":
        columns = renumbering[self.columns].astype(np.uint16)
        return WeightMatrix(self.keys, self.sizes, columns, self.values, label_columns)

    @classmethod
    def total(cls, matrices: Sequence["WeightMatrix"]) -> "WeightMatrix":
        """The sum of matrices over the same columns, fullest rows first."""
        keys, rows = np.unique(np.concatenate([m.keys for m in matrices]), return_inverse=True)
        rows = np.repeat(rows, np.concatenate([m.sizes for m in matrices]))
        order = np.argsort(-np.bincount(rows, minlength=len(keys)), kind="stable")
        codes = np.argsort(order)[rows] << 16 | np.concatenate([m.columns for m in matrices])
        cells, cell_of = np.unique(codes, return_inverse=True)
        return cls(
            keys[order],
            np.bincount(cells >> 16, minlength=len(keys)),
            cells.astype(np.uint16),
            np.bincount(cell_of, np.concatenate([m.values for m in matrices])).astype(np.float32),
            matrices[0].layout.label_columns,
        ).compacted()
