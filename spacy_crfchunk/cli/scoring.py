"""What the commands that print scores share: flags, and their tables."""

from collections.abc import Sequence
from typing import Annotated

import typer
from rich.cells import cell_len

from spacy_crfchunk.commands.evaluating import Feed

GoldArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="CORPUS",
        help="The gold, in any format. Not needed if a file ends in gold and predicted columns.",
    ),
]
RetagFlag = Annotated[
    bool, typer.Option("--retag", help="Use the pipeline's tags, not the corpus's.")
]
RawFlag = Annotated[
    bool, typer.Option("--raw", help="Start from the text, and match spans by their characters.")
]
TypesOption = Annotated[
    str | None,
    typer.Option(help="Chunk types to score, such as NP,VP. Default: those trained for."),
]
TaskOption = Annotated[
    str | None,
    typer.Option(metavar="chunk|tag|segment", help="What to score. Default: the pipeline's job."),
]


def feed_for(retag: bool, raw: bool) -> Feed:
    return "text" if raw else "tokens" if retag else "tagged"


def percent(share: float) -> str:
    return f"{100 * share:.2f}"


def print_table(rows: Sequence[Sequence[str]], *, left: Sequence[int] = (0,)) -> None:
    """Columns are flush right, except those numbered in `left`."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (row[i] + pad if i in left else pad + row[i] for i, pad in enumerate(pads))
        print("  ".join(cells).rstrip())
