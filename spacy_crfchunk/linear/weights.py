"""Weights by predicate and column, kept sparse."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Floats, Hashes, Ints, offsets_of, run_indices
from spacy_crfchunk.kernels.jit import is_interpreting, kernel
from spacy_crfchunk.kernels.simd import load, prefetch, splat, store
from spacy_crfchunk.linear.container import Arrays, require, take_array
from spacy_crfchunk.linear.emissions import Sparsity, label_scores, worth_dense
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.index import HashTable, PredicateIndex, key_mask, row_of
from spacy_crfchunk.linear.predicates.keys import KeyMaker, TemplateArrays, hash_templates

SHORTEST_KEY = 32  # bits; enough for a small model to gain a million predicates when continued
_NEAR_BITS = 20
_SPARE_KEY_BITS = 14  # so at most one unknown predicate in 2^14 is taken for a known one
_KEYS_IN_FLIGHT = np.uint64(96)  # how far ahead a slot is fetched, to arrive before it is read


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
    def layout(self) -> Sparsity:
        """The pattern of the weights, as kernels read it."""
        return Sparsity.of(self.sizes, self.columns, self.label_columns)

    @cached_property
    def index(self) -> PredicateIndex:
        """Finds the row of a key."""
        return PredicateIndex(self.keys, self.key_bits)

    @cached_property
    def table(self) -> Floats:
        """[dense rows, width]: what each of the layout's dense rows gives each label."""
        return self.layout.table(self.values)

    @property
    def is_dense(self) -> bool:
        """Whether the table has every row."""
        return len(self.table) > len(self.keys)

    def scores(self, rows: Ints) -> Floats:
        """Return the labels' scores [tokens, width], from `rows` [tokens, templates]."""
        return label_scores(self.layout, self.values, self.table, rows)

    def token_scores(self, make_keys: KeyMaker, batch: Batch, tokens: slice) -> Floats:
        """As `scores`, for some tokens of a batch: in one kernel, if the table has every row."""
        if is_interpreting():  # to index every row would take longer than all the rest
            keys = make_keys(batch, tokens.start, tokens.stop)
            few = self._near(keys)
            return few.scores(few.index.find(keys))
        table, count = self.table, tokens.stop - tokens.start
        if not self.is_dense:
            return self.scores(self.index.rows(make_keys, batch, tokens))
        keys = np.empty(len(make_keys.templates) * count, np.uint64)
        margins = np.empty((2, count), np.int64)
        scores = np.empty((count, table.shape[1]), np.float32)
        dense_scores(
            batch.values, batch.bounds, tokens.start, make_keys.arrays, self.index.table, table,
            margins, keys, scores,
        )  # fmt: skip
        return scores

    def _near(self, keys: Hashes) -> "WeightMatrix":
        """Only the predicates that start with the same bits as one of these keys."""
        shift, is_wanted = np.uint64(64 - _NEAR_BITS), np.zeros(1 << _NEAR_BITS, np.bool_)
        is_wanted[keys >> shift] = True
        rows = np.flatnonzero(is_wanted[self.keys >> shift])
        sizes = self.sizes[rows]
        cells = run_indices(self.layout.offsets[rows + 1], sizes)
        columns, values = self.columns[cells], self.values[cells]
        return replace(self, keys=self.keys[rows], sizes=sizes, columns=columns, values=values)

    def weight(self, row: int, columns: Ints) -> float:
        """The sum of one row's weights in some columns."""
        cells = slice(*self.layout.offsets[row : row + 2])
        is_wanted = (self.columns[cells, None] == columns).any(axis=1)
        return float(self.values[cells][is_wanted].sum(dtype=np.float64))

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

    def rounded(self, steps_per_rms: int) -> "WeightMatrix":
        """With short keys, and weights so coarse that a typical one is at least so many steps.

        A step is a power of two, so that float32 sums the weights exactly, in any order. The few
        predicates whose short keys are equal share the sum of their weights.
        """
        values = self.values
        if values.any():
            rms = math.sqrt(np.square(values, dtype=np.float64).mean())
            step = np.float32(2.0 ** math.floor(math.log2(rms / steps_per_rms)))
            values = np.round(values / step) * step
        key_bits = max(len(self.keys).bit_length() + _SPARE_KEY_BITS, SHORTEST_KEY)
        return self.total([replace(self, values=values, key_bits=min(key_bits, self.key_bits))])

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

    def arrays(self, name: str) -> Arrays:
        """Return the arrays that save the matrix, with names that start with `name`.

        Short keys are stored as the gaps between them, and repeated values by their number.
        """
        arrays: Arrays = {
            "keys": self.keys,
            "sizes": self.sizes.astype(np.uint16),
            "columns": self.columns,
            "values": self.values,
        }
        if self.key_bits < 64:
            gaps = np.diff(arrays.pop("keys"), prepend=np.zeros(1, np.uint64))  # modulo 2^64
            arrays["gaps"] = gaps >> np.uint64(64 - self.key_bits)
            arrays["key_bits"] = np.array([self.key_bits], np.uint8)
            levels, codes, counts = np.unique(self.values, return_inverse=True, return_counts=True)
            if len(levels) <= 1 << 16:
                order = np.argsort(-counts, kind="stable")
                arrays["values"] = levels[order]
                arrays["codes"] = np.argsort(order)[codes].astype(np.uint16)
        return {f"{name}.{part}": array for part, array in arrays.items()}

    @classmethod
    def read(
        cls, arrays: Arrays, name: str, column_count: int, label_columns: Ints
    ) -> "WeightMatrix":
        """Take what `arrays` saved out of a file's arrays, and check it."""
        if f"{name}.gaps" in arrays:
            (key_bits,) = take_array(arrays, f"{name}.key_bits", np.uint8, (1,)).tolist()
            require(SHORTEST_KEY <= key_bits < 64, f"its keys cannot have {key_bits} bits")
            keys = take_array(arrays, f"{name}.gaps", np.uint64)
            np.cumsum(keys, out=keys)
            keys <<= np.uint64(64 - key_bits)
        else:
            keys, key_bits = take_array(arrays, f"{name}.keys", np.uint64), 64
        sizes = take_array(arrays, f"{name}.sizes", np.uint16, keys.shape).astype(np.int64)
        columns = take_array(arrays, f"{name}.columns", np.uint16, (int(sizes.sum()),))
        if f"{name}.codes" in arrays:
            levels = take_array(arrays, f"{name}.values", np.float32)
            codes = take_array(arrays, f"{name}.codes", np.uint16, columns.shape)
            require((codes < len(levels)).all(), "it has weights without values")
            values = levels[codes]
        else:
            values = take_array(arrays, f"{name}.values", np.float32, columns.shape)
        require((columns < column_count).all(), "it has weights for labels that it lacks")
        require(_are_distinct(keys), "it lists a predicate twice")
        matrix = cls(keys, sizes, columns, values, label_columns, key_bits)
        rising = np.ones(len(columns) + 1, np.bool_)
        rising[1:-1] = columns[1:] > columns[:-1]
        rising[matrix.layout.offsets] = True
        require(rising.all(), "a predicate's weights are out of order")
        return matrix


def _are_distinct(keys: Hashes) -> bool:
    ordered = np.sort(keys)
    return bool((ordered[1:] != ordered[:-1]).all())


@kernel
def dense_scores(
    values: Hashes,
    bounds: Ints,
    start: int,
    templates: TemplateArrays,
    index: HashTable,
    table: Floats,
    margins: Ints,
    keys: Hashes,
    scores: Floats,
) -> None:
    """Looking up and summing mostly wait for memory, so each slot and row is prefetched.

    `margins` and `keys` are as for `hash_templates`. Each key becomes its row's place.
    """
    count, width = scores.shape
    hash_templates(values, bounds, start, count, templates, margins, keys)
    size = count * len(templates.seeds)
    for i in range(np.uint64(size)):
        ahead = i + _KEYS_IN_FLIGHT if i + _KEYS_IN_FLIGHT < np.uint64(size) else i
        prefetch(index.slots, keys[ahead] >> index.home_shift)
        keys[i] = row_of(keys[i], index) * np.uint64(width)
        prefetch(table, keys[i])
    for t in range(count):
        for lane in range(0, width, LANES):
            total = splat(0.0)
            for k in range(len(templates.seeds)):
                total = total + load(table, np.int64(keys[np.uint64(k * count + t)]) + lane)
            store(scores, t * width + lane, total)
