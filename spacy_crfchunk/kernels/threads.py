"""Python threads for kernels that release the GIL.

numba's own `parallel=True` aborts when two threads use it, and after `fork`.
"""

import contextlib
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

_SMALLEST_SHARE = 1 << 15  # elements; less is not worth waking a thread for

# By version of cgroups: the files that hold a container's CPU time and the period that it is for.
_CPU_QUOTAS = (
    ("/sys/fs/cgroup/cpu.max",),
    ("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/cpu.cfs_period_us"),
)


def available_cores() -> int:
    """A container may see all of its host's cores and have time for only a few."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    for paths in _CPU_QUOTAS:
        with contextlib.suppress(OSError, ValueError):
            quota, period = (int(word) for path in paths for word in Path(path).read_text().split())
            limits.append(math.ceil(quota / period))
    return min(limit for limit in limits if limit > 0)


class Workers:
    """Splits work the same way every time, so that sums of floats repeat exactly."""

    def __init__(self, count: int = 1) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(max(count - 1, 1), thread_name_prefix="crfchunk")

    def run(self, task: Callable[[int], Result], shares: int) -> list[Result]:
        """`task(0)` to `task(shares - 1)`, all at once."""
        futures = [self._pool.submit(task, share) for share in range(1, shares)]
        try:
            first = task(0)
        finally:
            wait(futures)
        return [first, *(future.result() for future in futures)]

    def over_range(self, size: int, task: Callable[[int, int], Result]) -> list[Result]:
        """`task(start, stop)` on consecutive parts of `range(size)`."""
        shares = max(1, min(self.count, size // _SMALLEST_SHARE))
        return self.run(lambda i: task(size * i // shares, size * (i + 1) // shares), shares)
