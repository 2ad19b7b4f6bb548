"""A sentence a line: words with spaces between them, bare or as word/tag."""

import re
from collections.abc import Iterator
from itertools import pairwise

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.rows import is_section_mark
from spacy_crfchunk.corpus.sentence import Sentence

_WORD = re.compile(r"[^ \t\u3000]+")
# Thai, Lao, Tibetan, Myanmar, Khmer, kana, Han and full-width forms are written without spaces.
_UNSPACED_SCRIPT = re.compile(
    r"[\u0e00-\u109f\u1780-\u17ff\u3001-\u30ff\u3400-\u9fff\uff00-\uffef\U00020000-\U0003ffff]"
)
# People's Daily numbers its paragraphs, and brackets names: [word/n word/n]nt.
_PARAGRAPH_ID = re.compile(r"^\s*\d{8}-\d\d-\d{3}-\d{3}/m")
_NAME = re.compile(r"(?<!\S)\[(?=[^/\s]+/)([^\[\]]+)\][a-z]+(?!\S)")


def read_segmented(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each line, whose spaces mark its words and are not part of its text."""
    for number, line in enumerate(lines, 1):
        if line.strip():
            words = _WORD.findall(line)
            spaces = unspaced(words) or [False] * len(words)
            yield Sentence(words, spaces, line=number)


def read_tagged(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each line of word/tag items."""
    for number, line in enumerate(lines, 1):
        items = _WORD.findall(_NAME.sub(r"\1", _PARAGRAPH_ID.sub("", line)))
        if not items or line.isspace() or items[0] == "#" or is_section_mark(line, context):
            continue
        if number == 1 and not any("/" in item for item in items):
            context.notice(f"skipped the title {excerpt(line)}")
            continue
        parts = [item.rpartition("/") for item in items]
        for item, (word, _, tag) in zip(items, parts, strict=True):
            if not word or not tag:
                raise context.error(number, f"{excerpt(item)} is not word/tag; give it both")
        words = [word for word, _, _ in parts]
        yield Sentence(words, unspaced(words), tags=[tag for _, _, tag in parts], line=number)


def unspaced(words: list[str]) -> list[bool] | None:
    """The spacing of words in a script that uses none, except between two Latin words."""
    if not _UNSPACED_SCRIPT.search("".join(words)):
        return None
    seams = (before[-1] + after[0] for before, after in pairwise(words))
    return [*(seam.isascii() and seam.isalpha() for seam in seams), False]
