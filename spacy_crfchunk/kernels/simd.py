"""Vectors of float32 lanes, for use inside kernels. They have eight, unless `load_strip` made them.

These NumPy definitions say what each operation means, and serve under NUMBA_DISABLE_JIT.
`lowering` gives numba the same operations as machine instructions, with `+`, `-` and `*`.
Positions count elements from the start of a C-contiguous array, whatever its shape.
"""

import functools
from typing import Any

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Doubles, Floats, Hashes

Vector = Floats
Strip = tuple[int, ...]  # only its length matters

_LONGEST_STRIP = 8  # vectors; AVX2 has sixteen registers


def load(array: Floats, position: Any) -> Vector:
    return array.reshape(-1)[position : position + LANES].copy()


def load_strip(array: Floats, position: Any, strip: Strip) -> Vector:
    """Load `len(strip)` vectors as one long vector, which can be summed into and stored.

    A tuple's length is known when the kernel is compiled. So the strip stays in registers, and
    they are the widest that the processor has.
    """
    return array.reshape(-1)[position : position + LANES * len(strip)].copy()


def splat_strip(value: Any, strip: Strip) -> Vector:
    return np.full(LANES * len(strip), value, np.float32)


@functools.cache
def has_wide_registers() -> bool:
    """Whether a register holds two vectors, as with AVX-512, which also has twice as many."""
    from llvmlite.binding import get_host_cpu_features

    try:
        return bool(get_host_cpu_features().get("avx512f"))
    except RuntimeError:  # LLVM cannot tell on every system
        return False


def strips(width: int) -> list[tuple[int, Strip]]:
    """Cut a row of `width` lanes, a multiple of eight, into strips: each one's start and shape."""
    most = _LONGEST_STRIP * LANES
    return [(at, (0,) * (min(width - at, most) // LANES)) for at in range(0, width, most)]


def store(array: Floats, position: Any, vector: Vector) -> None:
    array.reshape(-1)[position : position + len(vector)] = vector


def accumulate(array: Doubles, position: Any, vector: Vector) -> None:
    """Add a vector to as many float64 elements."""
    array.reshape(-1)[position : position + len(vector)] += vector


def prefetch(array: np.ndarray, position: Any) -> None:
    """Hint that an element will soon be read. Any position is safe."""


def matching(array: Hashes, position: Any, pattern: Any, ignored: Any) -> np.uint64:
    """The bitwise or of those of eight words that equal `pattern` outside the `ignored` bits."""
    words = array[position : position + LANES]
    return np.bitwise_or.reduce(words[words & ~ignored == pattern])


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
