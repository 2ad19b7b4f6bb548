"""Spans that are given by character offsets into a text, as JSON records and brat have them."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, product
from typing import NamedTuple

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.records import BadRecord, Offsets
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.sentence import Chunk, Sentence


class TextSpan(NamedTuple):
    """Characters `start` to `end`, the end excluded. With no label, their labels are unknown."""

    start: int
    end: int
    label: str | None


def quotes(text: str, start: int, end: int, quoted: str) -> bool:
    """Whether the span is the quoted text, however its whitespace and accents are written."""
    found = text[start:end]
    return found == quoted or _plain(found) in (_plain(quoted), _plain(quoted.replace("\\n", " ")))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", "".join(text.split()))


def locate(
    text: str, start: int, end: int, quoted: str, line: int, context: Context
) -> tuple[int, int]:
    """Where a span is in `text`, given its offsets and the text that it quotes.

    Offsets that were counted in other units are recounted if the span then matches.
    """
    if quotes(text, start, end, quoted):
        return start, end
    for index in _other_counts(text):
        if start in index and end in index and quotes(text, index[start], index[end], quoted):
            fault = "offsets that count emoji, accents or line ends in another way"
            context.repair(line, fault, excerpt(quoted), "recounted to match the span's text")
            return index[start], index[end]
    raise BadRecord(
        f"the span {excerpt(quoted)} points at {excerpt(text[start:end])}; "
        "count offsets in Unicode characters, the end excluded"
    )


@lru_cache(maxsize=1)
def _other_counts(text: str) -> list[dict[int, int]]:
    """For each other way of counting, a table from its offsets to those in `text`."""

    def widths(astral: int, accent: int, cr: int, lf: int) -> Iterator[int]:
        table = {c: astral if c > "\uffff" else 1 for c in set(text)}
        table |= {c: accent for c in table if unicodedata.combining(c)} | {"\r": cr, "\n": lf}
        return map(table.__getitem__, text)

    # JavaScript counts an emoji as 2. Since the text was annotated, its byte-order mark may have
    # gone, its accents may have been decomposed, and its line ends changed to CRLF or from it.
    ways = {
        (mark, *widths(astral, accent, *line_end)): None
        for mark, astral, accent in product((0, 1), (1, 2), (1, 0))
        for line_end in ((1, 1), (0, 1), (0, 2))
    }
    return [{offset: i for i, offset in enumerate(accumulate(way))} for way in ways]


def place_spans(
    sentence: Sentence, spans: Iterable[TextSpan], text: str, offsets: Offsets, context: Context
) -> None:
    """Set the sentence's chunks from spans of `text`, in which its tokens are at `offsets`."""
    starts, ends = [start for start, _ in offsets], [end for _, end in offsets]
    chunks, unknown = [], set[int]()
    for start, end, label in spans:
        covered = text[start:end]
        if covered.strip() and not _is_aligned(start, end, starts, ends):
            start += len(covered) - len(covered.lstrip())
            end -= len(covered) - len(covered.rstrip())
        first, last = bisect_right(ends, start), bisect_left(starts, end)
        if label is None:
            unknown.update(range(first, last))
        elif _is_aligned(start, end, starts, ends):
            chunks.append(Chunk(first, last, label))
        elif context.wants(label):
            action = "the labels of their tokens left unknown"
            context.repair(sentence.line, "span cuts a token", excerpt(covered), action)
            unknown.update(range(first, last))
    set_spans(sentence, chunks, context, unknown)


def _is_aligned(start: int, end: int, starts: list[int], ends: list[int]) -> bool:
    first, last = bisect_left(starts, start), bisect_left(ends, end)
    return starts[first : first + 1] == [start] and ends[last : last + 1] == [end]
