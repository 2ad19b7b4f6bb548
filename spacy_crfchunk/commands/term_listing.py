"""`crfchunk terms`: have the mentions found, then count them and write the list."""

import io
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.util import minibatch

from spacy_crfchunk.commands.batch.items import InputOptions, check_choice, is_typed
from spacy_crfchunk.commands.batch.outputs import InputFile, find_inputs
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline, whole_pipeline
from spacy_crfchunk.commands.batch.running import Progress, check_workers, no_progress, run_job
from spacy_crfchunk.commands.batch.term_job import MentionRunner, TermJob
from spacy_crfchunk.commands.batch.term_writers import TERM_FORMATS, TermReport
from spacy_crfchunk.commands.batch.worker_messages import Relay
from spacy_crfchunk.commands.utf8 import write_utf8
from spacy_crfchunk.corpus import ReadOptions
from spacy_crfchunk.corpus.sources import STDIN
from spacy_crfchunk.errors import CrfChunkError, SettingsError, logger, warn
from spacy_crfchunk.files import atomic_file, refuse_overwriting
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.tasks.components import component_names
from spacy_crfchunk.terms import DEFAULT_RANK, RANKS
from spacy_crfchunk.terms.mentions import MarkedText, unpacked
from spacy_crfchunk.terms.ranking import Ranking

_TOP_IN_A_TABLE, _TOP_OF_A_DOCUMENT = 20, 10
_QUOTATIONS_IN_A_PAGE = 5
# What lies beside the pages of a site or a project, and holds no prose.
_ASSETS = frozenset(
    """.avif .bmp .c .cpp .css .eot .eps .gif .go .h .ico .java .jpeg .jpg .js .map .mjs .mov .mp3
    .mp4 .ogg .otf .png .py .pyc .rs .scss .sh .svg .svgz .tif .tiff .toml .ts .ttf .wav .webm
    .webp .woff .woff2 .xpm .yaml .yml""".split()  # noqa: SIM905
)


@dataclass(frozen=True, kw_only=True)
class TermRun:
    """One run of `crfchunk terms`. Each field is the flag of that name, unless it says otherwise.

    Attributes:
        text: The text, if it was given in place of `inputs`.
        config: Those flags that are config keys of `chunk_terms`, if they were given.
        text_columns: The values of `--text-column`.
        progress: Shows how many of the inputs are done.
        report_error: Is told of each input that fails while the others go on.
    """

    text: str | None = None
    inputs: Sequence[str] = ()
    output: str | None = None
    output_format: str | None = None
    model: str | None = None
    lang: str | None = None
    rank: str = DEFAULT_RANK
    top: int | None = None
    per_document: bool = False
    config: Mapping[str, Any]
    unit: str = "auto"
    input_format: str | None = None
    text_columns: Sequence[str] = ()
    encoding: str | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress = no_progress
    report_error: Callable[[str], None] = logger.error

    def run(self) -> None:
        """Write the terms of every input that can be read, and then raise if any could not."""
        path = None if self.output in (None, "-") else Path(str(self.output))
        name, options = self._format(path), self._options()
        sources = {} if self.text is not None else self._sources(path)
        nlp = self._pipeline()
        if self.text is not None:
            mentions = MentionRunner(nlp, options).run_text(self.text)
            self._write(lambda: unpacked(io.BytesIO(mentions)), nlp, name, path)
            return
        with tempfile.TemporaryDirectory(prefix="crfchunk-") as folder:
            finished = self._find_mentions(nlp, options, sources, Path(folder))
            if finished:
                self._write(lambda: _texts_in(finished), nlp, name, path)
        if failed := len(sources) - len(finished):
            rest = f"The terms are those of the other {len(finished):,}." if finished else ""
            raise CrfChunkError(f"{failed:,} of {len(sources):,} inputs failed. {rest}".strip())

    def _format(self, path: Path | None) -> str:
        if path and path.is_dir():
            raise SettingsError(f"{path} is a folder, and the terms are one list. Name a file.")
        suffix = path.suffix[1:].lower() if path else ""
        name = self.output_format or (suffix if suffix in TERM_FORMATS else "table")
        check_choice("-f", name, list(TERM_FORMATS))
        if not self.output_format and suffix not in ("", "txt", name):
            warn(f"{path} will hold a plain table. -f chooses the format.")
        return name

    def _options(self) -> InputOptions:
        check_choice("--rank", self.rank, RANKS)
        check_workers(self.workers, self.scheduler)
        options = InputOptions(
            input_format=self.input_format,
            unit=self.unit,
            text_columns=tuple(self.text_columns),
            reading=ReadOptions(encoding=self.encoding),
        )
        if self.text is not None:
            options.check_text_argument(self.inputs)
        if self.scheduler is not None and STDIN in (self.inputs or [STDIN]):
            raise SettingsError("A cluster reads only files. Name them with -i.")
        return options

    def _sources(self, output: Path | None) -> dict[str, Path]:
        """Return each file's name and path. A folder's pictures, styles and code are left out."""
        found = find_inputs(self.inputs or [STDIN])
        sources = {
            name: Path(STDIN) if name == STDIN else path
            for name, path in found.items()
            if name in (self.inputs or [STDIN]) or path.suffix.lower() not in _ASSETS
        }
        if not sources:
            raise SettingsError("The input has only pictures, styles and code. Check the path.")
        if skipped := len(found) - len(sources):
            logger.info(f"Left out {skipped:,} of the files, as pictures, styles or code.")
        read = [sys.stdin if name == STDIN else path for name, path in sources.items()]
        refuse_overwriting(read, [output or sys.stdout])
        return sources

    def _pipeline(self) -> Language:
        unneeded = () if self.config.get("verbs") else ("chunk_parser",)
        nlp = whole_pipeline(self.model, self.lang, exclude=unneeded)
        own = component_names(nlp, "chunk_terms")
        if not (own or component_names(nlp, "crf_chunker")) and nlp.lang in LANGUAGES:
            nlp.add_pipe("crf_chunker")
        if self.config or not own:
            for name in own:
                nlp.remove_pipe(name)
            nlp.add_pipe("chunk_terms", config=dict(self.config))
        sample = nlp("a b")  # if it cannot run, say so before any input is read
        if not sample.has_annotation("LEMMA"):
            lacks = "lemmas" if sample.has_annotation("POS") else "lemmas or parts of speech"
            logger.info(
                f"The pipeline for {nlp.lang} has no {lacks}, so it counts forms: a singular and "
                "its plural are two terms. To count by lemmas, name a pipeline that has them "
                "with -m."
            )
        return nlp

    def _find_mentions(
        self, nlp: Language, options: InputOptions, sources: Mapping[str, Path], folder: Path
    ) -> list[Path]:
        """Return a file of mentions for each source that could be read, in the sources' order."""
        outputs = {name: folder / str(n) for n, name in enumerate(sources)}
        is_local = self.scheduler is None
        files = [InputFile(n, p, outputs[n] if is_local else None) for n, p in sources.items()]
        # Only this process can read standard input, so workers can at most share its batches.
        workers = None if STDIN in sources and (self.workers or 0) <= len(files) else self.workers
        is_here = is_local and workers is None
        job = TermJob(nlp if is_here else PackedPipeline.of(nlp, self.model), options)
        if any(map(is_typed, sources)):
            logger.info("Type or paste text. Ctrl-D ends.")
        finished, relay = set(), Relay()
        progress = no_progress if STDIN in sources else self.progress
        with closing(run_job(job, files, workers=workers, scheduler=self.scheduler)) as outcomes:
            for result, error, messages in progress(outcomes, len(files)):
                relay.repeat(messages)
                if error:
                    self.report_error(error)
                    continue
                name, mentions = result
                finished.add(name)
                if mentions is not None:
                    outputs[name].write_bytes(mentions)
        return [output for name, output in outputs.items() if name in finished]

    def _write(
        self, read: Callable[[], Iterator[MarkedText]], nlp: Language, name: str, path: Path | None
    ) -> None:
        ranking = Ranking(read, self.rank, _QUOTATIONS_IN_A_PAGE if name == "html" else 1)
        usual = _TOP_OF_A_DOCUMENT if self.per_document else _TOP_IN_A_TABLE
        top = usual if self.top is None and name == "table" else self.top or None
        lists = ranking.per_document(top) if self.per_document else [({}, ranking.overall(top))]
        title = ", ".join(name for name in self.inputs[:3] if name != STDIN) or "the text"
        title += " and more" * (len(self.inputs) > 3)
        report = TermReport(lists, self.per_document, title, str(nlp.lang))
        with atomic_file(path) if path else nullcontext(sys.stdout.buffer) as output:
            for parts in minibatch(TERM_FORMATS[name](report), size=1000):
                write_utf8(output, "".join(parts))


def _texts_in(paths: Sequence[Path]) -> Iterator[MarkedText]:
    for path in paths:
        with path.open("rb") as file:
            yield from unpacked(file)
