"""`crfchunk chunk`."""

from typing import Annotated, Any

from spacy_crfchunk.cli.flags import (
    MANY_FILES,
    READING,
    PretrainedOption,
    option,
    with_flags,
)
from spacy_crfchunk.cli.messages import say_error, shows_colour
from spacy_crfchunk.cli.texts import (
    InputFormatOption,
    InputsOption,
    ModelOption,
    SchedulerOption,
    ShownTypesOption,
    TextArgument,
    TextColumnsOption,
    TextLangOption,
    UnitOption,
    WorkersOption,
    text_argument,
    with_progress_bar,
)
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus.sources import STDIN


@with_flags(reading={name: READING[name] for name in ("encoding", "columns")})
def chunk(
    reading: dict[str, Any],
    text: TextArgument = None,
    inputs: InputsOption = None,
    output: Annotated[
        str | None,
        option("A file, or a folder for one file per input.", "-o", "--output", metavar="PATH"),
    ] = None,
    output_format: Annotated[
        str | None,
        option(
            f"One of {', '.join(OUTPUT_FORMATS)}. Default: by the output's suffix, or else "
            "brackets.",
            *("-f", "--format"),
            metavar="NAME",
        ),
    ] = None,
    lang: TextLangOption = None,
    model: ModelOption = None,
    pretrained: PretrainedOption = None,
    types: ShownTypesOption = None,
    scores: Annotated[bool, option("Give each chunk's probability.", "--scores")] = False,
    roles: Annotated[
        bool, option("Give each chunk's relation, and the word that it depends on.", "--roles")
    ] = False,
    threshold: Annotated[
        float | None, option("Leave out chunks less probable than this.", metavar="P")
    ] = None,
    least_sure: Annotated[
        int | None,
        option(
            "Write only the N sentences whose chunks are least sure, for correcting.",
            min=1,
            metavar="N",
        ),
    ] = None,
    unit: UnitOption = "auto",
    input_format: InputFormatOption = None,
    text_columns: TextColumnsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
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
        roles=roles,
        threshold=threshold,
        least_sure=least_sure,
        unit=unit,
        input_format=input_format,
        text_columns=text_columns or (),
        reading=reading,
        workers=workers,
        scheduler=scheduler,
        force=force,
        colour=shows_colour(),
        progress=with_progress_bar,
        report_error=say_error,
    ).run()
