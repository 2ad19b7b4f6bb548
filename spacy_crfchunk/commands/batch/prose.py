"""Divide raw lines into the texts that become Docs.

A text's end is decided from the lines read so far, never from the next one or from timing. So a
pipe is answered at once, and gives what a file gives.
"""

import re
from collections.abc import Container, Iterable, Iterator

UNITS = ("auto", "line", "paragraph")

_LONG = 20_000  # characters; a text this long ends with the first line that ends a sentence
_TOO_LONG = 100_000  # and one this long, with any line
_RAGGED_MARGIN = 12  # by how many characters the full lines of a wrapped paragraph differ

_CLOSERS = "\"'”’»)]」』）"
_STOPS = tuple(".!?…。！？؟।")
_INITIALS = re.compile(r"(?:[^\W\d_]{1,2}\.){2,}|[^\W\d_]\.|\d{1,2}\.")
# Where to cut a text that is too long for one Doc, best first. Each matches up to the last such.
_CUTS = [re.compile(f"(?s).*{end}") for end in (r"(?:[a-z\d]{3}[.!?]\s|[。！？])", r"\s")]


def texts_of(lines: Iterable[str], unit: str, abbreviations: Container[str]) -> Iterator[str]:
    """Join lines into texts by one of UNITS.

    "auto" ends a paragraph early at a line that ends a sentence, unless the line is as long as
    those before it, as wrapped lines are. The full stop of one of `abbreviations` ends none.
    """
    if unit == "line":
        yield from lines
        return
    held: list[str] = []
    size = width = 0
    for line in lines:
        if line.strip():
            is_full = bool(held) and abs(len(line) - width) <= _RAGGED_MARGIN
            held.append(line)
            size, width = size + len(line) + 1, max(width, len(line))
            may_end = size > _LONG or (unit == "auto" and not is_full)
            if size <= _TOO_LONG and not (may_end and _ends_sentence(line, abbreviations)):
                continue
        if held:
            yield "\n".join(held)
            held, size, width = [], 0, 0
    if held:
        yield "\n".join(held)


def pieces_of(text: str, limit: int) -> Iterator[str]:
    """The whole text, in pieces of at most `limit` characters."""
    start = 0
    while len(text) - start > limit:
        cuts = (cut.match(text, start, start + limit) for cut in _CUTS)
        stop = next((match.end() for match in cuts if match), start + limit)
        yield text[start:stop]
        start = stop
    yield text[start:]


def _ends_sentence(line: str, abbreviations: Container[str]) -> bool:
    words = line.rstrip(f"{_CLOSERS} \t").rsplit(None, 1)
    word = words[-1].lstrip("\"'“‘«([") if words else ""
    if word[:1].isdigit() and len(words) > 1:  # a number alone on its line starts a list item
        return word.endswith(_STOPS)
    return word.endswith(_STOPS) and word not in abbreviations and not _INITIALS.fullmatch(word)
