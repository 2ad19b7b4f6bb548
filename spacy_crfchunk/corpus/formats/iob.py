"""spaCy's IOB format: a sentence a line, with each token as word|label or word|tag|label."""

from collections.abc import Iterator, Sequence

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.rows import is_section_mark, split_spaces
from spacy_crfchunk.corpus.labels import Labelled, annotated, note_blank_tokens
from spacy_crfchunk.corpus.schemes import is_label
from spacy_crfchunk.corpus.sentence import Sentence


def is_iob(lines: Sequence[str]) -> bool:
    """Whether the lines are sentences of such tokens. One a line is a column file."""
    rows = [[_is_token(item) for item in line.split()] for line in lines]
    has_sentence = any(sum(row) > 1 for row in rows)
    return has_sentence and sum(map(sum, rows)) > 0.7 * sum(map(len, rows))


def read_iob(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each line that is neither blank nor a comment."""
    return annotated(_labelled(lines, context), context)


def _is_token(item: str) -> bool:
    _, bar, label = item.rpartition("|")
    return bool(bar) and is_label(label)


def _labelled(lines: Iterator[str], context: Context) -> Iterator[Labelled]:
    has_started = False
    for number, line in enumerate(lines, 1):
        items = split_spaces(line)
        if not items or items[0] == "#" or items[0].startswith("-DOCSTART-"):
            continue
        if is_section_mark(line, context):
            continue
        if not has_started and "|" not in line:
            context.notice(f"skipped the title {excerpt(line)}")
            continue
        has_started = True
        # A word may itself hold a bar, so the line's other tokens say how many fields it has.
        has_tags = 2 * sum("|" in item[1:].rpartition("|")[0] for item in items) >= len(items)
        form = "word|tag|label" if has_tags else "word|label"
        rows = [item.rsplit("|", form.count("|")) for item in items]
        for item, row in zip(items, rows, strict=True):
            if len(row) <= form.count("|") or (has_tags and is_label(row[1]) and "-" in row[1]):
                raise context.error(number, f"{excerpt(item)} is not {form}; mend the token")
        context.guess(f"tokens of the form {form}")
        sentence = Sentence([row[0] for row in rows], line=number)
        if has_tags and any(tags := ["" if row[1] in ("-", "_") else row[1] for row in rows]):
            sentence.tags = tags
        note_blank_tokens(sentence, context)
        yield sentence, [row[-1] for row in rows]
