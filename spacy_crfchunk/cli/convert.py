"""`crfchunk convert`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, CorpusArgument, LangOption, option, with_flags
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.task_table import TASKS


@with_flags(reading=READING)
def convert(
    corpus: CorpusArgument,
    output: Annotated[Path, typer.Argument(metavar="OUT.spacy", help="The DocBin to write.")],
    reading: dict[str, Any],
    types: Annotated[
        str, option("Chunk types to keep, such as NP,VP. Default: all.", "--types", metavar="TYPES")
    ] = "all",
    lang: LangOption = None,
    task: Annotated[
        str,
        option("Which annotation the corpus must have. Default: chunk.", metavar="|".join(TASKS)),
    ] = "chunk",
) -> None:
    """Convert a corpus in any format to a spaCy DocBin.

    Its chunks are written to doc.spans["chunks"].

    \b
    Example:
      crfchunk convert train.conllu train.spacy --lang de
    """
    from spacy_crfchunk.commands.converting import convert_corpus

    size = convert_corpus(corpus, output, reading, types=types, lang=lang or "en", task=task)
    say(f"Saved {output}: {size}.")
