"""What a worker is sent once, and what it then does with each file or batch."""

import hashlib
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from spacy_crfchunk.commands.batch.items import ChunkOptions
from spacy_crfchunk.commands.batch.json_items import Item
from spacy_crfchunk.commands.batch.outputs import FilePair
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline
from spacy_crfchunk.commands.batch.remarks import Remark, recording
from spacy_crfchunk.commands.batch.streaming import Sharing, Streamer
from spacy_crfchunk.errors import CorpusError, CrfChunkError, ModelError
from spacy_crfchunk.files import atomic_file

_RECEIPTS = ".crfchunk"  # a folder beside the outputs

# Memory zones and the capture of warnings both belong to a whole process.
_one_at_a_time = threading.Lock()


class Outcome(NamedTuple):
    """What became of one input: its output was written, was already finished, or has an error."""

    pair: FilePair
    error: str | None = None
    skipped: bool = False
    remarks: Sequence[Remark] = ()


class Rendering(NamedTuple):
    """What became of one batch: its records in the output format, or an error."""

    records: str
    error: str | None = None
    remarks: Sequence[Remark] = ()


def installed_version() -> str:
    """Return the version of this package."""
    return version("spacy_crfchunk")


@dataclass(frozen=True)
class Job:
    """A pipeline and the options for running it, which can be sent to another process.

    Attributes:
        pipeline: The pipeline. Each process builds it when it first needs it.
        options: How to read the inputs, and what to write.
        force: Whether outputs that are up to date are made again.
        version: The version of this package, which every worker must have.
    """

    pipeline: PackedPipeline
    options: ChunkOptions
    force: bool = False
    version: str = field(default_factory=installed_version)

    def run(self, pair: FilePair, sharing: Sharing | None = None) -> Outcome:
        """Chunk one file into its output. It never raises, and running it twice does no harm."""
        with _one_at_a_time, recording() as remarks:
            try:
                return Outcome(pair, skipped=not self._update(pair, sharing), remarks=remarks)
            except Exception as error:
                return Outcome(pair, describe_failure(pair.source, error), remarks=remarks)

    def render(self, batch: Sequence[Item]) -> Rendering:
        """Chunk one batch of an input that several processes share. It never raises."""
        with _one_at_a_time, recording() as remarks:
            try:
                return Rendering(self._streamer.render(batch), remarks=remarks)
            except Exception as error:
                return Rendering("", describe_failure("", error), remarks)

    def _update(self, pair: FilePair, sharing: Sharing | None) -> bool:
        """Write the output and return True, unless its receipt shows that it is up to date."""
        source, output = pair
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
            self._streamer.write_source(source, file, sharing)
        receipt.parent.mkdir(exist_ok=True)
        receipt.write_bytes(statement())  # if this is cut short, it matches nothing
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
    """Return one line that names the input and says what went wrong with it."""
    if isinstance(error, CrfChunkError):
        cause = str(error)
    elif isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename or source}: {error.strerror}."
    else:
        cause = f"{type(error).__name__}: {error}"
    return " ".join((cause if str(source) in cause else f"{source}: {cause}").splitlines())


def _file_digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()
