import numpy as np

from spacy_crfchunk.chain.lattice.tiles import ROWS_AT_ONCE, Tiling, product, products
from spacy_crfchunk.kernels.arrays import LANES


def test_rows_in_step_are_rounded_just_as_single_rows_are():
    """Other rounding would make the optimizer stop elsewhere, and change published scores."""
    random, states = np.random.default_rng(0), 3 * LANES
    matrix = random.random((states, states), np.float32) * (random.random((states, states)) < 0.2)
    sources, targets = matrix.nonzero()
    tiling = Tiling(sources, targets, states)
    values = tiling.fill(matrix[sources, targets], 0.0)
    rows = random.random((ROWS_AT_ONCE, states), np.float32)

    together = np.empty_like(rows)
    products(rows, np.arange(ROWS_AT_ONCE), tiling.matrix(matrix[sources, targets]), together)
    alone = [np.hstack([product(row, tiling.tiles, values, v) for v in range(3)]) for row in rows]
    np.testing.assert_array_equal(together, alone)
    np.testing.assert_allclose(together, rows @ matrix, rtol=1e-5)
