"""What `chunk`, `terms` and `explain` share: their inputs, and the choice of a pipeline."""

import os
import sys
from collections.abc import Iterable
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import INPUT, MANY_FILES, option
from spacy_crfchunk.commands.batch.prose import UNITS
from spacy_crfchunk.corpus import FORMATS
from spacy_crfchunk.documents import DOCUMENT_FORMATS
from spacy_crfchunk.errors import CorpusError, warn

TextArgument = Annotated[
    str | None,
    typer.Argument(metavar="TEXT", help="The text. Without it, -i or standard input is read."),
]
InputsOption = Annotated[
    list[str] | None,
    option(
        "A file or folder: of text, HTML, Markdown, PDF, .docx, CSV, JSON Lines or corpora. "
        "Repeatable.",
        *("-i", "--input"),
        metavar="PATH",
    ),
]
UnitOption = Annotated[
    str,
    option(
        "What one text is in plain prose. Default: auto, which ends one at a blank line or at a "
        "line that ends a sentence.",
        metavar="|".join(UNITS),
        under=INPUT,
    ),
]
InputFormatOption = Annotated[
    str | None,
    option(
        f"One of text, {', '.join(DOCUMENT_FORMATS + FORMATS)}. Default: detected.",
        metavar="NAME",
        under=INPUT,
    ),
]
TextColumnsOption = Annotated[
    list[str] | None,
    option(
        "The column of CSV or TSV, or the field of JSON Lines, that holds the text. Repeatable. "
        "Default: the only one that can be meant.",
        "--text-column",
        metavar="NAME",
        under=INPUT,
    ),
]
WorkersOption = Annotated[
    int | None,
    option(
        "Share the files, or one large file, among this many processes.",
        min=1,
        metavar="N",
        under=MANY_FILES,
    ),
]
SchedulerOption = Annotated[
    str | None,
    option("Share the files among a Dask cluster's workers.", metavar="ADDRESS", under=MANY_FILES),
]
TextLangOption = Annotated[
    str | None,
    option(
        "The text's language, such as ru, which chooses the model. Default: en.",
        "--lang",
        metavar="CODE",
    ),
]
ModelOption = Annotated[
    str | None,
    option(
        "A pipeline's folder or package. One that has no chunker gets the bundled one. "
        "Default: a blank pipeline.",
        *("-m", "--model"),
        metavar="PIPELINE",
    ),
]
ShownTypesOption = Annotated[
    str | None,
    option(
        "The chunk types to show, such as NP,VP, or all. Default: NP for a bundled model, and "
        "otherwise all.",
        "--types",
        metavar="TYPES",
    ),
]


def with_progress_bar(steps: Iterable[Any], total: int) -> Iterable[Any]:
    """Yield a step for each of `total` inputs, and show a bar if standard error is a terminal."""
    if not total or not sys.stderr.isatty():
        yield from steps
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    console = Console(stderr=True)
    with progress.Progress(
        "files", *columns, console=console, transient=True, redirect_stdout=False
    ) as bar:
        yield from bar.track(steps, total)


def text_argument(text: str) -> str:
    """Return TEXT as UTF-8 spells it, whatever the locale, and warn if it is a file's name.

    Python keeps bytes that the locale cannot decode as surrogates, which spaCy cannot hash.
    """
    if os.path.isfile(text):  # noqa: PTH113 (Path.is_file raises if the text is a long one)
        warn(
            f"{text} was read as a text, not as a file's name. `crfchunk chunk -i` and "
            "`crfchunk terms -i` read files."
        )
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        raise CorpusError(
            "TEXT is not valid UTF-8. Convert it, or give it to `crfchunk chunk` in a file, "
            "with --encoding."
        ) from None
