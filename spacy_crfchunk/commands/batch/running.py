"""Run a job on many files, wherever it was asked to."""

from collections.abc import Generator, Sequence

from spacy_crfchunk.commands.batch.job import Job, Outcome, remove_partial_outputs
from spacy_crfchunk.commands.batch.outputs import Task
from spacy_crfchunk.commands.batch.processes import run_in_processes


def run_job(
    job: Job, tasks: Sequence[Task], *, workers: int | None = None, scheduler: str | None = None
) -> Generator[Outcome, None, None]:
    """One outcome for each task, as they finish. With no `workers`, this process does the work."""
    try:
        if scheduler is not None:
            from spacy_crfchunk.commands.batch.cluster import run_on_cluster

            yield from run_on_cluster(job, tasks, scheduler)
        elif workers is not None:
            yield from run_in_processes(job, tasks, workers)
        else:
            yield from map(job.run, tasks)
    finally:
        remove_partial_outputs(tasks)
