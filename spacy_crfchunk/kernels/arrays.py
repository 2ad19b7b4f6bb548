"""Array types, and allocation that suits vector loads."""

import math
import mmap
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Hashes = NDArray[np.uint64]
Flags = NDArray[np.bool_]

LANES = 8
_CACHE_LINE = 64
_MANY_ELEMENTS = 1 << 16


def padded(width: int) -> int:
    """Round `width` up to whole vectors."""
    return -(-width // LANES) * LANES


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no vector of a padded row straddles two."""
    return _aligned(np.zeros, shape)


def aligned_empty(*shape: int) -> Floats:
    """As `aligned_zeros`, with whatever the memory held."""
    return _aligned(np.empty, shape)


def untouched_zeros(size: int, kind: type = np.float32) -> NDArray[Any]:
    """Zeros of which only the pages that are used take memory, which `np.zeros` cannot promise."""
    if size < _MANY_ELEMENTS:
        return np.zeros(size, kind)
    pages = mmap.mmap(-1, size * np.dtype(kind).itemsize, access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, kind)


def _aligned(allocate: Callable[..., Floats], shape: tuple[int, ...]) -> Floats:
    size = math.prod(shape)
    buffer = allocate(size + _CACHE_LINE // 4, np.float32)
    skip = -buffer.ctypes.data % _CACHE_LINE // 4
    return buffer[skip : skip + size].reshape(shape)


def offsets_of(sizes: Any) -> Ints:
    """Where each of some consecutive runs starts, and where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def run_indices(starts: Ints, sizes: Ints) -> Ints:
    """`range(start, start + size)` for each pair, concatenated."""
    offsets = offsets_of(sizes)
    return np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])
