"""Each side runs in a new process, so that its peak memory is its own."""

import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, wait
from typing import Any, NamedTuple, TypeVar

_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the units of ru_maxrss
_PEERS_TURN, _LONGEST_STEP = 25, 1  # seconds

Result = TypeVar("Result")


class Measured(NamedTuple):
    value: Any
    megabytes: int


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // _MEGABYTE


def _call(module: str, function: str, arguments: Sequence[Any]) -> Measured:
    value = getattr(__import__(f"benchmarks.{module}", fromlist=[function]), function)(*arguments)
    return Measured(value, peak_megabytes())


def isolated(name: str, *arguments: Any) -> Measured:
    """Call "module.function". By name, since a child starts with its parent's peak memory."""
    print(f"{name} ...", file=sys.stderr, flush=True)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_call, *name.split("."), arguments).result()


def taking_turns(
    peer: Callable[[Any], Measured], ours: Callable[[], Result]
) -> tuple[Measured, list[Result]]:
    """Run `ours` now and then during one long run of the peer, as the machine's speed drifts.

    The peer is given a lock, for which it must wait between its steps.
    """
    results = []
    with multiprocessing.Manager() as manager, ThreadPoolExecutor(1) as pool:
        turn = manager.Lock()
        running = pool.submit(peer, turn)
        while wait([running], _PEERS_TURN).not_done or not results:
            with turn:
                time.sleep(_LONGEST_STEP)
                results.append(ours())
        return running.result(), results


def process_seconds(*arguments: Any, **environment: str) -> Measured:
    """Run Python with these arguments, from start to exit."""
    started, command = time.perf_counter(), [sys.executable, *map(str, arguments)]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, env=os.environ | environment, stdout=quiet, stderr=quiet
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"error: {' '.join(command)} failed. Run it alone to see why.")
    return Measured(time.perf_counter() - started, usage.ru_maxrss // _MEGABYTE)


def best_seconds(
    work: Callable[[Any], Any], prepare: Callable[[], Any] = list, repeats: int = 5
) -> float:
    """The fastest of some runs of `work(prepare())`, after one to warm up. Only `work` is timed."""
    times = []
    for _ in range(repeats + 1):
        inputs = prepare()
        started = time.perf_counter()
        work(inputs)
        times.append(time.perf_counter() - started)
    return min(times[1:])
