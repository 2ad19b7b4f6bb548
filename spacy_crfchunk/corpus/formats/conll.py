"""CoNLL column files: a token a line, a blank line after each sentence."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.columns import ColumnLayout, infer_layout
from spacy_crfchunk.corpus.formats.rows import DOCUMENT_START, SAMPLE_LINES, escape, unescape
from spacy_crfchunk.corpus.labels import TagReader
from spacy_crfchunk.corpus.schemes import UNKNOWN, known_tags, parse_tag
from spacy_crfchunk.corpus.sentence import TOKEN_FIELDS, Sentence

_METADATA = re.compile(r"# *(\w[\w .-]* = |[a-z]{4,}[\w.-]*\s*$)")
_DOCUMENT_MARKS = frozenset({DOCUMENT_START, DOCUMENT_START.lower()})


class _Block(NamedTuple):
    rows: list[list[str]]
    lines: list[int]


def read_conll(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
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
    first_blocks = list(_blocks(sample, layout, context))
    readers = {
        name: TagReader(context, ([row[i] for row in block.rows] for block in first_blocks))
        for i, name in enumerate(layout.names)
        if name in ("chunk", "predicted")
    }
    for block in _blocks(chain(sample, lines), layout, context):
        sentence = Sentence([], line=block.lines[0])
        twin = None
        for i, column in enumerate(zip(*block.rows, strict=True)):
            name = layout.names[i]
            if name == "word":
                sentence.words = _unescaped(column)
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
    """Group rows into sentences, leaving out comments and document marks."""
    split, width, header = layout.split, len(layout.names), layout.header
    word = layout.names.index("word")
    group = layout.names.index("sentence") if "sentence" in layout.names else None
    is_simple = word == 0 and header is None and group is None
    rows: list[list[str]] = []
    numbers: list[int] = []
    group_id = ""
    for number, line in islice(enumerate(lines, 1), layout.preamble, None):
        row = split(line)
        if len(row) == width and is_simple and row[0][:1] not in "#-":  # nearly every line
            rows.append(row)
            numbers.append(number)
            continue
        is_mark = bool(row) and row[min(word, len(row) - 1)] in _DOCUMENT_MARKS
        if not row or is_mark or row == header:
            if rows:
                yield _Block(rows, numbers)
                rows, numbers = [], []
            continue
        if "#" in line and _is_comment(line, row, layout, in_sentence=bool(rows)):
            continue
        if len(row) != width or not row[word]:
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


def _is_comment(line: str, row: list[str], layout: ColumnLayout, *, in_sentence: bool) -> bool:
    """A line that starts with # is a token if it has a token's columns."""
    if not row[0].startswith("#"):
        return False
    if len(row) != len(layout.names):
        labelled = len(row) == 2 and (parse_tag(row[1]) is not None or row[1] == "#")
        return not labelled and (not in_sentence or row[0].strip("#")[:1] in ("", " "))
    if "chunk" in layout.names:
        label = row[layout.names.index("chunk")]
        is_token = parse_tag(label) is not None and not (len(label) == 1 and "=" in row[1:])
        return not is_token and row[1] != "#"
    return not in_sentence and bool(_METADATA.match(line))
