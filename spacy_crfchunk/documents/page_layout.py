"""From the lines of printed pages to paragraphs, in which broken words are whole again."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from spacy_crfchunk.documents.blocks import Paragraph

_WORD = re.compile(r"\w+(?:-\w+)*")
_ITEM = re.compile(r"[•◦▪‣●○■*–\uf0a7\uf0b7-]\s|\d{1,2}[.)]\s")
_BULLET = re.compile(r"^[•◦▪‣●○■\uf0a7\uf0b7]\s*")
_PAGE_NUMBER = re.compile(r"\W*(page )?\d{1,4}(\W+(of )?\d{1,4})?\W*|[ivx]{1,5}", re.IGNORECASE)
_STOPS = tuple(".!?:。！？")
_UNSPACED = re.compile("[\u3000-\u30ff\u3400-\u9fff\uff01-\uff5e]{2}")
_LEAST_REPEATS = 3  # pages, for a line to be a running head or foot
_LEAST_FULL_LINE = 30  # characters


class Line(NamedTuple):
    """A line of print. Lengths are in points, from the bottom left of the page."""

    text: str
    left: float
    right: float
    bottom: float
    height: float


def paragraphs(pages: Sequence[Sequence[Line]], lang: str) -> Iterator[Paragraph]:
    """Join the lines, less running heads and page numbers. Each block has its first page."""
    pages = _without_margins(pages)
    join = _line_joiner([line.text for page in pages for line in page], lang)
    held: list[Line] = []
    start = 0
    for number, page in enumerate(pages, 1):
        pitch = _pitch(page)
        for i, line in enumerate(page):
            margin = _right_margin(page[max(0, i - 4) : i + 3], page[i - 1]) if i else None
            if held and not _continues(held[-1], line, pitch, margin):
                yield Paragraph(join([each.text for each in held]), {"page": start})
                held = []
            start = start if held else number
            held.append(line)
    if held:
        yield Paragraph(join([each.text for each in held]), {"page": start})


def _without_margins(pages: Sequence[Sequence[Line]]) -> list[list[Line]]:
    """Drop page numbers, and repeats of a top or bottom line that stands apart on many pages."""

    def margins(page: Sequence[Line]) -> set[Line]:
        ordered = sorted(page, key=lambda line: line.bottom)
        pairs = [ordered[:2], ordered[:-3:-1]] if len(page) > 1 else []
        return {a for a, b in pairs if abs(a.bottom - b.bottom) > 1.8 * a.height}

    def pattern(line: Line) -> str:
        return re.sub(r"\d+", "0", line.text)

    edges = list(map(margins, pages))
    counts = Counter(pattern(line) for edge in edges for line in edge)
    seen: set[str] = set()

    def is_furniture(line: Line) -> bool:
        is_repeat = counts[pattern(line)] >= _LEAST_REPEATS and pattern(line) in seen
        seen.add(pattern(line))
        is_sentence = line.text.endswith(".")
        return (is_repeat and not is_sentence) or bool(_PAGE_NUMBER.fullmatch(line.text))

    return [
        [line for line in page if not (line in edge and is_furniture(line))]
        for page, edge in zip(pages, edges, strict=True)
    ]


def _pitch(page: Sequence[Line]) -> float:
    """The usual distance between the lines of a paragraph, as a multiple of their height."""
    steps = [
        (a.bottom - b.bottom) / a.height
        for a, b in pairwise(page)
        if a.bottom > b.bottom and a.height > 0 and b.text[0].islower()
    ]
    return min(median(steps), 3) if steps else 1.3


def _right_margin(near: Sequence[Line], line: Line) -> float:
    return max(each.right for each in near if each.left <= line.right and line.left <= each.right)


def _continues(last: Line, line: Line, pitch: float, margin: float | None) -> bool:
    """Tell whether a line goes on with the paragraph. `margin` is None at the top of a page."""
    if _ITEM.match(line.text) or abs(line.height - last.height) > 0.2 * last.height:
        return line.text[0].islower() and len(last.text) >= _LEAST_FULL_LINE
    is_unfinished = line.text[0].islower() and not last.text.endswith(_STOPS)
    if is_unfinished and last.text.endswith("-"):
        return True
    if margin is None or line.bottom > last.bottom + last.height:  # a new page or column
        return is_unfinished and len(last.text) >= _LEAST_FULL_LINE
    if last.bottom - line.bottom > 1.25 * pitch * last.height:
        return False
    # Typesetters break a line only when the next word does not fit.
    next_word = (line.right - line.left) * (len(line.text.split()[0]) + 4) / len(line.text)
    is_full = last.right + next_word > margin
    return is_unfinished or (is_full and len(last.text) >= _LEAST_FULL_LINE)


def _line_joiner(lines: Sequence[str], lang: str) -> Callable[[Sequence[str]], str]:
    """Return what joins a paragraph's lines, given all the lines of its document.

    A hyphen at the end of a line may break a word ("con-denser") or belong to it ("high-pressure").
    The spelling that the document has elsewhere decides. Failing that, it belongs to the word if
    both halves are English words and the whole is none.
    """
    whole = re.sub(r"\w{1,40}-\n\w+", " ", "\n".join(lines).lower())
    written = Counter(_WORD.findall(whole))

    def keeps_hyphen(before: str, after: str) -> bool:
        if before.isupper() and after.isupper():
            before, after = before.lower(), after.lower()
        if not (before[-1].isalpha() and after[0].islower()):
            return True
        before, joined = before.lower(), f"{before}{after}".lower()
        if written[joined] or written[f"{before}-{after}"]:
            return written[f"{before}-{after}"] > written[joined]
        if lang != "en" or joined in _english_words():
            return False
        halves = before.rpartition("-")[2], after.partition("-")[0]
        is_compound = "-" in before + after or min(map(len, halves)) > 3 or before in ("low", "non")
        return is_compound and all(half in _english_words() or written[half] for half in halves)

    def join(paragraph: Sequence[str]) -> str:
        parts = [_BULLET.sub("", paragraph[0])]
        for last, line in pairwise(paragraph):
            before, after = _WORD.findall(last[-60:])[-1:], _WORD.match(line)
            if before and after and last.endswith(f"{before[0]}-"):
                if after[0] in ("and", "or", "und", "oder"):  # as in "pre- and post-war"
                    parts.append(" ")
                elif not keeps_hyphen(before[0], after[0]):
                    parts[-1] = parts[-1][:-1]
            elif not _UNSPACED.match(last[-1] + line[0]):
                parts.append(" ")
            parts.append(line)
        return "".join(parts)

    return join


@cache
def _english_words() -> frozenset[str]:
    from spacy_crfchunk.pretrained.word_lists import bundled_lexicon

    return frozenset(bundled_lexicon("en").words)
