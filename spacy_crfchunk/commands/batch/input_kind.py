"""Is an input prose or a corpus?

`detect_format` expects a corpus, and gives short or repetitive lines the benefit of the doubt.
Here the doubt goes to prose, which would lose all but one word a line if it were read as columns.
"""

from collections.abc import Sequence
from pathlib import Path

from spacy_crfchunk.corpus import ReadOptions, detect_format
from spacy_crfchunk.corpus.detection import TEXT, first_lines, is_bare_header
from spacy_crfchunk.corpus.formats.table import Table, are_known_tags
from spacy_crfchunk.corpus.schemes import PHRASE_TYPES
from spacy_crfchunk.corpus.sources import source_name
from spacy_crfchunk.errors import warn

_COLUMN_SUFFIXES = frozenset({".conll", ".iob", ".iob2", ".bio"})
_ENOUGH = 20  # tokens, to tell an unknown tag set by how it repeats


def input_format(source: str | Path, options: ReadOptions) -> str:
    """The name of the source's corpus format, or "text" if it is to be read as prose."""
    if options.format:
        return options.format
    if options.columns:
        return "conll"
    name = detect_format(source, options.encoding)
    if name not in ("conll", "tagged") or _COLUMN_SUFFIXES.intersection(Path(source).suffixes):
        return name
    lines = first_lines(source, options.encoding, wait=False)[:600]
    if name == "tagged":
        tags = [word.rpartition("/")[2] for line in lines for word in line.split()]
        return name if are_known_tags(tags) or _repeat_like_tags(tags) else TEXT
    table = Table(lines)
    if is_bare_header(table, lines) or _is_annotated(
        table, tabbed=any("\t" in line.strip() for line in lines)
    ):
        return name
    if table.width <= 3 and len(table.rows) >= _ENOUGH:
        warn(
            f"{source_name(source)} was read as prose. If it has a token on each line, pass "
            "--input-format conll; if not, --input-format text."
        )
    return TEXT


def _is_annotated(table: Table, *, tabbed: bool) -> bool:
    for i in table.label_columns:
        labels = {label.upper() for label in table.column(i)}
        types = {label[2:] for label in labels} - {""}
        is_telling = types or {"B", "I"} <= labels or len(table.rows) >= _ENOUGH
        if tabbed or types & PHRASE_TYPES or ("O" in labels and is_telling):
            return True
    columns = map(table.column, range(1, min(table.width, 4)))
    return any(are_known_tags(cells) or (tabbed and _repeat_like_tags(cells)) for cells in columns)


def _repeat_like_tags(cells: Sequence[str]) -> bool:
    is_short = sum(map(len, cells)) <= 6 * len(cells)
    return len(cells) >= _ENOUGH and is_short and 2 < len(set(cells)) < len(cells) / 2
