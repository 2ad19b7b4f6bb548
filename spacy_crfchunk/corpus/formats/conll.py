"""CoNLL column files: a token a line, a blank line after each sentence."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, tee
from typing import NamedTuple

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.columns import ColumnLayout, infer_layout
from spacy_crfchunk.corpus.formats.rows import (
    DOCUMENT_START,
    FENCE,
    SAMPLE_LINES,
    escape,
    is_section_mark,
    quoted_row,
    split_tabs,
    unescape,
)
from spacy_crfchunk.corpus.labels import TagReader, note_blank_tokens
from spacy_crfchunk.corpus.schemes import UNKNOWN, is_label, known_tags
from spacy_crfchunk.corpus.sentence import TOKEN_FIELDS, Sentence

_SAMPLE_SENTENCES = 200
_METADATA = re.compile(r"# *(\w[\w .-]* = |[a-z]{4,}[\w.-]*\s*$)")
_DOCUMENT_MARKS = frozenset({DOCUMENT_START, DOCUMENT_START.lower()})


class _Block(NamedTuple):
    rows: list[list[str]]
    lines: list[int]


def read_conll(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each block of rows. The layout is inferred from the first lines."""
    return (sentence for sentence, _ in _read(lines, context, predictions=False))


def read_conlleval(lines: Iterator[str], context: Context) -> Iterator[tuple[Sentence, Sentence]]:
    """Each sentence with its gold chunks, and a twin with the predicted ones."""
    return ((gold, twin or gold) for gold, twin in _read(lines, context, predictions=True))


def format_conll(sentence: Sentence) -> str:
    """Tab-separated word, tag if any, and IOB2 label if any, with the closing blank line."""
    columns = [[escape(word) for word in sentence.words]]
    if tags := sentence.tags or sentence.pos:
        columns.append([escape(tag) or "_" for tag in tags])
    if sentence.chunks is not None:
        to_iob2 = {"E": "I", "S": "B"}
        labels = (tag or UNKNOWN for tag in known_tags(sentence))
        columns.append([to_iob2.get(tag[0], tag[0]) + tag[1:] for tag in labels])
    return "".join("\t".join(row) + "\n" for row in zip(*columns, strict=True)) + "\n"


def _read(
    lines: Iterator[str], context: Context, *, predictions: bool
) -> Iterator[tuple[Sentence, Sentence | None]]:
    sample = list(islice(lines, SAMPLE_LINES))
    layout = infer_layout(sample, context, predictions=predictions)
    if layout.preamble:
        skipped = next(line for line in sample if layout.split(line))
        context.notice(f"skipped the title or header {excerpt(skipped)}")
    blocks = _blocks(chain(sample, lines), layout, context)
    first_blocks = list(islice(blocks, _SAMPLE_SENTENCES))
    readers = {
        name: TagReader(context, ([row[i] for row in block.rows] for block in first_blocks))
        for i, name in enumerate(layout.names)
        if name in ("chunk", "predicted")
    }
    for block in chain(first_blocks, blocks):
        sentence = Sentence([], line=block.lines[0])
        twin = None
        for i, column in enumerate(zip(*block.rows, strict=True)):
            name = layout.names[i]
            if name == "word":
                sentence.words = _unescaped(column)
                note_blank_tokens(sentence, context, block.lines)
            elif name == "chunk":
                readers[name].annotate(sentence, column, block.lines)
            elif name == "predicted":
                twin = Sentence(sentence.words, tags=sentence.tags, line=sentence.line)
                readers[name].annotate(twin, column, block.lines)
            elif name in TOKEN_FIELDS:
                values = _unescaped(
                    ("" if c == "_" else c for c in column) if "_" in column else column
                )
                if layout.lower_case and name in ("tag", "pos"):
                    values = [value.upper() for value in values]
                setattr(sentence, TOKEN_FIELDS[name], values)
            if name not in ("word", "tag", "chunk", "predicted", "sentence"):
                sentence.columns[i] = list(column)
        yield sentence, twin
    for reader in readers.values():
        reader.report()


def _unescaped(cells: Iterable[str]) -> list[str]:
    cells = list(cells)
    return [unescape(cell) for cell in cells] if "\\u{" in "".join(cells) else cells


def _blocks(lines: Iterable[str], layout: ColumnLayout, context: Context) -> Iterator[_Block]:
    """Group rows into sentences, leaving out comments and the marks of documents and sections."""
    split, width, header = layout.split, len(layout.names), layout.header
    word = layout.names.index("word")
    group = layout.names.index("sentence") if "sentence" in layout.names else None
    is_simple = word == 0 and header is None and group is None
    is_spaced = split is split_tabs  # then most lines can do without a call to it
    rows: list[list[str]] = []
    numbers: list[int] = []
    group_id = ""
    (numbered,) = tee(islice(enumerate(lines, 1), layout.preamble, None), 1)  # to look ahead
    for number, line in numbered:
        row = line.split() if is_spaced and line.isprintable() else split(line)
        if len(row) == width and is_simple and row[0][:1] not in "#-<" and '"' not in line:
            rows.append(row)  # as nearly every line is
            numbers.append(number)
            continue
        is_mark = bool(row) and row[min(word, len(row) - 1)] in _DOCUMENT_MARKS
        is_mark = is_mark or (width > 1 and is_section_mark(line, context))
        if not row or is_mark or row == header:
            if rows:
                yield _Block(rows, numbers)
                rows, numbers = [], []
            continue
        if "#" in line and _is_comment(line, row, layout, in_sentence=bool(rows)):
            continue
        # A lone quotation mark in a row of the right width is a token, and opens no cell.
        if '"' in line and (len(row) != width or (row[-1][:1] == '"' and row[-1][1:])):
            row = _take_quoted_row(line, numbered, layout) or row
        if len(row) != width and FENCE.fullmatch(line):
            continue
        if len(row) == width - 1 and _has_blank_word(line, layout):
            row = ["", *row]
        if len(row) != width or not (row[word] or _is_labelled(row, layout)):
            raise context.error(
                number,
                f"expected {width} columns ({','.join(layout.names)}) but found "
                f"{sum(map(bool, row))} in {excerpt(line)}; mend the row, or pass --columns",
            )
        if group is not None and row[group] not in ("", group_id):
            group_id = row[group]
            if rows:
                yield _Block(rows, numbers)
                rows, numbers = [], []
        rows.append(row)
        numbers.append(number)
    if rows:
        yield _Block(rows, numbers)


def _take_quoted_row(
    line: str, numbered: Iterator[tuple[int, str]], layout: ColumnLayout
) -> list[str] | None:
    """The row that starts at `line`, if it is quoted. Takes its other lines from the tee."""
    following = (text for _, text in tee(numbered)[1])
    row, length = quoted_row(chain([line], following), layout.split, len(layout.names)) or (None, 1)
    for _ in range(length - 1):
        next(numbered)
    return row


def _has_blank_word(line: str, layout: ColumnLayout) -> bool:
    """Whether the cell that a row lacks is a word of whitespace, lost when the line was split."""
    return layout.names[0] == "word" and line[0].isspace() and not layout.indented


def _is_labelled(row: list[str], layout: ColumnLayout) -> bool:
    """Whether a row has its label or tag, and so is a token even if its word is blank."""
    cells = dict(zip(layout.names, row, strict=True))
    return is_label(cells["chunk"]) if "chunk" in cells else bool(cells.get("tag"))


def _is_comment(line: str, row: list[str], layout: ColumnLayout, *, in_sentence: bool) -> bool:
    """A line that starts with # is a token if it has a token's columns."""
    if not row[0].startswith("#"):
        return False
    if len(row) != len(layout.names):
        labelled = len(row) == 2 and (is_label(row[1]) or row[1] == "#")
        return not labelled and (not in_sentence or row[0].strip("#")[:1] in ("", " "))
    if "chunk" in layout.names:
        label = row[layout.names.index("chunk")]
        is_token = is_label(label) and not (len(label) == 1 and "=" in row[1:])
        return not is_token and row[1] != "#"
    return not in_sentence and bool(_METADATA.match(line))
