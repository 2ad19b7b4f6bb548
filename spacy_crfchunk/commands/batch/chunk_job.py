"""The job of `crfchunk chunk`: an output for each file, with a receipt that shows it finished."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from spacy.language import Language

from spacy_crfchunk.commands.batch.batches import Sharing
from spacy_crfchunk.commands.batch.items import ChunkOptions
from spacy_crfchunk.commands.batch.job import Job
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline
from spacy_crfchunk.commands.batch.streaming import Streamer
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.files import atomic_file

_RECEIPTS = ".crfchunk"  # a folder beside the outputs


@dataclass(frozen=True)
class ChunkJob(Job):
    """Chunks files. A file's result is False if its output was up to date, and otherwise True.

    Attributes:
        options: How to read the inputs, and what to write.
        force: Whether outputs that are up to date are made again.
    """

    pipeline: PackedPipeline
    options: ChunkOptions
    force: bool = False

    def _new_runner(self, nlp: Language) -> Streamer:
        return Streamer(nlp, self.options)

    def _run_file(self, file: InputFile, sharing: Sharing | None) -> bool:
        name, source, output = file
        assert output is not None
        if source.exists() and not (source.is_file() or source.is_dir()):
            raise CorpusError(f"{source} can be read only once. Chunk it alone, to a file.")
        receipt = output.parent / _RECEIPTS / output.name
        origin = f"job {self._digest}\ninput {name!a} {_file_digest(source)}\n"

        def statement() -> bytes:
            return f"{origin}output {_file_digest(output)}\n".encode()

        with suppress(OSError):
            if not self.force and receipt.read_bytes() == statement():
                return False
        with atomic_file(output) as stream, self._runner.page(stream, source.name) as write:
            self._runner.run_source(source, write, sharing, name)
        receipt.parent.mkdir(exist_ok=True)
        receipt.write_bytes(statement())  # if this is cut short, it matches nothing
        return True

    @cached_property
    def _digest(self) -> str:
        settings = repr((self.version, self.options, self.pipeline.config))
        return hashlib.sha256(settings.encode() + self.pipeline.data).hexdigest()


def _file_digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()
