"""Run a job in processes on this machine.

The standard library's pools either hang or give up every task when one process dies.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from spacy_crfchunk.commands.batch.job import Job, Outcome
from spacy_crfchunk.commands.batch.outputs import Task


def run_in_processes(job: Job, tasks: Sequence[Task], count: int) -> Iterator[Outcome]:
    """A process that dies fails the task that it had, and another takes its place."""
    waiting = deque(tasks)
    workers: dict[Any, _Worker] = {}  # by connection; each has a task
    try:
        while waiting or workers:
            # Sending waits for a process to start, so they are all started first.
            new = [_Worker() for _ in range(min(count - len(workers), len(waiting)))]
            workers.update((worker.connection, worker) for worker in new)
            for worker in new:
                worker.send(job)
                worker.assign(waiting.popleft())
            for connection in wait(list(workers)):
                worker = workers[connection]
                outcome = worker.outcome()
                if waiting and worker.process.is_alive():
                    worker.assign(waiting.popleft())
                else:
                    workers.pop(connection).stop()
                yield outcome
    finally:
        for worker in workers.values():
            worker.stop()


class _Worker:
    task: Task

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking is unsafe once BLAS has threads
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def send(self, message: Job | Task) -> None:
        with suppress(OSError):  # it has died, which `outcome` will report
            self.connection.send(message)

    def assign(self, task: Task) -> None:
        self.task = task
        self.send(task)

    def outcome(self) -> Outcome:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self.process.join()
        code = self.process.exitcode or 0
        how = f"signal {-code}" if code < 0 else f"status {code}"
        return Outcome(
            self.task,
            f"{self.task.source}: its worker process died ({how}). Run the command again, with "
            "fewer --workers if memory ran out.",
        )

    def stop(self) -> None:
        self.process.terminate()
        self.process.join()
        self.connection.close()


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with suppress(EOFError, OSError):  # the parent has gone
        job = connection.recv()
        while True:
            connection.send(job.run(connection.recv()))
