"""What a worker is sent once, and what it does with each file."""

import hashlib
import re
import threading
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from spacy_crfchunk.commands.batch.outputs import Task
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline
from spacy_crfchunk.commands.batch.streaming import Options, Streamer
from spacy_crfchunk.errors import CorpusError, CrfChunkError, CrfChunkWarning, ModelError
from spacy_crfchunk.files import atomic_file

_RECEIPTS = ".crfchunk"  # a folder beside the outputs
_PARTIAL = re.compile(r"\.(.*)\.[0-9a-f]{8}\.partial", re.DOTALL)  # as `atomic_file` names them

# Memory zones and the capture of warnings both belong to a whole process.
_one_at_a_time = threading.Lock()


class Outcome(NamedTuple):
    task: Task
    error: str | None = None
    skipped: bool = False
    warnings: Sequence[str] = ()


def installed_version() -> str:
    return version("spacy_crfchunk")


@dataclass(frozen=True)
class Job:
    pipeline: PackedPipeline
    options: Options
    force: bool = False  # make finished outputs again
    version: str = field(default_factory=installed_version)

    def run(self, task: Task) -> Outcome:
        """Never raises. Running a task again does no harm, as a cluster requires."""
        with _one_at_a_time, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", CrfChunkWarning)
            try:
                outcome = Outcome(task, skipped=not self._update(task))
            except Exception as error:
                outcome = Outcome(task, describe_failure(task.source, error))
        return outcome._replace(warnings=[str(warning.message) for warning in caught])

    def _update(self, task: Task) -> bool:
        """Write the output, unless its receipt shows that this job made it from this input."""
        source, output = task
        if source.exists() and not (source.is_file() or source.is_dir()):
            raise CorpusError(f"{source} can be read only once. Chunk it alone, to a file.")
        receipt = output.parent / _RECEIPTS / output.name
        origin = f"job {self._digest}\ninput {_file_digest(source)}\n"

        def statement() -> bytes:
            return f"{origin}output {_file_digest(output)}\n".encode()

        with suppress(OSError):
            if not self.force and receipt.read_bytes() == statement():
                return False
        with atomic_file(output) as file, self._streamer.page(file, source.name):
            self._streamer.write_source(source, file)
        receipt.parent.mkdir(exist_ok=True)
        receipt.write_bytes(statement())  # a torn one matches nothing
        return True

    @cached_property
    def _streamer(self) -> Streamer:
        if installed_version() != self.version:
            raise ModelError(
                f"A worker has spacy_crfchunk {installed_version()}. Install {self.version} on it."
            )
        return Streamer(self.pipeline.unpack(), self.options)

    @cached_property
    def _digest(self) -> str:
        settings = repr((self.version, self.options, self.pipeline.config))
        return hashlib.sha256(settings.encode() + self.pipeline.data).hexdigest()


def describe_failure(source: str | Path, error: BaseException) -> str:
    """One line that names the input."""
    if isinstance(error, CrfChunkError):
        cause = str(error)
    elif isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename or source}: {error.strerror}."
    else:
        cause = f"{type(error).__name__}: {error}"
    return " ".join((cause if str(source) in cause else f"{source}: {cause}").splitlines())


def remove_partial_outputs(tasks: Iterable[Task]) -> None:
    """Those that killed workers left behind, in this run or an earlier one."""
    outputs = {(task.output.parent, task.output.name[:100]) for task in tasks}
    for folder in {folder for folder, _ in outputs}:
        with suppress(OSError):
            for path in folder.glob(".*.partial"):
                if (match := _PARTIAL.fullmatch(path.name)) and (folder, match[1]) in outputs:
                    path.unlink()


def _file_digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()
