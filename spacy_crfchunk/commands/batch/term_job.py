"""The job of `crfchunk terms`: find the mentions in each file, for this process to count."""

import io
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.batch.batches import BatchRunner, Identity, Sharing
from spacy_crfchunk.commands.batch.items import InputOptions
from spacy_crfchunk.commands.batch.job import Job
from spacy_crfchunk.commands.batch.outputs import InputFile
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.documents.markup import without_html
from spacy_crfchunk.terms.mentions import marked_text, packed

_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


class MentionRunner(BatchRunner):
    """A batch's result is its packed texts and mentions. The pipeline ends in `chunk_terms`."""

    def _docs(self, content: str | Sentence) -> Iterable[Doc]:
        """No offsets are written, so a text may lose what would spoil its terms."""
        if not isinstance(content, str):
            return super()._docs(content)
        texts = without_html(unicodedata.normalize("NFC", _COLOUR_CODE.sub("", content)))
        docs_of = super()._docs
        return [doc for text in texts for doc in docs_of(text)]

    def _result(self, docs: Iterable[tuple[Doc, Identity]]) -> bytes:
        return packed(
            [
                marked_text(doc, {key: value for key, value in place.items() if key != "meta"})
                for doc, place in docs
            ]
        )


@dataclass(frozen=True)
class TermJob(Job):
    """Writes each file's mentions to its output, and returns its name and None.

    A cluster's workers do not see this machine's temporary files. There a file has no output, and
    the bytes are returned in place of None.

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
