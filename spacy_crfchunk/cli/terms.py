"""`crfchunk terms`."""

from typing import Annotated, Any

from spacy_crfchunk.cli.flags import READING, TERMS, option, with_flags
from spacy_crfchunk.cli.messages import say_error
from spacy_crfchunk.cli.texts import (
    InputFormatOption,
    InputsOption,
    SchedulerOption,
    TextArgument,
    TextColumnsOption,
    TextLangOption,
    UnitOption,
    WorkersOption,
    text_argument,
    with_progress_bar,
)
from spacy_crfchunk.commands.batch.term_writers import TERM_FORMATS
from spacy_crfchunk.corpus.sources import STDIN
from spacy_crfchunk.terms import DEFAULT_RANK, RANKS


@with_flags(reading={"encoding": READING["encoding"]})
def terms(
    reading: dict[str, Any],
    text: TextArgument = None,
    inputs: InputsOption = None,
    output: Annotated[
        str | None, option("The file to write.", "-o", "--output", metavar="PATH")
    ] = None,
    output_format: Annotated[
        str | None,
        option(
            "What to write. Default: by the output's suffix, or else table.",
            *("-f", "--format"),
            metavar="|".join(TERM_FORMATS),
        ),
    ] = None,
    lang: TextLangOption = None,
    model: Annotated[
        str | None,
        option(
            "A pipeline's folder or package. Default: the language's bundled one.",
            *("-m", "--model"),
            metavar="PIPELINE",
        ),
    ] = None,
    rank: Annotated[
        str, option(f"How to score a term. Default: {DEFAULT_RANK}.", metavar="|".join(RANKS))
    ] = DEFAULT_RANK,
    top: Annotated[
        int | None,
        option(
            "How many terms to write, or 0 for all. Default: all, but a table has 20, or 10 for "
            "each document.",
            min=0,
            metavar="N",
        ),
    ] = None,
    per_document: Annotated[
        bool, option("Rank the terms of each file, or each row, apart.", "--per-document")
    ] = False,
    join_of: Annotated[
        bool, option('Make one term of "rate of change".', "--join-of", under=TERMS)
    ] = False,
    nested: Annotated[
        bool, option("Add the shorter terms inside each long one.", "--nested", under=TERMS)
    ] = False,
    verbs: Annotated[
        bool, option('Add verbs with their objects, as "replace filter".', "--verbs", under=TERMS)
    ] = False,
    patterns: Annotated[
        list[str] | None,
        option(
            'Take the matches of a pattern such as "ADJ* NOUN+" in place of chunks. Repeatable.',
            "--pattern",
            metavar="PATTERN",
            under=TERMS,
        ),
    ] = None,
    unit: UnitOption = "auto",
    input_format: InputFormatOption = None,
    text_columns: TextColumnsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Count and rank the terms of a text, or of documents.

    \b
    Examples:
      crfchunk terms "Heat pumps are quiet. I like my heat pump."
      crfchunk terms -i articles -o terms.html
      crfchunk terms -i articles --per-document --top 5 -f csv
    """
    from spacy_crfchunk.commands.term_listing import TermRun

    config = {"join_of": join_of, "nested": nested, "verbs": verbs, "patterns": patterns}
    TermRun(
        text=None if text is None or text == STDIN else text_argument(text),
        inputs=inputs or (),
        output=output,
        output_format=output_format,
        model=model,
        lang=lang,
        rank=rank,
        top=top,
        per_document=per_document,
        config={key: value for key, value in config.items() if value},
        unit=unit,
        input_format=input_format,
        text_columns=text_columns or (),
        encoding=reading.get("encoding"),
        workers=workers,
        scheduler=scheduler,
        progress=with_progress_bar,
        report_error=say_error,
    ).run()
