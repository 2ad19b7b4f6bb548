"""`crfchunk chunk`."""

import os
import sys
from collections import Counter
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, with_flags
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.cli.texts import ModelFlag, TypesFlag, text_argument
from spacy_crfchunk.commands.batch.job import Job
from spacy_crfchunk.commands.batch.outputs import Task, list_inputs, plan
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline, labels_for, open_pipeline
from spacy_crfchunk.commands.batch.prose import UNITS
from spacy_crfchunk.commands.batch.running import run_job
from spacy_crfchunk.commands.batch.streaming import Options, Streamer
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import FORMATS, ReadOptions
from spacy_crfchunk.corpus.detection import TEXT
from spacy_crfchunk.corpus.sources import STDIN, is_folder, source_name
from spacy_crfchunk.errors import CorpusError, CrfChunkError, SettingsError, warn
from spacy_crfchunk.files import atomic_file, refuse_overwriting

_INPUT_FORMATS = (TEXT, *FORMATS)
_MISLEADING_SUFFIXES = (".spacy", ".json", ".gz", ".conllu", ".csv", ".tsv", ".xml", ".htm")


def _option(about: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=about, show_default=False, **more)


@with_flags(reading={name: READING[name] for name in ("encoding", "columns")})
def chunk(
    reading: dict[str, Any],
    text: Annotated[
        str | None, typer.Argument(metavar="TEXT", help="Default: -i, or standard input.")
    ] = None,
    inputs: Annotated[
        list[str] | None,
        _option(
            "A file or folder, of text or corpora. Repeatable.", "-i", "--input", metavar="PATH"
        ),
    ] = None,
    model: ModelFlag = None,
    output_format: Annotated[
        str | None,
        _option(
            "Default: the output's suffix, or brackets.",
            *("-f", "--format"),
            metavar="|".join(OUTPUT_FORMATS),
        ),
    ] = None,
    output: Annotated[
        str | None,
        _option("A file, or a folder for one file per input.", "-o", "--output", metavar="PATH"),
    ] = None,
    types: TypesFlag = None,
    scores: Annotated[bool, _option("Give each chunk's probability.", "--scores")] = False,
    threshold: Annotated[float | None, _option("Leave out chunks less probable than this.")] = None,
    unit: Annotated[
        str,
        _option(
            "What one text is. Default: auto, which ends one at a blank line or at a line that "
            "ends a sentence.",
            metavar="|".join(UNITS),
        ),
    ] = "auto",
    lang: Annotated[str | None, _option("The language, without -m. Default: en.")] = None,
    workers: Annotated[
        int | None, _option("Share the files among this many processes.", min=1, metavar="N")
    ] = None,
    scheduler: Annotated[
        str | None, _option("Share the files among a Dask cluster's workers.", metavar="ADDRESS")
    ] = None,
    force: Annotated[bool, _option("Make finished outputs in a folder again.", "--force")] = False,
    input_format: Annotated[
        str | None, _option(f"One of {', '.join(_INPUT_FORMATS)}. Default: detected.")
    ] = None,
) -> None:
    """Chunk a text, files or standard input."""
    if text is not None and inputs:
        raise SettingsError("Give a TEXT or -i, not both. Repeat -i before each file.")
    if input_format not in (None, *_INPUT_FORMATS):
        raise SettingsError(
            f"--input-format cannot be {input_format!r}. Use {', '.join(_INPUT_FORMATS)}."
        )
    if text not in (None, STDIN) and (input_format not in (None, TEXT) or "columns" in reading):
        raise SettingsError("TEXT is always prose. Give a corpus with -i, or on standard input.")
    if workers and scheduler is not None:
        raise SettingsError(
            "Give --workers or --scheduler, not both: a cluster has its own workers."
        )
    text = None if text in (None, STDIN) else text_argument(str(text))
    inputs = [] if text is not None else inputs or [STDIN]
    path = None if output in (None, "-") else Path(str(output))
    named_format = path.suffix[1:] if path and path.suffix[1:] in OUTPUT_FORMATS else None
    suffix = path.suffix if path and not path.is_dir() else ""
    if suffix in _MISLEADING_SUFFIXES and not (output_format and suffix != ".gz"):
        warn(f"{path} will hold plain {output_format or 'brackets'}. -f chooses the format.")
    options = Options(
        format=output_format or named_format or "brackets",
        types=types,
        scores=scores,
        threshold=threshold,
        unit=unit,
        is_text=input_format == TEXT,
        reading=ReadOptions(format=None if input_format == TEXT else input_format, **reading),
    )

    is_many = len(inputs) > 1 or any(map(is_folder, inputs))
    is_shared = bool(workers) or scheduler is not None
    names_folder = bool(path and (path.is_dir() or str(output).endswith(("/", os.sep))))
    names_file = bool(named_format) or suffix in (".txt", *_MISLEADING_SUFFIXES)
    if path and inputs and (names_folder or ((is_many or is_shared) and not names_file)):
        tasks = plan(inputs, path, options.format)
        nlp = open_pipeline(model, lang, types)
        labels_for(nlp, types)  # refuse wrong types once, not for each file
        _to_folder(Job(PackedPipeline.of(nlp), options, force), tasks, workers, scheduler)
    elif is_shared:
        raise SettingsError("--workers and --scheduler write a file per input. Give -i and -o DIR.")
    elif names_folder:
        raise SettingsError(f"{output} is a folder, and TEXT has no name. Name a file with -o.")
    else:
        sources = list_inputs(inputs)
        read = [sys.stdin if source == STDIN else Path(source) for source in sources]
        refuse_overwriting(read, [path or sys.stdout])
        _to_stream(Streamer(open_pipeline(model, lang, types), options), text, sources, path)


def _to_stream(streamer: Streamer, text: str | None, sources: list[str], path: Path | None) -> None:
    title = Path(sources[0]).name if len(sources) == 1 and sources != [STDIN] else "Chunks"
    if sources == [STDIN] and sys.stdin.isatty():
        say("Type or paste text. Ctrl-D ends.")
    failures = 0
    with atomic_file(path) if path else nullcontext(sys.stdout.buffer) as output:
        with streamer.page(output, title):
            if text is not None:
                streamer.write_text(text, output)
            for source in sources:
                if len(sources) > 1:
                    streamer.write_heading(source_name(source), output)
                try:
                    streamer.write_source(source, output)
                except CorpusError as error:
                    if len(sources) == 1:
                        raise
                    failures += 1
                    say(f"error: {error}")
        if failures:
            effect = f", so {path} was not written" if path else ""
            raise CrfChunkError(f"{failures} of {len(sources)} inputs failed{effect}.")


def _to_folder(job: Job, tasks: list[Task], workers: int | None, scheduler: str | None) -> None:
    counts: Counter[str] = Counter()
    with closing(run_job(job, tasks, workers=workers, scheduler=scheduler)) as outcomes:
        for outcome in outcomes:
            for message in outcome.warnings:
                warn(message)
            if outcome.error:
                say(f"error: {outcome.error}")
            counts["failed" if outcome.error else "skipped" if outcome.skipped else "written"] += 1
    summary = f"{counts['written']:,} written, {counts['skipped']:,} already finished"
    if counts["failed"]:
        raise CrfChunkError(f"{counts['failed']:,} of {len(tasks):,} inputs failed; {summary}.")
    say(f"{summary}{' (--force makes them again)' if counts['skipped'] else ''}.")
