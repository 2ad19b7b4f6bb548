"""A sparse matrix over states, cut to suit vectors.

A tile joins one source state to one vector of target states, and only tiles that hold an edge
exist. A product with the matrix is then one multiply-add a tile.
"""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import LANES, Floats, Ints, aligned_zeros, offsets_of, padded
from spacy_crfchunk.crf.kernels.jit import helper
from spacy_crfchunk.crf.kernels.simd import Vector, load, multiply_add, splat


class Tiles(NamedTuple):
    vector_starts: Ints  # [vectors + 1]: tiles are sorted by their target vector
    source: Ints  # [tiles]
    first_target: Ints  # [tiles]: the state in the first lane
    by_source: Ints  # [tiles]: their numbers, sorted by source
    source_starts: Ints  # [states + 1], into `by_source`


class Tiling:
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
        """[tiles, LANES]."""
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
