"""`crfchunk chunk`."""

from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import (
    INPUT,
    MANY_FILES,
    READING,
    PretrainedOption,
    option,
    with_flags,
)
from spacy_crfchunk.cli.messages import say_error, shows_colour
from spacy_crfchunk.cli.texts import ModelOption, ShownTypesOption, TextLangOption, text_argument
from spacy_crfchunk.commands.batch.prose import UNITS
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import FORMATS
from spacy_crfchunk.corpus.sources import STDIN


@with_flags(reading={name: READING[name] for name in ("encoding", "columns")})
def chunk(
    reading: dict[str, Any],
    text: Annotated[
        str | None,
        typer.Argument(metavar="TEXT", help="The text. Without it, -i or standard input is read."),
    ] = None,
    inputs: Annotated[
        list[str] | None,
        option(
            "A file or folder, of text or corpora. Repeatable.", "-i", "--input", metavar="PATH"
        ),
    ] = None,
    output: Annotated[
        str | None,
        option("A file, or a folder for one file per input.", "-o", "--output", metavar="PATH"),
    ] = None,
    output_format: Annotated[
        str | None,
        option(
            "What to write. Default: by the output's suffix, or else brackets.",
            *("-f", "--format"),
            metavar="|".join(OUTPUT_FORMATS),
        ),
    ] = None,
    lang: TextLangOption = None,
    model: ModelOption = None,
    pretrained: PretrainedOption = None,
    types: ShownTypesOption = None,
    scores: Annotated[bool, option("Give each chunk's probability.", "--scores")] = False,
    threshold: Annotated[
        float | None, option("Leave out chunks less probable than this.", metavar="P")
    ] = None,
    unit: Annotated[
        str,
        option(
            "What one text is. Default: auto, which ends one at a blank line or at a line that "
            "ends a sentence.",
            metavar="|".join(UNITS),
            under=INPUT,
        ),
    ] = "auto",
    input_format: Annotated[
        str | None,
        option(
            f"One of text, {', '.join(FORMATS)}. Default: detected.", metavar="NAME", under=INPUT
        ),
    ] = None,
    workers: Annotated[
        int | None,
        option(
            "Share the files, or one large file, among this many processes.",
            min=1,
            metavar="N",
            under=MANY_FILES,
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        option(
            "Share the files among a Dask cluster's workers.", metavar="ADDRESS", under=MANY_FILES
        ),
    ] = None,
    force: Annotated[
        bool, option("Make finished outputs in a folder again.", "--force", under=MANY_FILES)
    ] = False,
) -> None:
    """Find the chunks in a text, in files or in standard input.

    \b
    Examples:
      crfchunk chunk "The new bridge opened on a rainy morning."
      crfchunk chunk --lang de -i bericht.txt -o bericht.html
      crfchunk chunk -i articles -o chunked -f jsonl --workers 4
    """
    from spacy_crfchunk.commands.chunking import ChunkRun

    ChunkRun(
        text=None if text is None or text == STDIN else text_argument(text),
        inputs=inputs or (),
        output=output,
        output_format=output_format,
        model=model,
        lang=lang,
        pretrained=pretrained,
        types=types,
        scores=scores,
        threshold=threshold,
        unit=unit,
        input_format=input_format,
        reading=reading,
        workers=workers,
        scheduler=scheduler,
        force=force,
        colour=shows_colour(),
        report_error=say_error,
    ).run()
