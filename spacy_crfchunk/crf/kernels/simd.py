"""Vectors of eight float32 lanes, for use inside kernels.

These NumPy definitions say what each operation means, and serve kernels that run uncompiled.
`lowering` gives numba the same operations as machine instructions, with `+`, `-` and `*`.
Positions count elements from the start of a C-contiguous array, whatever its shape.
"""

from typing import Any

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import LANES, Floats

Vector = Floats


def load(array: Floats, position: Any) -> Vector:
    return array.reshape(-1)[position : position + LANES].copy()


def store(array: Floats, position: Any, vector: Vector) -> None:
    array.reshape(-1)[position : position + LANES] = vector


def prefetch(array: np.ndarray, position: Any) -> None:
    """Hint that an element will soon be read. Any position is safe."""


def splat(value: Any) -> Vector:
    return np.full(LANES, value, np.float32)


def splat_from(array: Floats, position: Any) -> Vector:
    return splat(array.reshape(-1)[position])


def multiply_add(left: Vector, right: Vector, addend: Vector) -> Vector:
    return left * right + addend


def maximum(left: Vector, right: Vector) -> Vector:
    return np.maximum(left, right)


def exp(vector: Vector) -> Vector:
    """e to the power of each lane, for lanes up to 0. Results too small to be normal are 0."""
    return np.exp(vector) * (vector >= -87)


def lane_sum(vector: Vector) -> np.float32:
    return vector.sum()


def lane_max(vector: Vector) -> np.float32:
    return vector.max()
