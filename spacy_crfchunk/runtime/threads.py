"""Python threads for kernels that release the GIL.

numba's own `parallel=True` aborts when two threads use it, and after `fork`.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Result = TypeVar("Result")

_SMALLEST_SHARE = 1 << 15  # elements; less is not worth waking a thread for


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
