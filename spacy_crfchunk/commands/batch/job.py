"""What a worker is sent once, and what it then does with each file or batch."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from spacy.language import Language

from spacy_crfchunk.commands.batch.batches import BatchRunner, Sharing
from spacy_crfchunk.commands.batch.json_items import Item
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline
from spacy_crfchunk.commands.batch.worker_messages import Message, recording
from spacy_crfchunk.errors import CrfChunkError, ModelError

# Memory zones and the capture of warnings both belong to a whole process.
_one_at_a_time = threading.Lock()


class Outcome(NamedTuple):
    """What became of a file or a batch: its result or else its error, and what was said of it."""

    result: Any = None
    error: str | None = None
    messages: Sequence[Message] = ()


def installed_version() -> str:
    """Return the version of this package."""
    return version("spacy_crfchunk")


@dataclass(frozen=True)
class Job:
    """A pipeline and a command's work, which can be sent to another process.

    Attributes:
        pipeline: The pipeline, packed unless the job stays in this process. Each process builds
            it when it first needs it.
        version: The version of this package, which every worker must have.
    """

    pipeline: PackedPipeline | Language
    version: str = field(default_factory=installed_version, kw_only=True)

    def run(self, file: InputFile, sharing: Sharing | None = None) -> Outcome:
        """Do the work for one file. It never raises, and running it twice does no harm."""
        with _one_at_a_time, recording() as messages:
            try:
                return Outcome(self._run_file(file, sharing), messages=messages)
            except Exception as error:
                return Outcome(None, describe_failure(file.path, error), messages)

    def run_batch(self, batch: Sequence[Item]) -> Outcome:
        """Do the work for one batch of an input that several processes share. It never raises."""
        with _one_at_a_time, recording() as messages:
            try:
                return Outcome(self._runner.run_batch(batch), messages=messages)
            except Exception as error:
                return Outcome(None, describe_failure("", error), messages)

    def _run_file(self, file: InputFile, sharing: Sharing | None) -> Any:
        raise NotImplementedError

    def _new_runner(self, nlp: Language) -> BatchRunner:
        raise NotImplementedError

    @cached_property
    def _runner(self) -> Any:
        if installed_version() != self.version:
            raise ModelError(
                f"A worker has spacy_crfchunk {installed_version()}. Install {self.version} on it."
            )
        pipeline = self.pipeline
        return self._new_runner(pipeline if isinstance(pipeline, Language) else pipeline.unpack())


def describe_failure(source: str | Path, error: BaseException) -> str:
    """Return one line that names the input and says what went wrong with it."""
    if isinstance(error, CrfChunkError):
        cause = str(error)
    elif isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename or source}: {error.strerror}."
    else:
        cause = f"{type(error).__name__}: {error}"
    return " ".join((cause if str(source) in cause else f"{source}: {cause}").splitlines())
