"""Estimate what training will need, and refuse before the machine starts to swap."""

import contextlib
import math
import os
from pathlib import Path

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Ints, padded
from spacy_crfchunk.crf.lattice.emissions import worth_dense
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.errors import SettingsError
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


class MemoryPlan:
    """Checks what the corpus alone needs when made, and the weights once they are counted."""

    def __init__(
        self, structure: Structure, bounds: Ints, settings: Settings, threads: int
    ) -> None:
        self._structure, self._settings, self._threads = structure, settings, threads
        cells = len(structure.token_keys.templates) + 2 * len(structure.attributes)
        if structure.max_lengths:
            per_candidate = len(structure.segment_keys.templates)
            per_candidate += 10 * len(structure.odds_keys.templates)  # with the table that counts
            cells += per_candidate * structure.segment_keys.max_length
        lattices = 6 * threads * int(np.diff(bounds).max()) * structure.topology.width
        self._corpus_bytes = _PROCESS_BYTES + 4 * (int(bounds[-1]) * cells + lattices)
        if self._corpus_bytes > memory_limit():
            self._refuse(self._corpus_bytes, [])

    def check(self, sizes_by_support: dict[str, Ints], twins: Ints | None) -> None:
        settings = self._settings
        needed = self._bytes(sizes_by_support[settings.support], twins, settings.optimizer)
        if needed <= memory_limit():
            return
        options = {
            f"--support {support} --optimizer {optimizer}": self._bytes(sizes, twins, optimizer)
            for optimizer in dict.fromkeys([settings.optimizer, "perceptron"])
            for support, sizes in sizes_by_support.items()
        }
        fitting = [
            f"{o} ({size / 1e9:.1f} GB)" for o, size in options.items() if size <= memory_limit()
        ]
        self._refuse(needed, fitting)

    def _bytes(self, sizes: Ints, twins: Ints | None, optimizer: str) -> int:
        labels, in_model = len(self._structure.topology.labels), int(sizes.sum())
        if twins is not None and OPTIMIZERS[optimizer].ties_twins:
            sizes = sizes[twins == np.arange(len(twins))]
        table = int((worth_dense(sizes, labels) & (sizes > 0)).sum()) * padded(labels)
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
