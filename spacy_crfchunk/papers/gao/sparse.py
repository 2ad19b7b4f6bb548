"""A sparse matrix by rows, with the few operations that the estimators need."""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints, offsets_of, run_indices
from spacy_crfchunk.kernels.jit import helper, kernel, summing_kernel


class Rows(NamedTuple):
    offsets: Ints  # int64 [rows + 1]
    columns: Ints  # uint32 [cells]
    values: Floats  # [cells]

    @classmethod
    def join(cls, parts: "list[Rows]") -> "Rows":
        offsets, columns, values = zip(*parts, strict=True)
        sizes = np.concatenate([np.diff(each) for each in offsets])
        return cls(offsets_of(sizes), np.concatenate(columns), np.concatenate(values))

    @property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    def take(self, rows: Ints) -> "Rows":
        sizes = self.sizes[rows]
        cells = run_indices(self.offsets[rows], sizes)
        return Rows(offsets_of(sizes), self.columns[cells], self.values[cells])

    def renumbered(self, number_of: Ints) -> "Rows":
        """Without the columns whose new number is negative."""
        kept = (number_of >= 0)[self.columns]
        columns = number_of.astype(np.uint32)[self.columns[kept]]
        return Rows(offsets_of(kept)[self.offsets], columns, self.values[kept])

    def transposed(self, width: int) -> "Rows":
        order = np.argsort(self.columns, kind="stable")
        rows = np.arange(len(self.sizes), dtype=np.uint32).repeat(self.sizes)
        offsets = offsets_of(np.bincount(self.columns, minlength=width))
        return Rows(offsets, rows[order], self.values[order])

    def differences(self, left: Ints, right: Ints, width: int) -> "Rows":
        """Row i is row `left[i]` less row `right[i]`. Repeated columns are summed; zeros go."""
        capacity = int(self.sizes[left].sum() + self.sizes[right].sum())
        offsets = np.zeros(len(left) + 1, np.int64)
        out = Rows(offsets, np.empty(capacity, np.uint32), np.empty(capacity, np.float32))
        _subtract(self, left, right, np.zeros(width, np.float32), out)
        return Rows(offsets, out.columns[: offsets[-1]].copy(), out.values[: offsets[-1]].copy())

    def times(self, vector: Floats) -> Doubles:
        products = np.empty(len(self.offsets) - 1)
        _times(self, vector, products)
        return products

    def add_to(self, vector: Floats, scales: Doubles, first: int = 0) -> None:
        """Add `scales[i]` times row `first + i`, for each i."""
        _add_rows(self, first, scales, vector)


@helper
def dot(matrix: Rows, row: int, vector: Floats) -> float:
    total = 0.0
    for cell in range(matrix.offsets[row], matrix.offsets[row + 1]):
        total += matrix.values[cell] * vector[matrix.columns[cell]]
    return total


@helper
def add_row(matrix: Rows, row: int, scale: float, vector: Floats) -> None:
    for cell in range(matrix.offsets[row], matrix.offsets[row + 1]):
        vector[matrix.columns[cell]] += np.float32(scale) * matrix.values[cell]


@summing_kernel
def _times(matrix: Rows, vector: Floats, products: Doubles) -> None:
    for row in range(len(products)):
        products[row] = dot(matrix, row, vector)


@kernel
def _add_rows(matrix: Rows, first: int, scales: Doubles, vector: Floats) -> None:
    for i in range(len(scales)):
        if scales[i] != 0:
            add_row(matrix, first + i, scales[i], vector)


@kernel
def _subtract(matrix: Rows, left: Ints, right: Ints, sums: Floats, out: Rows) -> None:
    """`sums` is all zeros before each row and after it."""
    filled = 0
    for i in range(len(left)):
        add_row(matrix, left[i], 1.0, sums)
        add_row(matrix, right[i], -1.0, sums)
        for row in left[i], right[i]:
            for cell in range(matrix.offsets[row], matrix.offsets[row + 1]):
                column = matrix.columns[cell]
                if sums[column] != 0:
                    out.columns[filled], out.values[filled] = column, sums[column]
                    sums[column] = 0
                    filled += 1
        out.offsets[i + 1] = filled
