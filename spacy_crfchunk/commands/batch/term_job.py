"""The job of `crfchunk terms`: find the mentions in each file, for this process to count."""

import io
from collections.abc import Iterable
from dataclasses import dataclass

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.batch.batches import BatchRunner, Identity, Sharing
from spacy_crfchunk.commands.batch.items import InputOptions
from spacy_crfchunk.commands.batch.job import Job
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.terms.mentions import marked_text, packed


class MentionRunner(BatchRunner):
    """A batch's result is its packed texts and mentions. The pipeline ends in `chunk_terms`."""

    def _result(self, docs: Iterable[tuple[Doc, Identity]]) -> bytes:
        return packed(
            [
                marked_text(doc, {key: value for key, value in place.items() if key != "meta"})
                for doc, place in docs
            ]
        )


@dataclass(frozen=True)
class TermJob(Job):
    """Writes each file's mentions to its output. Its result is its name, and the bytes if it has
    no output, as on a cluster, whose workers do not see this machine's temporary files.

    Attributes:
        options: How to read the inputs.
    """

    options: InputOptions

    def _new_runner(self, nlp: Language) -> MentionRunner:
        return MentionRunner(nlp, self.options)

    def _run_file(self, file: InputFile, sharing: Sharing | None) -> tuple[str, bytes | None]:
        with file.output.open("wb") if file.output else io.BytesIO() as output:
            self._runner.run_source(file.path, output.write, sharing, file.name)
            return file.name, output.getvalue() if isinstance(output, io.BytesIO) else None
