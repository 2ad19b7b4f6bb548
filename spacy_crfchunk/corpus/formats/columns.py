"""Works out what the columns of a file hold, from its first lines."""

from collections.abc import Sequence
from dataclasses import dataclass

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.rows import Splitter, is_remark
from spacy_crfchunk.corpus.formats.table import TAG_SHAPE, Table, are_known_tags, heading, is_header
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.options import ReadOptions
from spacy_crfchunk.corpus.schemes import is_label
from spacy_crfchunk.errors import CorpusError

_MAX_PREAMBLE = 5
_ENOUGH = 20  # rows, to tell tags from words by how they repeat


@dataclass(frozen=True)
class ColumnLayout:
    """How to split a file's lines, and what their cells mean."""

    split: Splitter
    names: list[str]
    """What each column holds: one of COLUMN_NAMES, or "predicted"."""
    preamble: int
    """How many lines of title and header come before the first token."""
    header: list[str] | None
    lower_case: bool
    """Whether the whole annotation was written in lower case."""
    indented: bool
    """Whether rows start with whitespace. If not, one that does has a blank first cell."""


def infer_layout(
    lines: Sequence[str], context: Context, *, predictions: bool = False
) -> ColumnLayout:
    """The layout of a file that starts with these lines. Tells the context what was guessed.

    With `predictions`, the last two columns are the gold labels and the predicted ones.
    """
    table, options = Table(lines), context.options
    if table.is_lone_header():
        raise CorpusError(
            f"{context.source} is empty but for its header {excerpt(','.join(table.rows[0]))}; "
            "export it again with its rows"
        )
    preamble, header = _find_preamble(lines, table)
    names = options.column_names
    if predictions:
        names = _prediction_names(table, names)
    elif not names and options.label_last:
        names = _crfpp_names(table, options)
    elif not names:
        names = _guess_names(table, header, context)
    if not options.columns:
        context.guess(f"the columns {','.join(names)}")
    annotation = [table.column(i) for i, name in enumerate(names[: table.width]) if name == "chunk"]
    lower_case = bool(annotation) and "".join(annotation[0]).islower()
    indents = [line[0].isspace() for line in lines if len(table.split(line)) == len(names)]
    indented = sum(indents) > len(indents) / 2
    return ColumnLayout(table.split, names, preamble, header, lower_case, indented)


def _find_preamble(lines: Sequence[str], table: Table) -> tuple[int, list[str] | None]:
    """Title and header rows are those at the top that cannot be tokens, damaged or whole."""
    preamble, header, seen = 0, None, 0
    tags = set(table.column(1)[1:]) if table.width > 1 else set()
    for number, line in enumerate(lines, 1):
        row = table.split(line)
        if not row or is_remark(line):
            continue
        fits = len(row) == table.width
        if fits and is_header(row):
            return number, row
        if fits and any(_is_label_in(table, i, row[i]) for i in table.label_columns):
            break
        # The first cell is no word if that is blank, or if the labels come first.
        after_word = row if line[0].isspace() or table.label_columns == [0] else row[1:]
        if any(is_label(cell) and cell not in ("I", "s") for cell in after_word):
            break
        if (fits and not table.label_columns) or line.count('"') % 2:  # a cell may go on below
            break
        if not tags.isdisjoint(row[1:2]) or (seen := seen + 1) > _MAX_PREAMBLE:
            break
        preamble, header = number, row if fits else None
    return preamble, header


def _is_label_in(table: Table, i: int, cell: str) -> bool:
    """Whether a cell is one of column `i`'s labels, which the "I" of a title "Part I" is not."""
    return is_label(cell) and (i == 0 or table.column(i).count(cell) > 1)


def _prediction_names(table: Table, given: list[str]) -> list[str]:
    inputs = given[: table.width - 2] or ["word", "tag", *["_"] * table.width][: table.width - 2]
    inputs = ["_" if name == "chunk" else name for name in inputs]
    return [*(inputs or ["word"]), "chunk", "predicted"]


def _crfpp_names(table: Table, options: ReadOptions) -> list[str]:
    names = ["word", "tag", *["_"] * table.width][: table.width]
    if options.learns("tags") and table.width > 1:
        names[1], names[-1] = "_", "tag"
    elif table.width > 1 and (options.needs_chunks or table.width - 1 in table.label_columns):
        names[-1] = "chunk"
    return names


def _guess_names(table: Table, header: list[str] | None, context: Context) -> list[str]:
    """Name the columns by the header or else by their content, and warn if that may be wrong."""
    labels = table.label_columns if table.width > 1 else []
    free = [i for i in range(table.width) if i not in labels] or [0]
    labels = [i for i in labels if i not in free]
    found = {heading(header[i]): i for i in reversed(free)} if header else {}
    found.pop("chunk", None)
    is_doubtful = False
    if "word" not in found:
        found, is_doubtful = _find_by_content(table, free)
    if labels:
        found["chunk"] = _choose_labels(table, labels, context.options)
    names = ["_"] * table.width
    for name, i in found.items():
        names[i] = name

    read = f"read the columns as {','.join(names)}"
    ids = [i for i in range(found["word"]) if table.counts_tokens(i) or table.groups_tokens(i)]
    unread = [
        f"column {i + 1} ({excerpt(max(table.column(i), key=len))})"
        for i in free
        if names[i] == "_" and i not in ids and not table.is_padding(i)
    ]
    if unread:
        read += f", passing over {' and '.join(unread[:3])}"
    if len(labels) > 1 and not context.options.learns("tags"):
        types = ", ".join(sorted(table.types(found["chunk"]))[:4]) or "no type"
        context.notice(
            f"{read}, so the labels are those with {types}; choose others with --types or --columns"
        )
    elif is_doubtful or unread:
        context.notice(f"{read}; choose others with --columns")
    return names


def _find_by_content(table: Table, free: list[int]) -> tuple[dict[str, int], bool]:
    """Which of the `free` columns hold sentence ids, words and tags, and whether it is in doubt."""
    found, free = dict[str, int](), list(free)
    while len(free) > (1 if len(table.rows) > 4 else 2):
        if table.groups_tokens(free[0]) and "sentence" not in found:
            found["sentence"] = free[0]
        elif not table.counts_tokens(free[0]):
            break
        del free[0]
    word, *others = free
    others = [i for i in others if not table.is_padding(i)]
    if others and _are_swapped(table, word, others[0]):
        if all(cell[:1].isdecimal() for cell in table.column(word)):  # ids, though irregular
            return found | _find_by_content(table, others)[0], True
        is_tag = not table.describes_labels(word, others[0])
        return found | {"word": others[0]} | ({"tag": word} if is_tag else {}), True
    found["word"] = word
    others = [i for i in others if not table.describes_labels(i, word)]
    if not others:
        return found, False
    found["tag"] = tag = min(
        others[:2], key=lambda i: (not are_known_tags(table.column(i)), _repeats(table, i, word))
    )
    words, tags = table.column(word), table.column(tag)
    is_odd = tag > min(table.label_columns, default=tag) or (
        len(words) >= _ENOUGH and len(set(tags)) > len(set(words))
    )
    return found, is_odd and not are_known_tags(tags)


def _choose_labels(table: Table, labels: list[int], options: ReadOptions) -> int:
    if options.learns("words"):  # every character is in a word, and so none is O
        return min(labels, key=lambda i: ("O" in table.column(i), "B" not in table.column(i)))
    return choose_layer({i: table.types(i) for i in labels}, options)


def _are_swapped(table: Table, first: int, second: int) -> bool:
    """Whether the second column, and not the first, holds the words."""
    before, after = table.column(first), table.column(second)
    if are_known_tags(after) or _repeats(table, second, first):
        return False
    if are_known_tags(before):
        return sum(cell != cell.upper() or not cell.isascii() for cell in after) > len(after) / 4
    is_varied = len(after) >= _ENOUGH and len(set(after)) > 2 * len(set(before))
    may_be_tags = "".join(after).isascii() and all(map(TAG_SHAPE.fullmatch, after))
    return is_varied and "".join(before).isascii() and not may_be_tags


def _repeats(table: Table, i: int, word: int) -> bool:
    """Whether column `i` is often the same as the word, as a lemma is."""
    return sum(row[i].lower() == row[word].lower() for row in table.rows) > 0.4 * len(table.rows)
