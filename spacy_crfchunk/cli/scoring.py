"""What the commands that print scores share: flags, and their tables."""

from collections.abc import Sequence
from typing import Annotated, Literal

import typer

from spacy_crfchunk.cli.flags import option
from spacy_crfchunk.cli.messages import say, show
from spacy_crfchunk.task_table import TASKS

SYSTEM_HELP = (
    "A pipeline's folder or package, a bundled model such as blank:en, or a file of predictions."
)
GoldArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="CORPUS",
        help="The gold, in any format. Not needed if a file ends in gold and predicted columns.",
    ),
]
RetagFlag = Annotated[bool, option("Use the pipeline's tags, not the corpus's.", "--retag")]
RawFlag = Annotated[
    bool, option("Start from the text, and match spans by their characters.", "--raw")
]
ScoredTypesOption = Annotated[
    str | None,
    option(
        "Chunk types to score, such as NP,VP. Default: those trained for.",
        "--types",
        metavar="TYPES",
    ),
]
TaskOption = Annotated[
    str | None,
    option(
        "What to score. Default: the pipeline's job.",
        metavar="|".join(name for name, task in TASKS.items() if task.scorer),
    ),
]


def feed_for(retag: bool, raw: bool) -> Literal["tagged", "tokens", "text"]:
    """Return what the flags say that a pipeline is to be given."""
    return "text" if raw else "tokens" if retag else "tagged"


def print_preamble(lines: Sequence[str], *, as_json: bool) -> None:
    """Say what was scored: above the table, or on standard error if the result is JSON."""
    if as_json:
        say("\n".join(lines))
    else:
        show("\n".join([*lines, ""]))


def percent(share: float) -> str:
    """Write a share from 0 to 1 as a percentage with two decimals."""
    return f"{100 * share:.2f}"


def print_table(rows: Sequence[Sequence[str]], *, left: Sequence[int] = (0,)) -> None:
    """Print rows of cells. Columns are flush right, except those numbered in `left`."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (row[i] + pad if i in left else pad + row[i] for i, pad in enumerate(pads))
        show("  ".join(cells).rstrip())
