"""The card beside a bundled model: what it is, its figures, its data and terms, and its limits."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from recipes.manifest import pinned
from spacy_crfchunk.files import atomic_file

_WIDTH = 100


@dataclass(frozen=True)
class Card:
    """What a card says. Each text is a paragraph of Markdown.

    Attributes:
        title: Its heading.
        summary: What the model is, and how to load it.
        recipe: The name of the recipe that builds the model.
        facts: The rows of the first table, such as "Needs" and "Size".
        method: How the figures were measured, and by which command.
        figures: A table, with its header as the first row.
        uses: What each input served for, by its name in the manifest, which has its terms.
        contents: What the file holds of that data.
        limits: What a user should not expect, an item each.
    """

    title: str
    summary: str
    recipe: str
    facts: Mapping[str, str]
    method: str
    figures: Sequence[Sequence[str]]
    uses: Mapping[str, str]
    contents: str
    limits: Sequence[str]

    def write(self, path: Path) -> None:
        """Write the card as Markdown."""
        sources = ((pinned(name), use) for name, use in self.uses.items())
        data = [[source.title, use, source.credit, source.terms] for source, use in sources]
        facts = {**self.facts, "Built by": f"`python -m recipes build {self.recipe}`"}
        blocks = [
            f"# {self.title}",
            _wrapped(self.summary),
            markdown_table(["", ""], facts.items()),
            "## Figures",
            _wrapped(self.method),
            markdown_table(self.figures[0], self.figures[1:]),
            "## Data and terms",
            markdown_table(["Data", "Use", "Credit", "Terms"], data),
            _wrapped(self.contents),
            "## Limits",
            "\n".join(_wrapped(f"- {limit}", indent="  ") for limit in self.limits),
        ]
        with atomic_file(path) as file:
            file.write(("\n\n".join(blocks) + "\n").encode())


def size(path: Path, weight_count: int) -> str:
    """A model's size, as every card words it."""
    return f"{weight_count:,} weights, {path.stat().st_size / 1e6:.2f} MB"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
