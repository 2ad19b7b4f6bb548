"""Write an experiment's tables into its page under docs/."""

import re
from collections.abc import Iterable, Sequence

from recipes.cards import markdown_table
from recipes.workspace import ROOT


def fill(page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table, and put it between `<!-- table: name -->` and `<!-- end -->` in docs/page."""
    table, path = markdown_table(header, rows), ROOT / "docs" / page
    print(f"\n{table}\n", flush=True)
    opening = f"<!-- table: {name} -->"
    text, count = re.subn(
        f"{re.escape(opening)}.*?<!-- end -->",
        lambda _: f"{opening}\n{table}\n<!-- end -->",
        path.read_text("utf-8"),
        flags=re.DOTALL,
    )
    if count != 1:
        raise SystemExit(f"error: docs/{page} must have one {opening} block, and has {count}.")
    path.write_text(text, "utf-8")
