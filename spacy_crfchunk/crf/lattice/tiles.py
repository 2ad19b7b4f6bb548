"""A sparse matrix over states, cut to suit vectors.

A tile joins one source state to one vector of target states, and only tiles that hold an edge
exist. A product with the matrix is then one multiply-add a tile.
"""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import LANES, Floats, Ints, aligned_zeros, offsets_of, padded
from spacy_crfchunk.crf.kernels.jit import helper
from spacy_crfchunk.crf.kernels.simd import Vector, load, multiply_add, splat, store

ROWS_AT_ONCE = 4


class Tiles(NamedTuple):
    """Where the tiles are, as kernels read it."""

    vector_starts: Ints  # [vectors + 1]: tiles are sorted by their target vector
    source: Ints  # [tiles]
    first_target: Ints  # [tiles]: the state in the first lane
    by_source: Ints  # [tiles]: their numbers, sorted by source
    source_starts: Ints  # [states + 1], into `by_source`


class Tiling:
    """The tiles that cover some edges, and the cell that each edge has in them."""

    def __init__(self, edge_source: Ints, edge_target: Ints, state_count: int) -> None:
        codes = edge_target.astype(np.int64) // LANES * state_count + edge_source
        distinct, edge_tile = np.unique(codes, return_inverse=True)
        vector, source = np.divmod(distinct, state_count)
        arrays = (
            offsets_of(np.bincount(vector, minlength=padded(state_count) // LANES)),
            source,
            vector * LANES,
            np.argsort(source, kind="stable"),
            offsets_of(np.bincount(source, minlength=state_count)),
        )
        # Unsigned, so that numba emits no code for negative indices.
        self.tiles = Tiles(*(array.astype(np.uint32) for array in arrays))
        self.edge_cell = edge_tile * LANES + edge_target % LANES  # in flattened [tiles, LANES]

    def fill(self, edge_values: Floats, absent: float) -> Floats:
        """The matrix [tiles, LANES] of `edge_values` [edges], and `absent` in other cells."""
        values = aligned_zeros(len(self.tiles.source), LANES)
        values[:] = absent
        values.reshape(-1)[self.edge_cell] = edge_values
        return values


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
def products(messages: Floats, rows: Ints, tiles: Tiles, values: Floats, out: Floats) -> None:
    """`out[k]` = `messages[rows[k]]` times the matrix, for each of ROWS_AT_ONCE rows.

    The rows share the loading of each tile. Each has two sums that take turns, so it is rounded
    just as in `product`.
    """
    a, b, c, d = messages[rows[0]], messages[rows[1]], messages[rows[2]], messages[rows[3]]
    for vector in range(len(tiles.vector_starts) - 1):
        a1 = a2 = b1 = b2 = c1 = c2 = d1 = d2 = splat(0.0)
        for tile in range(tiles.vector_starts[vector], tiles.vector_starts[vector + 1]):
            source, edges = tiles.source[np.uint64(tile)], load(values, tile * LANES)
            a1, a2 = a2, multiply_add(splat(a[source]), edges, a1)
            b1, b2 = b2, multiply_add(splat(b[source]), edges, b1)
            c1, c2 = c2, multiply_add(splat(c[source]), edges, c1)
            d1, d2 = d2, multiply_add(splat(d[source]), edges, d1)
        store(out[0], vector * LANES, a1 + a2)
        store(out[1], vector * LANES, b1 + b2)
        store(out[2], vector * LANES, c1 + c2)
        store(out[3], vector * LANES, d1 + d2)
