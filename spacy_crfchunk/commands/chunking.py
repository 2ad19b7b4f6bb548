"""`crfchunk chunk`: decide where the output goes and who does the work, and have it done."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spacy.language import Language

from spacy_crfchunk.commands.batch.items import ChunkOptions, is_typed
from spacy_crfchunk.commands.batch.job import Job
from spacy_crfchunk.commands.batch.outputs import list_inputs, plan
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline, labels_for, open_pipeline
from spacy_crfchunk.commands.batch.processes import BatchPool
from spacy_crfchunk.commands.batch.remarks import Relay
from spacy_crfchunk.commands.batch.running import run_job
from spacy_crfchunk.commands.batch.streaming import Streamer
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import FORMATS, ReadOptions
from spacy_crfchunk.corpus.detection import TEXT
from spacy_crfchunk.corpus.sources import STDIN, is_folder, source_name
from spacy_crfchunk.errors import CorpusError, CrfChunkError, SettingsError, logger, warn
from spacy_crfchunk.files import atomic_file, refuse_overwriting

# An output with such a name would be taken for something that it is not.
_MISLEADING_SUFFIXES = (".spacy", ".json", ".gz", ".conllu", ".csv", ".tsv", ".xml", ".htm")
_FORMAT_SUFFIXES = tuple(f".{name}" for name in OUTPUT_FORMATS)


@dataclass(frozen=True, kw_only=True)
class ChunkRun:
    """One run of `crfchunk chunk`. Each field is the flag of that name, unless it says otherwise.

    Attributes:
        text: The text to chunk, if it was given in place of `inputs`.
        reading: The flags for reading a corpus, as fields of `ReadOptions`.
        colour: Whether standard output is a terminal that may show colour.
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
    threshold: float | None = None
    unit: str = "auto"
    input_format: str | None = None
    reading: Mapping[str, Any]
    workers: int | None = None
    scheduler: str | None = None
    force: bool = False
    colour: bool = False
    report_error: Callable[[str], None] = logger.error

    def __post_init__(self) -> None:
        if self.text is not None and self.inputs:
            raise SettingsError("Give a TEXT or -i, not both. Repeat -i before each file.")
        if self.input_format not in (None, TEXT, *FORMATS):
            raise SettingsError(
                f"--input-format cannot be {self.input_format!r}. Use {TEXT}, {', '.join(FORMATS)}."
            )
        is_corpus = self.input_format not in (None, TEXT) or "columns" in self.reading
        if self.text is not None and is_corpus:
            raise SettingsError(
                "TEXT is always prose. Give a corpus with -i, or on standard input."
            )
        if self.workers and self.scheduler is not None:
            raise SettingsError(
                "Give --workers or --scheduler, not both: a cluster has its own workers."
            )

    def run(self) -> None:
        """Write the chunks to standard output, to one file, or to a folder of files."""
        inputs = [] if self.text is not None else list(self.inputs) or [STDIN]
        path = None if self.output in (None, "-") else Path(str(self.output))
        options = self._options(path)
        if path and self._is_for_a_folder(path, inputs):
            self._to_folder(inputs, path, options)
        elif self.scheduler is not None:
            raise SettingsError("--scheduler writes a file for each input. Give -i and -o DIR.")
        else:
            colour = self.colour and path is None and options.format == "brackets"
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
        is_text = self.input_format == TEXT
        return ChunkOptions(
            format=name or (suffix[1:] if suffix in _FORMAT_SUFFIXES else "brackets"),
            types=self.types,
            scores=self.scores,
            threshold=self.threshold,
            unit=self.unit,
            is_text=is_text,
            reading=ReadOptions(format=None if is_text else self.input_format, **self.reading),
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
        return len(inputs) > 1 or any(map(is_folder, inputs)) or (is_shared and is_named)

    def _pipeline(self, options: ChunkOptions) -> Language:
        keep_tags = OUTPUT_FORMATS[options.format].shows_tags
        nlp = open_pipeline(self.model, self.lang, self.types, self.pretrained, keep_tags=keep_tags)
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
                pool = BatchPool(Job(PackedPipeline.of(nlp, self.model), options), self.workers)
                sharing = stack.enter_context(closing(pool)).writing
            streamer = Streamer(nlp, options)
            output = stack.enter_context(atomic_file(path)) if path else sys.stdout.buffer
            with streamer.page(output, title):
                if self.text is not None:
                    streamer.write_text(self.text, output)
                for source in sources:
                    if len(sources) > 1:
                        streamer.write_heading(source_name(source), output)
                    try:
                        streamer.write_source(source, output, sharing)
                    except CorpusError as error:
                        if len(sources) == 1:
                            raise
                        failures += 1
                        self.report_error(str(error))
            if failures:
                effect = f", so {path} was not written" if path else ""
                raise CrfChunkError(f"{failures} of {len(sources)} inputs failed{effect}.")

    def _to_folder(self, inputs: list[str], folder: Path, options: ChunkOptions) -> None:
        pairs = plan(inputs, folder, options.format)
        job = Job(PackedPipeline.of(self._pipeline(options), self.model), options, self.force)
        counts: Counter[str] = Counter()
        relay = Relay()
        with closing(
            run_job(job, pairs, workers=self.workers, scheduler=self.scheduler)
        ) as outcomes:
            for _, error, skipped, remarks in outcomes:
                relay.repeat(remarks)
                if error:
                    self.report_error(error)
                counts["failed" if error else "skipped" if skipped else "written"] += 1
        summary = f"{counts['written']:,} written, {counts['skipped']:,} already finished"
        if counts["failed"]:
            raise CrfChunkError(f"{counts['failed']:,} of {len(pairs):,} inputs failed; {summary}.")
        logger.info(f"{summary}{' (--force makes them again)' if counts['skipped'] else ''}.")
