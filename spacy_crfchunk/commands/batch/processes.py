"""Run a job in processes on this machine, which share either its files or the batches of one file.

The standard library's pools either hang or give up every task when one process dies.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import Connection, wait
from typing import Any

from spacy_crfchunk.commands.batch.batches import Consumer
from spacy_crfchunk.commands.batch.job import Job, Outcome
from spacy_crfchunk.commands.batch.json_items import Item
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.commands.batch.worker_messages import Relay
from spacy_crfchunk.errors import CorpusError, CrfChunkError


def run_in_processes(job: Job, files: Sequence[InputFile], count: int) -> Iterator[Outcome]:
    """Share the files among `count` processes, and yield each file's outcome when it is done.

    A process that dies fails the file that it had, and another takes its place.
    """
    waiting = deque(files)
    busy: dict[Any, tuple[_Worker, InputFile]] = {}  # by the worker's connection

    def assign(worker: _Worker) -> None:
        busy[worker.connection] = worker, waiting[0]
        worker.send(waiting.popleft())

    with closing(_WorkerSet(job)) as workers:
        while waiting or busy:
            for worker in workers.start(min(count - len(busy), len(waiting))):
                assign(worker)
            for connection in wait(list(busy)):
                worker, file = busy.pop(connection)
                outcome = worker.receive() or Outcome(None, f"{file.path}: its {worker.death()}")
                if waiting and worker.process.is_alive():
                    assign(worker)
                else:
                    worker.stop()
                yield outcome


class BatchPool:
    """Processes that run the batches of one input in turn, while this one reads and gathers.

    Each holds one batch at a time, so memory is bounded and the results stay in order. They start
    with the first batch, and `close` stops them.

    Args:
        job: The pipeline and the work.
        count: How many processes to use.
    """

    def __init__(self, job: Job, count: int) -> None:
        self._workers, self._count, self._relay = _WorkerSet(job), count, Relay()
        self._idle: list[_Worker] = []
        self._busy: deque[_Worker] = deque()  # in the order of their batches

    @contextmanager
    def sharing(self, consume: Consumer) -> Iterator[Callable[[Sequence[Item]], None]]:
        """Yield a function that takes a batch. By the end of the block, all are consumed."""

        def send(batch: Sequence[Item]) -> None:
            if not self._idle and not self._busy:
                self._idle = self._workers.start(self._count)
            results = [] if self._idle else [self._oldest_result()]
            self._busy.append(self._idle.pop())
            self._busy[-1].send(
                batch
            )  # before consuming, so that the worker need not wait for that
            for result in results:
                consume(result)

        def finish() -> None:
            while self._busy:
                consume(self._oldest_result())

        try:
            yield send
            finish()
        except CorpusError:  # what came before the fault is kept, as it is by one process
            finish()
            raise
        finally:
            if len(self._idle) < self._count:  # the next input must not get this one's batches
                self.close()

    def close(self) -> None:
        """Stop the processes. A later batch starts new ones."""
        self._workers.close()
        self._idle, self._busy = [], deque()

    def _oldest_result(self) -> Any:
        worker = self._busy.popleft()
        result, error, messages = worker.receive() or Outcome(None, f"A {worker.death()}")
        self._relay.repeat(messages)
        if error:
            raise CrfChunkError(error)
        self._idle.append(worker)
        return result


class _Worker:
    """A process that is sent a job, and then answers each file or batch that it is sent."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking is unsafe once BLAS has threads
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def send(self, message: Job | InputFile | Sequence[Item]) -> None:
        with suppress(OSError):  # it has died, which `receive` will show
            self.connection.send(message)

    def receive(self) -> Any:
        """Wait for the answer. Return None if the process has died."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self.process.join()
            return None

    def death(self) -> str:
        code = self.process.exitcode or 0
        how = f"signal {-code}" if code < 0 else f"status {code}"
        return (
            f"worker process died ({how}). Run the command again, with fewer --workers if memory "
            "ran out."
        )

    def stop(self) -> None:
        self.process.terminate()
        self.process.join()
        self.connection.close()


class _WorkerSet:
    """Starts the workers of a job, and sees that none outlives it."""

    def __init__(self, job: Job) -> None:
        self._job = replace(job)  # a copy, without any pipeline that this process builds from it
        self._workers: list[_Worker] = []

    def start(self, count: int) -> list[_Worker]:
        known = len(self._workers)
        # Sending waits for a process to start, so they are all started first.
        self._workers.extend(_Worker() for _ in range(count))
        for worker in self._workers[known:]:
            worker.send(self._job)
        return self._workers[known:]

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with suppress(EOFError, OSError):  # the parent has gone
        job = connection.recv()
        while True:
            work = connection.recv()
            connection.send(job.run(work) if isinstance(work, InputFile) else job.run_batch(work))
