"""Tells a file's format from its first lines."""

import re
import zlib
from collections.abc import Sequence
from pathlib import Path

from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.formats.brat import is_brat
from spacy_crfchunk.corpus.formats.conllu import conllu_splitter, declared_columns
from spacy_crfchunk.corpus.formats.iob import is_iob
from spacy_crfchunk.corpus.formats.opennlp import is_opennlp
from spacy_crfchunk.corpus.formats.penn import TREE_ID
from spacy_crfchunk.corpus.formats.rows import FENCE, is_remark, split_tabs
from spacy_crfchunk.corpus.formats.table import TAG_SHAPE, Table, heading
from spacy_crfchunk.corpus.schemes import parse_tag
from spacy_crfchunk.corpus.sources import is_folder, list_files, peek, source_name
from spacy_crfchunk.errors import CorpusError

TEXT = "text"
_JSON = re.compile(r'[\s\[]*(\{\s*"|(?<=\[)\s*".*",\s*\{)')
_TREE = re.compile(r"\s*\(\s*[^\sa-z()]*\s*\(")
_LEAF = re.compile(r"\([^\sa-z()]+(\s+[^\s()]+|\s*\([^()]+\))\s*\)")
_WORD_ID = re.compile(r"\d+([-.]\d+)?")
_TAGGED_WORD = re.compile(r".+/[^/\d\s][^/\s]{0,15}")
_TEXT_FIELD = re.compile(r'"(text|tokens|words)"\s*:')
_MAX_PROSE = 4  # lines around fenced JSON. With more, it is a document that gives an example


def detect_format(source: str | Path, encoding: str | None = None) -> str:
    """One of FORMATS, or "text" for prose. A pipe loses nothing, and is not waited for."""
    formats = (sniff(file, encoding, wait=False) for file in list_files(source))
    return next((name for name in formats if name != TEXT), TEXT)


def has_predictions(source: str | Path, encoding: str | None = None) -> bool:
    """Whether this is a column file that ends in a gold and a predicted column."""
    return any(
        sniff(file, encoding) == "conll" and Table(first_lines(file, encoding)).has_predictions()
        for file in list_files(source)[:1]
    )


def bare_label_columns(source: str | Path, encoding: str | None = None) -> int:
    """1 or 2 for a file of so many chunk tags a line and no words, as CRFsuite writes. Else 0."""
    if is_folder(source) or sniff(source, encoding) == "docbin":
        return 0
    rows = list(filter(None, map(str.split, first_lines(source, encoding))))
    is_bare = all(len(row) == len(rows[0]) <= 2 and all(map(parse_tag, row)) for row in rows)
    return len(rows[0]) if len(rows) > 1 and is_bare else 0


def first_lines(source: str | Path, encoding: str | None, *, wait: bool = True) -> list[str]:
    """The lines at the start of a source, which stay unread. For `wait`, see `peek`."""
    head, complete = peek(source, wait=wait)
    lines: list[str] = []
    if not complete:
        # Cut between characters: after an ASCII byte, and on a whole UTF-16 or UTF-32 unit.
        cut = max(map(head.rfind, (b"\n", b"\r", b" ", b","))) + 1
        head = head[: len(head) // 4 * 4] if b"\0" in head else head[:cut]
    try:
        lines.extend(decode_lines([head], source_name(source), encoding, quiet=True))
    except CorpusError:
        if complete or not lines:  # otherwise the cut may be the cause, and the reader will say
            raise
    return lines[:-1] if not complete and len(lines) > 50 else lines


def sniff(source: str | Path, encoding: str | None, *, wait: bool = True) -> str:
    """The format of one file: one of FORMATS, or "text" for prose."""
    if _is_docbin(peek(source, wait=wait)[0]) or str(source).endswith(".spacy"):
        return "docbin"
    lines = first_lines(source, encoding, wait=wait)[:600]
    return "brat" if is_brat(source, lines) else _text_format(lines)


def _is_docbin(head: bytes) -> bool:
    try:
        return b"version" in zlib.decompressobj().decompress(head, 32)
    except zlib.error:
        return False


def _text_format(lines: Sequence[str]) -> str:
    content = [line for line in lines if line.strip() and not is_remark(line)]
    opening = "\n".join([line for line in content if not line.startswith(("*x*", "//"))][:40])
    if _JSON.match(opening) or sum(bool(_JSON.match(line)) for line in content) > len(content) / 2:
        return "jsonl"
    if _is_fenced_json(content):
        return "jsonl"
    if _TREE.match(TREE_ID.sub("", opening)) and _LEAF.search(opening):
        return "penn"
    if declared_columns(lines) or _is_conllu(content):
        return "conllu"
    if is_opennlp(content):
        return "opennlp"
    if is_iob(content):
        return "iob"
    table = Table(lines)
    if is_bare_header(table, lines) or _is_columns(table, lines):
        return "conll"
    words = [word for line in content for word in line.split()]
    if sum(bool(_TAGGED_WORD.fullmatch(word)) for word in words) > max(0.9 * len(words), 1):
        return "tagged"
    return TEXT


def _is_fenced_json(lines: Sequence[str]) -> bool:
    """Whether the lines are records in Markdown's fences, with at most a few words around them."""
    inside, outside, is_inside = list[str](), list[str](), False
    for line in lines:
        if FENCE.fullmatch(line):
            is_inside = not is_inside
        else:
            (inside if is_inside else outside).append(line)
    code = "\n".join(inside)
    is_records = not outside or (len(outside) <= _MAX_PROSE and _TEXT_FIELD.search(code))
    return bool(is_records and _JSON.match(code))


def _is_conllu(lines: Sequence[str]) -> bool:
    rows = list(map(conllu_splitter(lines), lines))
    width = max((10, 9, 8), key=[len(row) for row in rows].count)
    words = [row for row in rows if len(row) == width and _WORD_ID.fullmatch(row[0])]
    has_heads = all(row[6].isdecimal() or row[6] == "_" for row in words)
    return has_heads and len(words) >= max(len(rows) / 2, 1)


def is_bare_header(table: Table, lines: Sequence[str]) -> bool:
    """Whether the lines are a header with no rows. "gold tokens" could as well be prose."""
    if not table.is_lone_header() or table.regularity < 1:
        return False
    row = table.rows[0]
    if any(line.split() == row and "\t" not in line for line in lines):
        return len(row) > 2 and "_" not in map(heading, row)
    return True


def _is_columns(table: Table, lines: Sequence[str]) -> bool:
    if table.width < 2 or not table.rows:
        return False
    typed = any(cell[1:2] in ("-", "_") for i in table.label_columns for cell in table.column(i))
    if typed and table.regularity >= 0.3:  # but "I sent e-mail" is a sentence
        return len(table.rows) > 1 or table.rows[0][-1].isupper()
    tabbed = table.split is split_tabs and any("\t" in line.strip() for line in lines[:20])
    if table.label_columns and table.regularity > 0.7:
        return tabbed or len(table.rows) > 1 or table.rows[0][1:] == ["O"]
    if table.regularity < 0.8 or len(table.rows) < 2:
        return False
    # Without labels, only a column that looks like tags tells a corpus from short lines of prose.
    shouted = "".join(table.column(0)).isupper()
    for column in map(table.column, range(1, min(table.width, 4))):
        capitals = sum(cell.isascii() and cell == cell.upper() for cell in column) / len(column)
        lettered = any(cell[:1].isalpha() for cell in column)
        repeats = len(column) >= 20 and len(set(column)) < len(column) / 2
        if lettered and (
            (capitals > 0.9 and not shouted) or (repeats and all(map(TAG_SHAPE.fullmatch, column)))
        ):
            return tabbed or table.width <= 3 or repeats
    return False
