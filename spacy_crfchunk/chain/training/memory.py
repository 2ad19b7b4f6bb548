"""Estimate what training will need, and refuse before the machine starts to swap."""

import contextlib
import ctypes
import math
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.kernels.arrays import Ints, padded
from spacy_crfchunk.linear.emissions import worth_dense
from spacy_crfchunk.settings import OPTIMIZERS, Settings

_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"
_PROCESS_BYTES = 250_000_000  # Python, spaCy and numba


def memory_limit() -> float:
    """In bytes: the machine's memory, or a lower limit on this container or process."""
    limits = [math.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text()))
    with contextlib.suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def release_freed_memory() -> None:
    """Make glibc return its free pages to the system. With another C library it does nothing.

    It would keep those of freed Docs and arrays, in gaps too small for the optimizer's vectors.
    """
    with contextlib.suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


class MemoryPlan:
    """Checks what the corpus alone needs when made, and the weights once they are counted.

    The corpus's sequences have `bounds`, and each of its tokens will take `token_bytes`.
    """

    def __init__(
        self, topology: Topology, bounds: Ints, token_bytes: int, settings: Settings, threads: int
    ) -> None:
        self._labels, self._settings, self._threads = len(topology.labels), settings, threads
        lattices = 4 * 6 * threads * int(np.diff(bounds).max()) * topology.width
        self._corpus_bytes = _PROCESS_BYTES + int(bounds[-1]) * token_bytes + lattices
        if self._corpus_bytes > memory_limit():
            self._refuse(self._corpus_bytes, [])

    def check(self, sizes: Ints, twins: Ints | None, supported: Callable[[], Ints]) -> None:
        """Refuse if predicates with `sizes` weights each will not fit, and say what would.

        `twins` has each one's first twin, and `supported()` their sizes with that support.
        """
        settings = self._settings
        needed = self._bytes(sizes, twins, settings.optimizer)
        if needed <= memory_limit():
            return
        by_support = {settings.support: sizes}
        if settings.support != "supported":
            by_support["supported"] = supported()
        options = {
            f"--support {support} --optimizer {optimizer}": self._bytes(each, twins, optimizer)
            for optimizer in dict.fromkeys([settings.optimizer, "perceptron"])
            for support, each in by_support.items()
        }
        fitting = [
            f"{o} ({size / 1e9:.1f} GB)" for o, size in options.items() if size <= memory_limit()
        ]
        self._refuse(needed, fitting)

    def _bytes(self, sizes: Ints, twins: Ints | None, optimizer: str) -> int:
        in_model = int(sizes.sum())
        if twins is not None and OPTIMIZERS[optimizer].ties_twins:
            sizes = sizes[twins == np.arange(len(twins), dtype=twins.dtype)]
        table = int((worth_dense(sizes, self._labels) & (sizes > 0)).sum()) * padded(self._labels)
        vectors = OPTIMIZERS[optimizer].vectors + 2  # and the columns, and the best so far
        floats = int(sizes.sum()) * vectors + table * (self._threads + 1) + in_model
        return self._corpus_bytes + 4 * floats

    def _refuse(self, needed: int, fitting: list[str]) -> None:
        remedy = f"These would fit: {'; '.join(fitting)}. Or use" if fitting else "Use"
        raise SettingsError(
            f"Training would need about {needed / 1e9:.1f} GB of memory, and there is "
            f"{memory_limit() / 1e9:.1f} GB. {remedy} --order 1, a higher --min-count, or fewer "
            "--threads, types, templates or sentences."
        )
