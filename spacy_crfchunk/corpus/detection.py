"""Tells a file's format from its first lines."""

import re
import zlib
from collections.abc import Sequence
from pathlib import Path

from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.formats.columns import Table
from spacy_crfchunk.corpus.formats.rows import is_remark, split_tabs
from spacy_crfchunk.corpus.schemes import parse_tag
from spacy_crfchunk.corpus.sources import is_folder, list_files, peek, source_name
from spacy_crfchunk.errors import CorpusError

TEXT = "text"
_JSON = re.compile(r'[\s\[]*(\{\s*"|(?<=\[)\s*".*",\s*\{)')
_TREE = re.compile(r"\s*\(\s*[^\sa-z()]*\s*\(")
_LEAF = re.compile(r"\([^\sa-z()]+\s+[^\s()]+\s*\)")
_WORD_ID = re.compile(r"\d+([-.]\d+)?")
_TAGGED_WORD = re.compile(r".+/[^/\d\s][^/\s]{0,15}")
_TAG = re.compile(r"[^a-z]+|[A-Za-z]{1,5}|.*[\d=|_].*")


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
    head, complete = peek(source, wait=wait)
    lines: list[str] = []
    if not complete:
        # Cut between characters: after an ASCII byte, and on a whole UTF-16 or UTF-32 unit.
        cut = max(map(head.rfind, (b"\n", b"\r", b" "))) + 1
        head = head[: len(head) // 4 * 4] if b"\0" in head else head[:cut]
    try:
        lines.extend(decode_lines([head], source_name(source), encoding, quiet=True))
    except CorpusError:
        if complete or not lines:  # otherwise the cut may be the cause, and the reader will say
            raise
    return lines[:-1] if not complete and len(lines) > 50 else lines


def sniff(source: str | Path, encoding: str | None, *, wait: bool = True) -> str:
    if _is_docbin(peek(source, wait=wait)[0]) or str(source).endswith(".spacy"):
        return "docbin"
    return _text_format(first_lines(source, encoding, wait=wait)[:600])


def _is_docbin(head: bytes) -> bool:
    try:
        return b"version" in zlib.decompressobj().decompress(head, 32)
    except zlib.error:
        return False


def _text_format(lines: Sequence[str]) -> str:
    content = [line for line in lines if line.strip() and not is_remark(line)]
    opening = "\n".join([line for line in content if not line.startswith("*x*")][:40])
    if _JSON.match(opening) or sum(bool(_JSON.match(line)) for line in content) > len(content) / 2:
        return "jsonl"
    if _TREE.match(opening) and _LEAF.search(opening):
        return "penn"
    table = Table(lines)
    if table.width in (8, 9, 10) and all(
        _WORD_ID.fullmatch(row[0]) and (row[6].isdecimal() or row[6] == "_") for row in table.rows
    ):
        return "conllu"
    if _is_columns(table, lines):
        return "conll"
    words = [word for line in content for word in line.split()]
    if sum(bool(_TAGGED_WORD.fullmatch(word)) for word in words) > max(0.9 * len(words), 1):
        return "tagged"
    return TEXT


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
            (capitals > 0.9 and not shouted) or (repeats and all(map(_TAG.fullmatch, column)))
        ):
            return tabbed or table.width <= 3 or repeats
    return False
