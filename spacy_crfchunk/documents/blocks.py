"""What all readers of documents share: the paragraph that they yield, and their limits."""

import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from spacy_crfchunk.corpus.sources import STDIN, read_blocks, source_name
from spacy_crfchunk.errors import CorpusError

MEGABYTE = 1_000_000
LARGEST_MARKUP = 50 * MEGABYTE  # of HTML, of Markdown, or of one XML part of a Word file
LARGEST_FILE = 250 * MEGABYTE  # of a PDF or a Word file, both as it is and unpacked

# A soft hyphen, a zero-width space, a word joiner, a byte-order mark, and control codes.
_INVISIBLE = re.compile("[\xad\u200b\u2060\ufeff\x00-\x08\x0e-\x1b\x7f]")
_LIGATURES = str.maketrans(
    {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬅ": "st", "ﬆ": "st"}
)


class Paragraph(NamedTuple):
    """A stretch of prose that no phrase crosses, such as a paragraph, a heading or a cell.

    Attributes:
        text: Its text.
        place: Its "page" or "row", where it has one, and whatever else identifies it.
    """

    text: str
    place: Mapping[str, Any] = {}


def tidy(text: str) -> str:
    """Return a paragraph as it looks on the page, with single spaces and no invisible marks."""
    return " ".join(_INVISIBLE.sub("", text).translate(_LIGATURES).split())


def read_markup(source: str | Path) -> bytes:
    """Return all the bytes of a text file, unpacked if it is gzipped, unless they are too many."""
    data = bytearray()
    for block in read_blocks(source):
        data += block
        check_size(source, len(data), LARGEST_MARKUP)
    return bytes(data)


def read_binary(source: str | Path) -> bytes:
    """Return all the bytes of a file as they are, unless they are too many."""
    try:
        if str(source) == STDIN:
            data = sys.stdin.buffer.read(LARGEST_FILE + 1)
        else:
            check_size(source, Path(source).stat().st_size, LARGEST_FILE)
            data = Path(source).read_bytes()
    except OSError as error:
        raise CorpusError(f"Cannot read {source}: {error.strerror}; check the path") from None
    check_size(source, len(data), LARGEST_FILE)
    return data


def check_size(source: str | Path, size: int, limit: int, verb: str = "holds") -> None:
    """Refuse a source that holds, or unpacks to, more than `limit` bytes."""
    if size > limit:
        raise CorpusError(
            f"{source_name(source)} {verb} more than the limit of {limit / MEGABYTE:g} MB; "
            "divide it, or export it as plain text"
        )


def too_deep(source: str | Path, limit: int) -> CorpusError:
    """Return the error for markup that is nested past its limit."""
    return CorpusError(
        f"{source_name(source)} is nested deeper than the limit of {limit:,} levels; "
        "mend its markup, or export it as plain text"
    )


def needs_extra(source: str | Path, kind: str) -> CorpusError:
    """Return the error for a format whose library is not installed."""
    return CorpusError(
        f"{source_name(source)} is {kind}, which needs an extra; install it with: "
        "pip install 'spacy_crfchunk[documents]'"
    )
