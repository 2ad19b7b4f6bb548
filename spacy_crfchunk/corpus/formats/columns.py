"""Works out what the columns of a file hold, from its first lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.formats.rows import Splitter, choose_splitter, is_remark
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.schemes import parse_tag

_HEADINGS = {
    heading: name
    for name, headings in {
        "word": "word words token tokens form text",
        "tag": "tag tags pos postag postags xpos",
        "pos": "upos",
        "lemma": "lemma",
        "morph": "morph feats",
        "chunk": "chunk chunks chunktag chunktags label labels iob bio ner nertag gold",
        "sentence": "sentence sent sentenceid sentid",
    }.items()
    for heading in headings.split()
}
_MAX_PREAMBLE = 5
_FILLERS = {"_", "-", "-X-"}


@dataclass(frozen=True)
class ColumnLayout:
    split: Splitter
    names: list[str]
    """What each column holds: one of COLUMN_NAMES, or "predicted"."""
    preamble: int
    """How many lines of title and header come before the first token."""
    header: list[str] | None
    lower_case: bool
    """Whether the whole annotation was written in lower case."""


class Table:
    """The regular rows among a file's first lines."""

    def __init__(self, lines: Sequence[str]) -> None:
        self.split, self.width, self.regularity = choose_splitter(lines)
        rows = [self.split(line) for line in lines if not is_remark(line)]
        rows = [row for row in rows if row] or [row for row in map(self.split, lines) if row]
        self.rows = [row for row in rows if len(row) == self.width]
        if len(self.rows) > 1 and _is_header(self.rows[0]):
            del self.rows[0]
        self.label_columns = [i for i in range(self.width) if self._holds_labels(i)]
        if self.label_columns[:1] == [0] and len(self.label_columns) > 1:
            del self.label_columns[0]  # words that happen to look like labels

    def column(self, i: int) -> list[str]:
        return [row[i] for row in self.rows]

    def types(self, i: int) -> set[str]:
        return {tag[1].upper() for tag in map(parse_tag, set(self.column(i))) if tag and tag[1]}

    def _holds_labels(self, i: int) -> bool:
        cells = self.column(i)
        known = [cell for cell in cells if cell not in ("_", "?", "")]
        if not known:
            return i > 0 and (i == self.width - 1 or "?" in cells)
        if i == 0 and not any(cell[1:2] == "-" for cell in known):
            return False
        return sum(parse_tag(cell) is not None for cell in known) > 0.7 * len(known)

    def counts_tokens(self, i: int) -> bool:
        cells = self.column(i)
        return len(cells) > 1 and all(
            a.isdecimal() and (b in ("0", "1") or (len(a) < 10 and b == str(int(a) + 1)))
            for a, b in pairwise(cells)
        )

    def groups_tokens(self, i: int) -> bool:
        """Do the cells come in runs, as a sentence's id does and words never do?"""
        runs = [cell for cell, _ in groupby(self.column(i))]
        has_numbers = all(any(map(str.isdecimal, cell)) for cell in runs)
        return has_numbers and len(set(runs)) == len(runs) < len(self.rows) / 2

    def may_hold_tags(self, i: int) -> bool:
        """Not if it is only a filler, or offsets or line numbers."""
        cells = self.column(i)
        is_varied = len(set(cells)) > max(len(cells) // 10, 3)
        return not (set(cells) <= _FILLERS or (is_varied and all(map(str.isdecimal, cells))))

    def has_predictions(self) -> bool:
        """Gold and predicted columns share types, which CoNLL-2003's last two do not."""
        last_two = [self.width - 2, self.width - 1]
        if self.label_columns[-2:] != last_two:
            return False
        gold, predicted = map(self.types, last_two)
        return bool(gold & predicted) or not gold or not predicted


def infer_layout(
    lines: Sequence[str], context: Context, *, predictions: bool = False
) -> ColumnLayout:
    table = Table(lines)
    preamble, header = _find_preamble(lines, table)
    names = context.options.column_names
    if predictions:
        names = _prediction_names(table, names)
    elif not names:
        names = _guess_names(table, header, context)
    annotation = [table.column(i) for i, name in enumerate(names[: table.width]) if name == "chunk"]
    lower_case = bool(annotation) and "".join(annotation[0]).islower()
    return ColumnLayout(table.split, names, preamble, header, lower_case)


def _heading(cell: str) -> str:
    return _HEADINGS.get("".join(filter(str.isalpha, cell.lower())), "_")


def _is_header(row: list[str]) -> bool:
    names = [_heading(cell) for cell in row]
    return "word" in names and len(set(names) - {"_"}) > 1 and parse_tag(row[-1]) is None


def _find_preamble(lines: Sequence[str], table: Table) -> tuple[int, list[str] | None]:
    """Title and header rows are those at the top that cannot be tokens, damaged or whole."""
    preamble, header, seen = 0, None, 0
    tags = set(table.column(1)[1:]) if table.width > 1 else set()
    for number, line in enumerate(lines, 1):
        row = table.split(line)
        if not row or is_remark(line):
            continue
        fits = len(row) == table.width
        if fits and _is_header(row):
            return number, row
        if any(parse_tag(cell) and cell not in ("I", "s") for cell in row[1:]):
            break
        if fits and not table.label_columns:
            break
        if not tags.isdisjoint(row[1:2]) or (seen := seen + 1) > _MAX_PREAMBLE:
            break
        preamble, header = number, row if fits else None
    return preamble, header


def _prediction_names(table: Table, given: list[str]) -> list[str]:
    inputs = given[: table.width - 2] or ["word", "tag", *["_"] * table.width][: table.width - 2]
    inputs = ["_" if name == "chunk" else name for name in inputs]
    return [*(inputs or ["word"]), "chunk", "predicted"]


def _guess_names(table: Table, header: list[str] | None, context: Context) -> list[str]:
    options, names = context.options, ["_"] * table.width
    if options.label_last:
        names[:2] = ["word", "tag"][: table.width]
        if options.task == "tag" and table.width > 1:
            names[1], names[-1] = "_", "tag"
        elif table.width > 1 and (options.needs_chunks or table.width - 1 in table.label_columns):
            names[-1] = "chunk"
        return names

    labels = table.label_columns if table.width > 1 else []
    free = [i for i in range(table.width) if i not in labels] or [0]
    labels = [i for i in labels if i not in free]
    for i in free if header else ():
        name = _heading(header[i]) if header else "_"
        if name != "chunk" and name not in names:
            names[i] = name
    guessed = "word" not in names
    if guessed:
        names = ["_"] * table.width
        while len(free) > (1 if len(table.rows) > 4 else 2):
            if table.groups_tokens(free[0]) and "sentence" not in names:
                names[free[0]] = "sentence"
            elif not table.counts_tokens(free[0]):
                break
            del free[0]
        free[1:] = [i for i in free[1:] if table.may_hold_tags(i)]
        names[free[0]] = "word"
        if len(free) > 1:
            tag = min(free[1:3], key=lambda i: _looks_like_words(table, i, free[0]))
            names[tag] = "tag"
    if labels:
        names[choose_layer({i: table.types(i) for i in labels}, options)] = "chunk"
    doubtful = guessed and (len(free) > 2 or _has_more_tags_than_words(table, names))
    if len(labels) > 1 and options.task == "chunk":
        types = ", ".join(sorted(table.types(names.index("chunk")))[:4]) or "no type"
        context.notice(
            f"read the columns as {','.join(names)}, so the labels are those with {types}; "
            "choose others with --types or --columns"
        )
    elif doubtful:
        context.notice(f"read the columns as {','.join(names)}; choose others with --columns")
    return names


def _has_more_tags_than_words(table: Table, names: list[str]) -> bool:
    if "tag" not in names or len(table.rows) < 20:
        return False
    words, tags = (set(table.column(names.index(name))) for name in ("word", "tag"))
    return len(tags) > len(words)


def _looks_like_words(table: Table, i: int, word: int) -> bool:
    """A column of lemmas often repeats the word."""
    return sum(row[i].lower() == row[word].lower() for row in table.rows) > 0.4 * len(table.rows)
