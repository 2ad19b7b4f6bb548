"""Arithmetic on long float32 vectors: on all threads, with sums in float64, and without BLAS."""

import numpy as np

from spacy_crfchunk.kernels.arrays import Floats, Ints
from spacy_crfchunk.kernels.jit import kernel, summing_kernel
from spacy_crfchunk.kernels.threads import Workers


def dot(left: Floats, right: Floats, workers: Workers) -> float:
    """The inner product."""
    return sum(workers.over_range(len(left), lambda i, j: _dot(left[i:j], right[i:j])))


def add_scaled(start: Floats, scale: float, change: Floats, out: Floats, workers: Workers) -> None:
    """out = start + scale * change. `out` may be either of them."""
    factor = np.float32(scale)
    workers.over_range(
        len(out), lambda i, j: _add_scaled(start[i:j], factor, change[i:j], out[i:j])
    )


def add_prior(
    weights: Floats,
    precision: float,
    gradient: Floats,
    workers: Workers,
    sharers: Ints | None = None,
) -> float:
    """Add the Gaussian prior's gradient, and return its value: precision * |w|^2 / 2.

    Entry i counts `sharers[i]` times.
    """
    factor = np.float32(precision)
    counts = np.ones(len(weights), np.uint8) if sharers is None else sharers
    squares = workers.over_range(
        len(weights), lambda i, j: _add_prior(weights[i:j], counts[i:j], factor, gradient[i:j])
    )
    return precision * sum(squares) / 2


@summing_kernel
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def _add_scaled(start: Floats, scale: np.float32, change: Floats, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = start[i] + scale * change[i]


@summing_kernel
def _add_prior(weights: Floats, counts: Ints, precision: np.float32, gradient: Floats) -> float:
    squares = 0.0
    for i in range(len(weights)):
        count = np.float32(counts[i])
        gradient[i] += precision * count * weights[i]
        squares += count * weights[i] * weights[i]
    return squares
