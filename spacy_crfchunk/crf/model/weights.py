"""Weights by predicate and column, kept sparse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats, Hashes, Ints, offsets_of, run_indices
from spacy_crfchunk.crf.lattice.emissions import Layout, label_scores, worth_dense
from spacy_crfchunk.crf.predicates.index import PredicateIndex, key_mask

SHORTEST_KEY = 32  # bits; enough for a small model to gain a million predicates when continued


@dataclass(frozen=True, eq=False)
class WeightMatrix:
    """Predicate `keys[i]` has `sizes[i]` consecutive entries of `columns` and `values`."""

    keys: Hashes  # [predicates]
    sizes: Ints  # int64 [predicates]
    columns: Ints  # uint16 [weights], rising within a predicate
    values: Floats  # [weights]
    label_columns: Ints  # [labels, 2]: the columns whose weights each label sums
    key_bits: int = 64  # a compact model keeps only so many of a key's first bits

    @cached_property
    def layout(self) -> Layout:
        """The pattern of the weights, as kernels read it."""
        return Layout.of(self.sizes, self.columns, self.label_columns)

    @cached_property
    def index(self) -> PredicateIndex:
        """Finds the row of a key."""
        return PredicateIndex(self.keys, self.key_bits)

    @cached_property
    def table(self) -> Floats:
        """[dense rows, width]: what each of the layout's dense rows gives each label."""
        return self.layout.table(self.values)

    def scores(self, rows: Ints) -> Floats:
        """Return the labels' scores [tokens, width], from `rows` [tokens, templates]."""
        return label_scores(self.layout, self.values, self.table, rows)

    def compacted(self) -> "WeightMatrix":
        """Without zero weights and the predicates that had no others. Dense rows come first."""
        if self.values.all() and self.sizes.all():
            return self
        kept = np.flatnonzero(self.values)
        sizes = np.diff(np.searchsorted(kept, self.layout.offsets[1:]))
        dense = worth_dense(sizes, len(self.label_columns))
        order = np.argsort(~dense, kind="stable")
        order = order[sizes[order] > 0]
        cells = kept[run_indices(offsets_of(sizes)[order], sizes[order])]
        columns, values = self.columns[cells], self.values[cells]
        return replace(
            self, keys=self.keys[order], sizes=sizes[order], columns=columns, values=values
        )

    @classmethod
    def total(cls, matrices: Sequence["WeightMatrix"]) -> "WeightMatrix":
        """The sum of matrices over the same columns, with the shortest keys that any has.

        The fullest rows come first, and rows of one size are in the order of their keys.
        """
        key_bits = min(m.key_bits for m in matrices)
        keys = np.concatenate([m.keys for m in matrices]) & key_mask(key_bits)
        keys, rows = np.unique(keys, return_inverse=True)
        rows = np.repeat(rows, np.concatenate([m.sizes for m in matrices]))
        codes = rows << 16 | np.concatenate([m.columns for m in matrices])
        cells, cell_of = np.unique(codes, return_inverse=True)
        values = np.bincount(cell_of, np.concatenate([m.values for m in matrices]))
        cells, values = cells[values != 0], values[values != 0].astype(np.float32)
        sizes = np.bincount(cells >> 16, minlength=len(keys))
        order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        moved = run_indices(offsets_of(sizes)[order], sizes[order])
        columns, label_columns = cells[moved].astype(np.uint16), matrices[0].label_columns
        return cls(keys[order], sizes[order], columns, values[moved], label_columns, key_bits)
