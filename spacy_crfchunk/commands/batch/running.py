"""Run a job on many files, wherever it was asked to."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from typing import Any

from spacy_crfchunk.commands.batch.job import Job, Outcome
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.commands.batch.processes import BatchPool, run_in_processes
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.files import remove_partial_files

# Yields what it is given, one thing for each of so many inputs, and shows how far it has come.
Progress = Callable[[Iterable[Any], int], Iterable[Any]]


def no_progress(steps: Iterable[Any], total: int) -> Iterable[Any]:
    """The Progress that shows nothing."""
    return steps


def run_job(
    job: Job,
    files: Sequence[InputFile],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Generator[Outcome, None, None]:
    """Do the job for each file, and yield the outcomes as they finish.

    Args:
        job: The pipeline and the work.
        files: The inputs.
        workers: How many processes share the files, or the batches of each file if there are
            fewer files than that. With None, this process does the work.
        scheduler: The address of a Dask scheduler, whose workers are then used.
    """
    try:
        if scheduler is not None:
            from spacy_crfchunk.commands.batch.cluster import run_on_cluster

            yield from run_on_cluster(job, files, scheduler)
        elif workers is None:
            yield from map(job.run, files)
        elif workers <= len(files):
            yield from run_in_processes(job, files, workers)
        else:
            with closing(BatchPool(job, workers)) as pool:
                yield from (job.run(file, pool.sharing) for file in files)
    finally:  # workers that were killed may have left some
        remove_partial_files(file.output for file in files if file.output)


def check_workers(workers: int | None, scheduler: str | None) -> None:
    """Refuse to use both processes and a cluster."""
    if workers and scheduler is not None:
        raise SettingsError(
            "Give --workers or --scheduler, not both: a cluster has its own workers."
        )
