"""Run a job on a Dask cluster whose workers see the same files."""

import logging
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path

from spacy_crfchunk.commands.batch.job import Job, Outcome, describe_failure
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.errors import CrfChunkError, SettingsError, warn

try:
    from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker
    from distributed.comm import get_address_host_port
except ImportError:
    raise SettingsError(
        "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
    ) from None


class _Delivery(WorkerPlugin):
    """Carries the job to every worker, also to one that joins or restarts later.

    The scheduler does that for a plugin, whereas scattered data is lost with its workers.
    """

    def __init__(self, job: Job) -> None:
        self.job = job


def run_on_cluster(job: Job, files: Sequence[InputFile], address: str) -> Iterator[Outcome]:
    """Share the files among the workers of a scheduler, and yield each outcome when it is done."""
    name = f"crfchunk-{uuid.uuid4().hex}"  # other jobs may share the cluster
    with _without_tracebacks(), _connect(address) as client:
        try:
            _deliver(client, job, name)
            to_retry = []
            for file, outcome, killed in _run_all(client, name, files):
                if killed:
                    to_retry.append(file)
                else:
                    yield outcome
            # Dask blames every file that a dying worker held, so each is tried again alone.
            for file in to_retry:
                yield from (outcome for _, outcome, _ in _run_all(client, name, [file]))
        finally:
            if client.status == "running":
                with suppress(Exception):  # whatever ended the job matters more
                    client.unregister_worker_plugin(name)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Keep Dask's client from logging a traceback for a lost connection, which is reported here."""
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


def _run_all(
    client: Client, name: str, files: Sequence[InputFile]
) -> Iterator[tuple[InputFile, Outcome, bool]]:
    """Yield each file, its outcome, and whether Dask gave up on it because its workers died."""
    futures = client.map(_run_file, *zip(*files, strict=True), plugin=name, pure=False)
    pending, finished = (
        dict(zip(futures, files, strict=True)),
        as_completed(futures, loop=client.loop),
    )
    del futures  # a result that is still referred to is computed again if its worker dies
    for future in finished:
        file = pending.pop(future)
        try:
            yield file, future.result(), False
        except KilledWorker:
            cause = "each worker that was given it died. See the workers' logs and memory limit."
            yield file, Outcome(None, f"{file.path}: {cause}"), True
        except (CancelledError, OSError):  # `Job.run` itself raises neither
            raise CrfChunkError(
                "The scheduler has gone, or has cancelled the job. Run the command again: "
                "finished outputs are kept."
            ) from None
        except Exception as error:
            yield file, Outcome(None, describe_failure(file.path, error)), False


def _run_file(name: str, path: Path, output: Path | None, plugin: str) -> Outcome:
    return get_worker().plugins[plugin].job.run(InputFile(name, path, output))  # type: ignore[attr-defined]
