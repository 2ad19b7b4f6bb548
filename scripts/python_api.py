"""Write the docstrings of the public interface into its page: `python -m scripts.python_api`.

The page is plain Markdown, so that it reads as well in the repository as on the site.
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import spacy_crfchunk
from scripts import DOCS

PAGE = DOCS / "reference" / "python-api.md"
MARKER = "<!-- The rest is written from the docstrings by `python -m scripts.python_api`. -->\n"

OWN_MEMBERS = {
    "Chunker": ("labels", "n_best", "predict", "set_annotations", "score"),
    "Tagger": ("labels", "predict", "set_annotations", "score"),
}
SHARED_MEMBERS = (
    *("__call__", "pipe", "fit", "initialize", "update"),
    *("to_disk", "from_disk", "to_bytes", "from_bytes"),
)

_SECTION = re.compile(r"^(Args|Returns|Raises):\n", re.MULTILINE)
_ARGUMENT = re.compile(r"^(\w+): ", re.MULTILINE)


def current_page() -> str:
    """Return the page as it should be: its own opening, and then today's docstrings."""
    opening, marker, _ = PAGE.read_text("utf-8").partition(MARKER)
    return opening + marker + "".join(f"\n{block}\n" for block in _blocks())


def _blocks() -> Iterator[str]:
    for name, members in OWN_MEMBERS.items():
        component = getattr(spacy_crfchunk, name)
        yield f"## `{name}`"
        yield _SECTION.split(inspect.getdoc(component) or "")[0].strip()
        yield (
            "Its arguments are its [config keys](configuration.md). It also has the "
            "[shared methods](#shared-methods)."
        )
        for member in members:
            yield from _entry(f"### `{name}.{member}`", getattr(component, member))
    yield "## Shared methods"
    for member in SHARED_MEMBERS:
        yield from _entry(f"### `{member}`", getattr(spacy_crfchunk.Chunker, member))
    yield "## Functions and exceptions"
    for name in sorted(set(spacy_crfchunk.__all__) - set(OWN_MEMBERS), reverse=True):
        yield from _entry(f"### `{name}`", getattr(spacy_crfchunk, name))


def _entry(heading: str, thing: Any) -> Iterator[str]:
    yield heading
    if inspect.isfunction(thing):
        yield f"```py\n{thing.__name__}{_parameters(thing)}\n```"
    elif inspect.isclass(thing):
        yield f"```py\nclass {thing.__name__}({thing.__bases__[0].__name__})\n```"
    summary, *sections = _SECTION.split(inspect.cleandoc(thing.__doc__))
    yield summary.strip()
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Args":
            _, *cells = map(_one_line, _ARGUMENT.split(textwrap.dedent(body)))
            rows = (f"| `{a}` | {b} |" for a, b in zip(cells[::2], cells[1::2], strict=True))
            yield "\n".join(["| Argument | Meaning |", "| --- | --- |", *rows])
        else:
            yield f"**{title}:** {_one_line(body)}"


def _parameters(function: Any) -> str:
    """Leave out `self` and the annotations, many of which name private types."""
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare)).replace("'", '"')  # as ruff formats the page's code


def _one_line(text: str) -> str:
    return " ".join(text.split())


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
