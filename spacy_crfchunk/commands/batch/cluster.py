"""Run a job on a Dask cluster whose workers see the same files."""

import logging
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path

from spacy_crfchunk.commands.batch.job import Job, Outcome, describe_failure
from spacy_crfchunk.commands.batch.outputs import Task
from spacy_crfchunk.errors import CrfChunkError, SettingsError, warn

try:
    from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
    from distributed.comm import get_address_host_port
except ImportError:
    raise SettingsError(
        "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
    ) from None


class _Delivery(WorkerPlugin):
    """The scheduler gives a plugin to every worker, also to one that joins or restarts later.

    Scattered data, by contrast, is lost with the workers that hold it.
    """

    def __init__(self, job: Job) -> None:
        self.job = job


def run_on_cluster(job: Job, tasks: Sequence[Task], address: str) -> Iterator[Outcome]:
    name = f"crfchunk-{uuid.uuid4().hex}"  # other jobs may share the cluster
    with _without_tracebacks(), _connect(address) as client:
        try:
            _deliver(client, job, name)
            suspects = []
            for outcome, killed in _run_all(client, name, tasks):
                if killed:
                    suspects.append(outcome.task)
                else:
                    yield outcome
            # Dask blames every task that a dying worker held. Alone, only the guilty fail.
            for task in suspects:
                yield from (outcome for outcome, _ in _run_all(client, name, [task]))
        finally:
            if client.status == "running":
                with suppress(Exception):  # whatever ended the job matters more
                    client.unregister_worker_plugin(name)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask's client logs one for a lost connection, which is reported here in a line."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


def _connect(address: str) -> Client:
    try:
        get_address_host_port(address)  # a client that is given a malformed one cannot be closed
        return Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise SettingsError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Give the address that "
            "`dask scheduler` printed."
        ) from None


def _deliver(client: Client, job: Job, name: str) -> None:
    try:
        client.register_plugin(_Delivery(job), name=name)
    except Exception as error:
        raise SettingsError(
            f"The workers cannot take the job ({type(error).__name__}: {error}). Install "
            f"spacy_crfchunk {job.version} on them and on the scheduler."
        ) from None
    if not client.nthreads():
        warn("The cluster has no workers yet. The job waits for one.")


def _run_all(client: Client, name: str, tasks: Sequence[Task]) -> Iterator[tuple[Outcome, bool]]:
    """Each outcome, and whether Dask gave up on the task because its workers died."""
    sources, outputs = zip(*tasks, strict=True)
    futures = client.map(_chunk_file, sources, outputs, plugin=name, pure=False)
    pending, finished = (
        dict(zip(futures, tasks, strict=True)),
        as_completed(futures, loop=client.loop),
    )
    del futures  # a result that is still referred to is computed again if its worker dies
    for future in finished:
        task = pending.pop(future)
        try:
            yield future.result(), False
        except KilledWorker:
            cause = "each worker that was given it died. See the workers' logs and memory limit."
            yield Outcome(task, f"{task.source}: {cause}"), True
        except (CancelledError, OSError):  # the task itself raises neither
            raise CrfChunkError(
                "The scheduler has gone, or has cancelled the job. Run the command again: "
                "finished outputs are kept."
            ) from None
        except Exception as error:
            yield Outcome(task, describe_failure(task.source, error)), False


def _chunk_file(source: Path, output: Path, plugin: str) -> Outcome:
    return get_worker().plugins[plugin].job.run(Task(source, output))  # type: ignore[attr-defined]
