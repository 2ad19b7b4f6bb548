"""`crfchunk chunk`: decide where the output goes and who does the work, and have it done."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spacy.language import Language

from spacy_crfchunk.commands.batch.chunk_job import ChunkJob
from spacy_crfchunk.commands.batch.items import ChunkOptions, is_typed
from spacy_crfchunk.commands.batch.outputs import list_inputs, plan
from spacy_crfchunk.commands.batch.pipelines import (
    PackedPipeline,
    labels_for,
    open_pipeline,
    parsing_pipeline,
)
from spacy_crfchunk.commands.batch.processes import BatchPool
from spacy_crfchunk.commands.batch.running import Progress, check_workers, no_progress, run_job
from spacy_crfchunk.commands.batch.streaming import Streamer
from spacy_crfchunk.commands.batch.worker_messages import Relay
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import ReadOptions
from spacy_crfchunk.corpus.sources import STDIN, is_folder, source_name
from spacy_crfchunk.errors import CorpusError, CrfChunkError, SettingsError, logger, warn
from spacy_crfchunk.files import atomic_file, refuse_overwriting
from spacy_crfchunk.kernels.jit import interpreting

# An output with such a name would be taken for something that it is not.
_MISLEADING_SUFFIXES = (".spacy", ".json", ".gz", ".csv", ".tsv", ".xml", ".htm")
_FORMAT_SUFFIXES = tuple(f".{name}" for name in OUTPUT_FORMATS)
_SHORT_TEXT = 500  # characters, which a bundled model chunks before numba could be imported


@dataclass(frozen=True, kw_only=True)
class ChunkRun:
    """One run of `crfchunk chunk`. Each field is the flag of that name, unless it says otherwise.

    Attributes:
        text: The text to chunk, if it was given in place of `inputs`.
        reading: The flags for reading a corpus, as fields of `ReadOptions`.
        colour: Whether standard output is a terminal that may show colour.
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
    pretrained: str | None = None
    types: str | None = None
    scores: bool = False
    roles: bool = False
    threshold: float | None = None
    least_sure: int | None = None
    unit: str = "auto"
    input_format: str | None = None
    text_columns: Sequence[str] = ()
    reading: Mapping[str, Any]
    workers: int | None = None
    scheduler: str | None = None
    force: bool = False
    colour: bool = False
    progress: Progress = no_progress
    report_error: Callable[[str], None] = logger.error

    def run(self) -> None:
        """Write the chunks to standard output, to one file, or to a folder of files."""
        inputs = [] if self.text is not None else list(self.inputs) or [STDIN]
        path = None if self.output in (None, "-") else Path(str(self.output))
        options = self._options(path)
        check_workers(self.workers, self.scheduler)
        if self.text is not None:
            options.check_text_argument(self.inputs)
        if path and self._is_for_a_folder(path, inputs):
            self._to_folder(inputs, path, options)
        elif self.scheduler is not None:
            raise SettingsError("--scheduler writes a file for each input. Give -i and -o DIR.")
        else:
            colour = self.colour and path is None and options.format == "brackets"
            is_short = self.text is not None and len(self.text) <= _SHORT_TEXT and not self.model
            with interpreting() if is_short else nullcontext():
                self._to_stream(list_inputs(inputs), path, replace(options, colour=colour))

    def _options(self, path: Path | None) -> ChunkOptions:
        name, suffix = self.output_format, path.suffix if path else ""
        if (
            path
            and not path.is_dir()
            and suffix in _MISLEADING_SUFFIXES
            and (not name or suffix == ".gz")
        ):
            warn(f"{path} will hold plain {name or 'brackets'}. -f chooses the format.")
        return ChunkOptions(
            format=name or (suffix[1:] if suffix in _FORMAT_SUFFIXES else "brackets"),
            types=self.types,
            scores=self.scores,
            roles=self.roles,
            threshold=self.threshold,
            least_sure=self.least_sure,
            unit=self.unit,
            input_format=self.input_format,
            text_columns=tuple(self.text_columns),
            reading=ReadOptions(**self.reading),
        )

    def _is_for_a_folder(self, path: Path, inputs: list[str]) -> bool:
        """Tell whether -o names a folder. If its name leaves that open, the other flags decide."""
        if path.is_dir() or str(self.output).endswith(("/", os.sep)):
            if not inputs:
                raise SettingsError(
                    f"{self.output} is a folder, and TEXT has no name. Name a file with -o."
                )
            return True
        if path.suffix in (".txt", *_FORMAT_SUFFIXES, *_MISLEADING_SUFFIXES):
            return False
        is_shared = bool(self.workers) or self.scheduler is not None
        is_named = inputs not in ([], [STDIN])
        are_many = len(inputs) > 1 or any(map(is_folder, inputs))
        return not self.least_sure and (are_many or (is_shared and is_named))

    def _pipeline(self, options: ChunkOptions) -> Language:
        choice = self.model, self.lang, self.types, self.pretrained
        if options.needs_parse:
            nlp = parsing_pipeline(*choice, must_parse=self.roles)
        else:
            nlp = open_pipeline(*choice, keep_tags=OUTPUT_FORMATS[options.format].shows_tags)
        labels_for(nlp, self.types)  # refuse wrong types once, and not for each file
        return nlp

    def _to_stream(self, sources: list[str], path: Path | None, options: ChunkOptions) -> None:
        read = [sys.stdin if source == STDIN else Path(source) for source in sources]
        refuse_overwriting(read, [path or sys.stdout])
        nlp, sharing, failures = self._pipeline(options), None, 0
        title = Path(sources[0]).name if len(sources) == 1 and sources != [STDIN] else "Chunks"
        with ExitStack() as stack:
            if any(map(is_typed, sources)):
                logger.info("Type or paste text. Ctrl-D ends.")
            elif self.workers and sources:
                pool = BatchPool(
                    ChunkJob(PackedPipeline.of(nlp, self.model), options), self.workers
                )
                sharing = stack.enter_context(closing(pool)).sharing
            streamer = Streamer(nlp, options)
            output = stack.enter_context(atomic_file(path)) if path else sys.stdout.buffer
            # A bar would be drawn through the chunks on a terminal, or through typing.
            is_clear = (path or not sys.stdout.isatty()) and STDIN not in sources
            progress = self.progress if is_clear else no_progress
            with streamer.page(output, title) as write:
                if self.text is not None:
                    write(streamer.run_text(self.text))
                for source in progress(sources, len(sources)):
                    if len(sources) > 1:
                        streamer.write_heading(source_name(source), output)
                    try:
                        streamer.run_source(source, write, sharing)
                    except CorpusError as error:
                        if len(sources) == 1:
                            raise
                        failures += 1
                        self.report_error(str(error))
            if failures:
                effect = f", so {path} was not written" if path else ""
                raise CrfChunkError(f"{failures} of {len(sources)} inputs failed{effect}.")

    def _to_folder(self, inputs: list[str], folder: Path, options: ChunkOptions) -> None:
        if options.least_sure:
            raise SettingsError("--least-sure picks among all the inputs. Name a file with -o.")
        files = plan(inputs, folder, OUTPUT_FORMATS[options.format].suffix or options.format)
        job = ChunkJob(PackedPipeline.of(self._pipeline(options), self.model), options, self.force)
        counts: Counter[str] = Counter()
        relay = Relay()
        with closing(
            run_job(job, files, workers=self.workers, scheduler=self.scheduler)
        ) as outcomes:
            for is_written, error, messages in self.progress(outcomes, len(files)):
                relay.repeat(messages)
                if error:
                    self.report_error(error)
                counts["failed" if error else "written" if is_written else "skipped"] += 1
        summary = f"{counts['written']:,} written, {counts['skipped']:,} already finished"
        if counts["failed"]:
            raise CrfChunkError(f"{counts['failed']:,} of {len(files):,} inputs failed; {summary}.")
        logger.info(f"{summary}{' (--force makes them again)' if counts['skipped'] else ''}.")
