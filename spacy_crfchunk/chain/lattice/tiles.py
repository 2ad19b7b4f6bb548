"""A sparse matrix over states, cut to suit vectors.

A tile joins one source state to one vector of target states, and only tiles that hold an edge
exist. A product with the matrix is then one multiply-add a tile. Forward-backward has tiles of its
own, which are strips of several vectors where the processor does those faster.
"""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Floats, Ints, aligned_zeros, offsets_of, padded
from spacy_crfchunk.kernels.jit import helper
from spacy_crfchunk.kernels.simd import (
    Strip,
    Vector,
    has_wide_registers,
    load,
    load_strip,
    multiply_add,
    splat,
    splat_strip,
    store,
)

ROWS_AT_ONCE = 4


class Tiles(NamedTuple):
    """Where the tiles are, as kernels read it."""

    vector_starts: Ints  # [vectors + 1]: tiles are sorted by their target vector
    source: Ints  # [tiles]
    first_target: Ints  # [tiles]: the state in the first lane
    by_source: Ints  # [tiles]: their numbers, sorted by source
    source_starts: Ints  # [states + 1], into `by_source`


class Matrix(NamedTuple):
    """The tiles of any width and their values, as `products` reads them."""

    vector_starts: Ints  # [strips in a row + 1]
    source: Ints  # [tiles]
    values: Floats  # [tiles, lanes]
    strip: Strip  # the shape of a tile


class Tiling:
    """The tiles that cover some edges, and the cell that each edge has in them."""

    def __init__(
        self, edge_source: Ints, edge_target: Ints, state_count: int, vectors: int = 1
    ) -> None:
        self.strip, self.lanes = (0,) * vectors, vectors * LANES
        codes = edge_target.astype(np.int64) // self.lanes * state_count + edge_source
        distinct, edge_tile = np.unique(codes, return_inverse=True)
        vector, source = np.divmod(distinct, state_count)
        arrays = (
            offsets_of(np.bincount(vector, minlength=padded(state_count) // self.lanes)),
            source,
            vector * self.lanes,
            np.argsort(source, kind="stable"),
            offsets_of(np.bincount(source, minlength=state_count)),
        )
        # Unsigned, so that numba emits no code for negative indices.
        self.tiles = Tiles(*(array.astype(np.uint32) for array in arrays))
        self.edge_cell = edge_tile * self.lanes + edge_target % self.lanes  # in flat [tiles, lanes]

    @classmethod
    def fastest(cls, edge_source: Ints, edge_target: Ints, state_count: int) -> "Tiling":
        """The tiling with the fewest tiles and registers to load, of those that divide a row."""
        widths = [n for n in (1, 2, 3) if padded(state_count) % (n * LANES) == 0]
        widths = widths if len(widths) > 1 and has_wide_registers() else [1]
        tilings = [cls(edge_source, edge_target, state_count, vectors) for vectors in widths]
        return min(tilings, key=lambda t: len(t.tiles.source) * (1 + (len(t.strip) + 1) // 2))

    def fill(self, edge_values: Floats, absent: float) -> Floats:
        """The matrix [tiles, lanes] of `edge_values` [edges], and `absent` in other cells."""
        values = aligned_zeros(len(self.tiles.source), self.lanes)
        values[:] = absent
        values.reshape(-1)[self.edge_cell] = edge_values
        return values

    def matrix(self, edge_values: Floats) -> Matrix:
        """The matrix of `edge_values` [edges], which has 0 in other cells."""
        tiles = self.tiles
        return Matrix(tiles.vector_starts, tiles.source, self.fill(edge_values, 0.0), self.strip)


@helper
def product(row: Floats, tiles: Tiles, values: Floats, vector: int) -> Vector:
    """One vector of `row` times the matrix. Two sums halve the chain of dependent additions."""
    tile, stop = np.int64(tiles.vector_starts[vector]), np.int64(tiles.vector_starts[vector + 1])
    even, odd = splat(0.0), splat(0.0)
    while tile + 1 < stop:
        one, other = tiles.source[np.uint64(tile)], tiles.source[np.uint64(tile + 1)]
        even = multiply_add(splat(row[one]), load(values, tile * LANES), even)
        odd = multiply_add(splat(row[other]), load(values, (tile + 1) * LANES), odd)
        tile += 2
    if tile < stop:
        even = multiply_add(splat(row[tiles.source[tile]]), load(values, tile * LANES), even)
    return even + odd


@helper
def products(messages: Floats, rows: Ints, matrix: Matrix, out: Floats) -> None:
    """`out[k]` = `messages[rows[k]]` times the matrix, for each of ROWS_AT_ONCE rows.

    The rows share the loading of each tile. Each has two sums that take turns, as in `product`.
    """
    starts, sources, values, strip = matrix
    a, b, c, d = messages[rows[0]], messages[rows[1]], messages[rows[2]], messages[rows[3]]
    lanes = len(strip) * LANES
    for part in range(len(starts) - 1):
        a1 = a2 = b1 = b2 = c1 = c2 = d1 = d2 = splat_strip(0.0, strip)
        for tile in range(starts[part], starts[part + 1]):
            source, edges = sources[np.uint64(tile)], load_strip(values, tile * lanes, strip)
            a1, a2 = a2, multiply_add(splat_strip(a[source], strip), edges, a1)
            b1, b2 = b2, multiply_add(splat_strip(b[source], strip), edges, b1)
            c1, c2 = c2, multiply_add(splat_strip(c[source], strip), edges, c1)
            d1, d2 = d2, multiply_add(splat_strip(d[source], strip), edges, d1)
        store(out[0], part * lanes, a1 + a2)
        store(out[1], part * lanes, b1 + b2)
        store(out[2], part * lanes, c1 + c2)
        store(out[3], part * lanes, d1 + d2)
