"""Splits the lines of a column file into cells, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.schemes import is_label

Splitter = Callable[[str], list[str]]

SAMPLE_LINES = 3000  # how much of a file decides its layout
DOCUMENT_START = "-DOCSTART-"
FENCE = re.compile(r"\s*(```+|~~~+)\s*[\w-]*\s*")  # opens or closes a block of code in Markdown
# A line that only opens or closes a section: <HEADLINE>, </s> or <doc id="1">.
_SECTION_MARK = re.compile(r'\s*"?</?[^\W\d][^<>\t]*>"?[\s,;|]*(""[\s,;|]*)*')
_MAX_CELL_LINES = 20
_CELL = re.compile(r"[^ \t]+")  # unlike str.split, leaves a no-break space in its token
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_OPENING_QUOTE = re.compile(r'(^|[\t,;|])"[^\s",;|][^"]*$')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]{1,4})\}")
_NEEDS_ESCAPE = re.compile(r'[\s\0\x1a\ufeff]|\\(?=u\{)|^[#"](?=.)|^-(?=DOCSTART-$)|^_$', re.I)


def escape(cell: str) -> str:
    r"""Spell as \u{hex} whatever a reader could take for the file's own syntax."""
    return _NEEDS_ESCAPE.sub(lambda match: f"\\u{{{ord(match[0]):x}}}", cell)


def unescape(cell: str) -> str:
    """Undo `escape`."""

    def character(match: re.Match[str]) -> str:
        code = int(match[1], 16)
        return match[0] if 0xD800 <= code <= 0xDFFF else chr(code)

    return _ESCAPE.sub(character, cell)


def split_spaces(line: str) -> list[str]:
    """The cells between runs of spaces and tabs."""
    return [] if line.isspace() else _CELL.findall(line)


def split_tabs(line: str) -> list[str]:
    """The cells between tabs, less any quoting. A line with no tab is split at spaces."""
    if line.isprintable():  # then its only whitespace is the plain space
        return line.split()
    if "\t" not in line.strip():
        return split_spaces(line)
    cells = line.split("\t")
    if " " in line:
        cells = [cell.strip(" ") for cell in cells]
    if '"' in line:  # a spreadsheet quotes cells that hold quotes or separators, or all cells
        all_quoted = line.rstrip().endswith('"')
        cells = [
            cell[1:-1].replace('""', '"')
            if _QUOTED.fullmatch(cell) and (all_quoted or re.search('[",;]', cell[1:-1]))
            else cell
            for cell in cells
        ]
    return _trimmed(cells)


def _split_tab_runs(line: str) -> list[str]:
    return [cell for cell in split_tabs(line) if cell]


def _delimited(delimiter: str) -> Splitter:
    def split(line: str) -> list[str]:
        cells = line.split(delimiter)
        if '"' in line:
            try:
                rows = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
                cells = next(rows)
            except csv.Error:
                pass  # a lone quotation mark is a token
        return [] if line.isspace() else _trimmed([cell.strip(" \t") for cell in cells])

    return split


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


_DELIMITERS: dict[Splitter, str] = {
    split_tabs: "\t",
    _split_tab_runs: "\t",
    split_spaces: "\t",
    **{_delimited(delimiter): delimiter for delimiter in ",;|"},
}


def quoted_row(lines: Iterable[str], split: Splitter, width: int) -> tuple[list[str], int] | None:
    """The row that starts these lines, if its quoted cells hold separators or line breaks.

    Returns its `width` cells and how many lines it takes, or None if it cannot be read so.
    """
    ended = [line + "\n" for line in islice(lines, _MAX_CELL_LINES)]
    rows = csv.reader(ended, delimiter=_DELIMITERS[split], strict=True)
    try:
        row = _trimmed(next(rows))
    except csv.Error:
        return None
    # A stray quotation mark must not swallow the rows between it and the next.
    inner = (split(line[:-1]) for line in ended[1 : rows.line_num - 1])
    swallows = any(len(cells) == width and any(map(is_label, cells[1:])) for cells in inner)
    return (row, rows.line_num) if len(row) == width and not swallows else None


def is_remark(line: str) -> bool:
    """Whether a line may be something other than a token, and so says nothing of the layout."""
    opening = line.lstrip(' \t"')[:10].upper()
    return opening.startswith(("#", DOCUMENT_START)) or bool(_SECTION_MARK.fullmatch(line))


def is_section_mark(line: str, context: Context) -> bool:
    """Whether a line is only a boundary between sections. Tells the context if so."""
    if is_mark := bool(_SECTION_MARK.fullmatch(line)):
        context.guess("lines of the form <NAME> as boundaries")
    return is_mark


def _opens_cell(line: str) -> bool:
    return line.count('"') % 2 == 1 and bool(_OPENING_QUOTE.search(line))


def choose_splitter(lines: Sequence[str]) -> tuple[Splitter, int, float]:
    """The splitter that gives the most regular table, its width, and the share of rows that fit."""
    lines = [line for line in lines if line.strip()]
    lines = ([line for line in lines if not is_remark(line)] or lines)[:300]
    # A line with an open quotation mark may be only part of a row.
    lines = [line for line in lines if not _opens_cell(line)] or lines
    best: tuple[Splitter, int, float] = (split_tabs, 1, 0.0)
    best_score = 0.0
    for split in _DELIMITERS:
        rows = [row for row in map(split, lines) if row]
        # On a tie, later rows win: the odd one out is more often a title.
        widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        fitting = [row for row in rows if len(row) == width]
        labelled = sum(is_label(row[-1]) for row in fitting)
        tidy = sum(not row[-2][1:].endswith((",", ";", "|")) for row in fitting)
        full = not all("" in row for row in fitting)
        score = (count + labelled + (tidy > count / 2) + full / 2) / len(rows)
        if score > best_score:
            best, best_score = (split, width, count / len(rows)), score
    single = sum(len(split_tabs(line)) == 1 for line in lines)
    if best[2] < 0.5 and single > len(lines) / 2:
        return split_tabs, 1, single / len(lines)
    return best
