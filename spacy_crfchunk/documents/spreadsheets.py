"""The text in a column of CSV or TSV, however a spreadsheet or a script has saved it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from spacy_crfchunk.corpus.decoding import MAX_LINE_LENGTH, open_text
from spacy_crfchunk.corpus.detection import first_lines
from spacy_crfchunk.corpus.sources import source_name
from spacy_crfchunk.documents.blocks import Paragraph
from spacy_crfchunk.documents.text_columns import detect_column, find_columns, is_prose, words_in
from spacy_crfchunk.errors import CorpusError

_SAMPLE_LINES = 1000
_DELIMITERS = {"csv": ",;\t|", "tsv": "\t,;|"}  # the likeliest first
_NO_DELIMITER = "\x1f"  # for a single column, whose cells may hold commas without being quoted
_EXCELS_HINT = re.compile(r'"?sep=(.)"?\W*')
_TEXT_NAMES = re.compile(r"(text|body|content|sentence|comment|review|description|abstract)s?")


class _Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]


def holds_prose(source: str | Path, name: str, encoding: str | None) -> bool:
    """Tell whether a table has a column of prose, which one with a token in each row lacks."""
    lines = [line for line in first_lines(source, encoding) if not line.startswith("#")]
    delimiter = _delimiter(lines, name, ())
    rows = _sample(lines, delimiter)
    width = _usual_width(rows)
    columns = zip(*(row.cells for row in rows if len(row.cells) == width), strict=True)
    return width > 1 and any(map(is_prose, columns))


def read_table(
    source: str | Path, name: str, encoding: str | None, wanted: Sequence[str]
) -> Iterator[Paragraph]:
    """Yield each cell of the text's columns, with its row and the row's "id" if it has one.

    Args:
        source: A file, or "-" for standard input.
        name: "csv" or "tsv". It only says which delimiter is the likeliest.
        encoding: None detects it.
        wanted: The names or numbers of the columns. With none, the column is detected.
    """
    lines, title = open_text(source, encoding), source_name(source)
    head = list(islice(lines, _SAMPLE_LINES))
    if head and (hint := _EXCELS_HINT.fullmatch(head[0])):
        delimiter, head = hint[1], head[1:]
    else:
        delimiter = _delimiter(head, name, wanted)
    rows = _rows(chain(head, lines), delimiter, title)
    sample = list(islice(rows, _SAMPLE_LINES))
    if not sample:
        return
    header, sample = _split_header(sample, wanted)
    names = [cell or str(i) for i, cell in enumerate(header, 1)]
    if not wanted and sample:
        columns: dict[str, list[str]] = {}
        for i, each in enumerate(names):
            cells = [row.cells[i] for row in sample if i < len(row.cells)]
            columns[str(i + 1) if each in columns else each] = cells
        chosen = [list(columns).index(detect_column(columns, title))]
    else:
        chosen = find_columns(wanted, names, title) if wanted else []
    id_column = next((i for i, each in enumerate(names) if each.lower() == "id"), None)
    for number, cells in chain(sample, rows):
        if any(map(str.strip, cells[len(names) :])):
            raise CorpusError(
                f"{title}, row {number}: {len(cells)} cells for {len(names)} columns; "
                f"put quotation marks around any cell that holds {delimiter!r}"
            )
        if [cell.strip() for cell in cells] == header:  # of a second file that was appended
            continue
        cells += [""] * (len(names) - len(cells))
        place = {"row": number} | ({} if id_column is None else {"id": cells[id_column]})
        for i in chosen:
            yield Paragraph(cells[i], place | ({"column": names[i]} if len(chosen) > 1 else {}))


def _rows(lines: Iterable[str], delimiter: str, title: str) -> Iterator[_Row]:
    """Yield the rows that are not empty."""
    taken: list[str] = []

    def ended() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield f"{line}\n"

    # A space before a quoted cell is skipped, but not one after it, so the reader is not strict.
    reader, number = csv.reader(ended(), delimiter=delimiter, skipinitialspace=True), 0
    while True:
        taken.clear()
        limit = csv.field_size_limit(MAX_LINE_LENGTH)  # it belongs to the whole process
        try:
            cells = next(reader, None)
        except csv.Error:
            cells = []
        finally:
            csv.field_size_limit(limit)
        if cells is None:
            return
        found = [cells]
        if not _is_well_quoted("\n".join(taken), delimiter):
            if delimiter in "\t" + _NO_DELIMITER:  # such files are often written with no quoting
                found = [line.split(delimiter) for line in taken]
            elif len(taken) > 1 or not cells or cells[-1].endswith("\n"):
                raise CorpusError(
                    f"{title}, row {number + 1}: a quotation mark opens a cell and is not "
                    "closed at its end; close it, and double any that belong to the text"
                )
        for cells in found:
            number += 1
            if any(map(str.strip, cells)):
                yield _Row(number, cells)


def _is_well_quoted(row: str, delimiter: str) -> bool:
    if '"' not in row:
        return True
    gap = re.escape(delimiter)
    cell = rf' *(?:"[^"]*(?:""[^"]*)*" *|[^" {gap}][^{gap}]*)?'
    return re.fullmatch(rf"{cell}(?:{gap}{cell})*", row) is not None


def _sample(lines: Sequence[str], delimiter: str) -> list[_Row]:
    rows: list[_Row] = []
    with suppress(CorpusError):  # the lines may end inside a cell
        for row in _rows(lines, delimiter, ""):
            rows.append(row)
    return rows


def _usual_width(rows: Sequence[_Row]) -> int:
    """On a tie, a later row wins: the odd one out is more often a title."""
    widths = Counter(len(row.cells) for row in reversed(rows))
    return widths.most_common(1)[0][0] if rows else 0


def _delimiter(lines: Sequence[str], name: str, wanted: Sequence[str]) -> str:
    """Choose the delimiter that splits the most rows as it splits the header."""
    first = next((line.strip().strip('"') for line in lines if line.strip()), "")
    if _is_text_name(first, wanted):
        return _NO_DELIMITER

    def fit(delimiter: str) -> tuple[bool, float]:
        rows = _sample(lines, delimiter)
        split = [row for row in rows if len(row.cells) > 1]
        width = _usual_width(split)
        share = sum(len(row.cells) == width for row in split) / max(len(rows), 1)
        header = split[0].cells if split else []
        has_header = any(_is_text_name(cell, wanted) for cell in header)
        # A comma that always has a space after it is the prose's own, unless it parts names.
        is_prose_comma = delimiter in ",;" and not any(
            re.search(rf"{delimiter}(\S|$)|{delimiter} +\"", line) for line in lines
        )
        has_names = bool(split) and split[0] is rows[0] and max(map(words_in, header)) <= 2
        return has_header, 0 if is_prose_comma and not (has_header or has_names) else share

    fits = {delimiter: fit(delimiter) for delimiter in _DELIMITERS[name]}
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] >= (False, 0.4) else _NO_DELIMITER


def _is_text_name(cell: str, wanted: Sequence[str]) -> bool:
    cell = cell.strip().casefold()
    is_wanted = cell in (name.strip().casefold() for name in wanted if not name.isdecimal())
    return is_wanted or bool(_TEXT_NAMES.fullmatch(cell))


def _split_header(rows: list[_Row], wanted: Sequence[str]) -> tuple[list[str], list[_Row]]:
    """Return the columns' names, which are empty without a header, and the rows of data."""
    width = _usual_width(rows)
    filled = [sum(bool(cell.strip()) for cell in row.cells) for row in rows]
    # A title above the header fills one cell, and so does the header above an unnamed index.
    start = next((i for i, count in enumerate(filled[:20]) if count > 1), 0)
    for i, row in enumerate(rows[: start + 1]):
        is_title = i < start and len(row.cells) < width
        if not is_title and any(_is_text_name(cell, wanted) for cell in row.cells):
            return [cell.strip() for cell in row.cells], rows[i + 1 :]
    if start and not rows[start - 1].cells[0].strip():
        start -= 1
    if _groups_columns(rows[start : start + 3]):
        start += 1
    cells = [cell.strip() for cell in rows[start].cells]
    is_data = _is_data(cells) or (width == 1 and words_in(cells[0]) > 3)
    return ([""] * width, rows) if is_data else (cells, rows[start + 1 :])


def _groups_columns(rows: Sequence[_Row]) -> bool:
    """Tell whether the first of three rows has merged cells, above the header and its data."""
    if len(rows) < 3:
        return False
    groups, names, data = ([cell.strip() for cell in row.cells] for row in rows)
    are_names = all(0 < words_in(name) <= 3 for name in names) and not _is_data(names)
    return "" in groups[1:] and not _is_data(groups) and are_names and _is_data(data)


def _is_data(cells: Sequence[str]) -> bool:
    return any(
        (cell.endswith((".", "!", "。")) and words_in(cell) > 2) or re.fullmatch(r"[\d.,]+", cell)
        for cell in cells
    )
