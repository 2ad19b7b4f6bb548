"""Run a job on many files, wherever it was asked to."""

from collections.abc import Generator, Sequence
from contextlib import closing

from spacy_crfchunk.commands.batch.job import Job, Outcome
from spacy_crfchunk.commands.batch.outputs import FilePair
from spacy_crfchunk.commands.batch.processes import BatchPool, run_in_processes
from spacy_crfchunk.files import remove_partial_files


def run_job(
    job: Job, pairs: Sequence[FilePair], *, workers: int | None = None, scheduler: str | None = None
) -> Generator[Outcome, None, None]:
    """Chunk each input into its own output, and yield the outcomes as they finish.

    Args:
        job: The pipeline and options to chunk with.
        pairs: Each input with its output.
        workers: How many processes share the files, or the batches of each file if there are
            fewer files than that. With None, this process does the work.
        scheduler: The address of a Dask scheduler, whose workers are then used.
    """
    try:
        if scheduler is not None:
            from spacy_crfchunk.commands.batch.cluster import run_on_cluster

            yield from run_on_cluster(job, pairs, scheduler)
        elif workers is None:
            yield from map(job.run, pairs)
        elif workers <= len(pairs):
            yield from run_in_processes(job, pairs, workers)
        else:
            with closing(BatchPool(job, workers)) as pool:
                yield from (job.run(pair, pool.writing) for pair in pairs)
    finally:
        remove_partial_files(pair.output for pair in pairs)  # those of workers that were killed
