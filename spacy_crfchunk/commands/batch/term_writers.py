"""The output formats of `crfchunk terms`.

Each takes lists of terms. A list has the place of its document, or None if it is of them all.
"""

import csv
import html
import io
import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from spacy_crfchunk.commands.utf8 import json_line

if TYPE_CHECKING:
    from spacy_crfchunk.terms.ranking import Entry

COLUMNS = ("term", "count", "documents", "score", "example")
_PAGE = Path(__file__).with_name("term_page.html")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class TermReport(NamedTuple):
    """What is to be written.

    Attributes:
        lists: The place of each document and its terms, or else one list with no place.
        per_document: Whether the lists have places.
        title: What was read.
        lang: Its language.
    """

    lists: Iterable[tuple[Mapping[str, Any], list["Entry"]]]
    per_document: bool
    title: str
    lang: str


def _table(report: TermReport) -> Iterator[str]:
    """Aligned columns for a terminal, under the name of each document if there are several."""
    for n, (place, entries) in enumerate(report.lists):
        if report.per_document:
            yield "\n" * bool(n) + _printable(_named(place) or report.title) + "\n"
        rows = [("term", "count", "documents", "score")]
        for term, count, documents, score, _ in (entry.row for entry in entries):
            rows.append((_printable(term), f"{count:,}", f"{documents:,}", f"{score:,.1f}"))
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        for term, *numbers in rows:
            padded = term + " " * (widths[0] - _width(term))
            yield "  ".join([padded, *map(str.rjust, numbers, widths[1:])]) + "\n"


def _csv(report: TermReport) -> Iterator[str]:
    def line(cells: Iterable[Any]) -> str:
        output = io.StringIO()
        csv.writer(output, lineterminator="\n").writerow(map(_inert, cells))
        return output.getvalue()

    places = ("source", "row", "id") if report.per_document else ()
    yield line((*COLUMNS, *places))
    for place, entries in report.lists:
        yield from (line((*entry.row, *map(place.get, places))) for entry in entries)


def _jsonl(report: TermReport) -> Iterator[str]:
    """A record's source, page and row are those of its example."""
    for _, entries in report.lists:
        for row, quotations in entries:
            yield json_line({**row._asdict(), **quotations[0].place})


def _html(report: TermReport) -> Iterator[str]:
    """The terms are data in the page, which its script shows only as text."""
    opening, closing = _PAGE.read_text("utf-8").split("$rows")
    opening = opening.replace("$lang", html.escape(report.lang))
    yield opening.replace("$title", html.escape(_printable(report.title)))
    separator = ""
    for place, entries in report.lists:
        for row, quotations in entries:
            quoted = [[*each[:3], _named(each.place)] for each in quotations]
            data = json.dumps([*row[:4], _named(place), quoted], ensure_ascii=False)
            yield separator + data.replace("<", r"\u003c")  # or a text could end the script
            separator = ",\n"
    yield closing


TERM_FORMATS: dict[str, Callable[[TermReport], Iterator[str]]] = {
    "table": _table,
    "csv": _csv,
    "jsonl": _jsonl,
    "html": _html,
}


def _named(place: Mapping[str, Any]) -> str:
    within = [f"{name} {place[name]}" for name in ("page", "row") if name in place]
    return ", ".join(filter(None, [str(place.get("source") or ""), *within]))


def _inert(cell: Any) -> Any:
    """Put an apostrophe before whatever a spreadsheet would run as a formula.

    That can also follow a semicolon, since many locales divide a line's cells there.
    """
    if not isinstance(cell, str):
        return cell
    parts = _printable(cell).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "').startswith(_FORMULA_STARTS) else p for p in parts)


def _printable(text: str) -> str:
    return _CONTROL_CODES.sub(" ", text)


def _width(text: str) -> int:
    """Return the columns that a text takes on a terminal."""
    spacing = (each for each in text if unicodedata.category(each) != "Mn")
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in spacing)
