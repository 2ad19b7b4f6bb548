"""The hashes that predicate keys are made of. Saved models hold the keys, so these never change."""

from typing import Any

import numpy as np
from spacy.strings import hash_string  # type: ignore[attr-defined]

from spacy_crfchunk.kernels.jit import helper

__all__ = ["hash_string", "mix"]

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio; odd, so it loses nothing
_HALF = np.uint64(32)


@helper
def mix(key: Any, value: Any) -> Any:
    """Of uint64s, or arrays of them."""
    key = (key ^ value) * _MULTIPLIER
    return key ^ (key >> _HALF)
