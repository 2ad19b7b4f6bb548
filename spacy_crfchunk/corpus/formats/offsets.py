"""Spans that are given by offsets into a text, as JSON records and brat have them."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, product
from typing import NamedTuple

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.offset_units import (
    CUTS_A_TOKEN,
    FITS,
    FITS_LOOSELY,
    IMPOSSIBLE,
    Evidence,
    Extent,
    Reading,
    in_characters,
    length_in,
)
from spacy_crfchunk.corpus.formats.records import BadRecord, Offsets
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.options import OFFSET_UNITS
from spacy_crfchunk.corpus.sentence import Chunk, Sentence


class TextSpan(NamedTuple):
    """Characters `start` to `end`, the end excluded. With no label, their labels are unknown."""

    start: int
    end: int
    label: str | None


class Claim(NamedTuple):
    """What a line of a file says of a span: its offsets, in some unit, and any text it quotes."""

    start: int
    end: int
    quoted: str | None
    line: int


def quotes(text: str, start: int, end: int, quoted: str) -> bool:
    """Whether the span is the quoted text, however its whitespace and accents are written."""
    found = text[start:end]
    return found == quoted or _plain(found) in (_plain(quoted), _plain(quoted.replace("\\n", " ")))


def quotes_in_any_unit(text: str, start: int, end: int, quoted: str) -> bool:
    """Whether the span is the quoted text, whatever its offsets count."""
    extents = (in_characters(text, start, end, unit) for unit in OFFSET_UNITS)
    return any(extent and quotes(text, *extent, quoted) for extent in extents)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", "".join(text.split()))


def evidence(claims: Iterable[Claim], text: str, tokens: Offsets) -> Iterator[Evidence]:
    """How well each span fits the text that it quotes, or else the tokens, in each unit."""
    if text.isascii():  # then all units agree
        return
    starts, ends = [start for start, _ in tokens], [end for _, end in tokens]

    def reading(extent: Extent | None, quoted: str | None) -> Reading:
        if extent is None:
            return Reading(None, IMPOSSIBLE)
        if quoted is None:
            extent = _trimmed(text, *extent)
            return Reading(extent, FITS if _is_aligned(*extent, starts, ends) else CUTS_A_TOKEN)
        if text[slice(*extent)] == quoted:
            return Reading(extent, FITS)
        return Reading(extent, FITS_LOOSELY if quotes(text, *extent, quoted) else IMPOSSIBLE)

    for start, end, quoted, line in claims:
        readings = {u: reading(in_characters(text, start, end, u), quoted) for u in OFFSET_UNITS}
        yield Evidence(line, text, quoted is not None, readings)


def locate(claim: Claim, text: str, unit: str, context: Context) -> Extent:
    """Where a span is in `text`, in characters, if the file's offsets count this `unit`.

    Offsets that miss the quoted text are counted in other ways, until the span matches it.
    """
    start, end, quoted, line = claim
    extent = in_characters(text, start, end, unit) if start < end else None
    if extent and (quoted is None or quotes(text, *extent, quoted)):
        return extent
    for index in _other_counts(text) if quoted else ():
        if start in index and end in index and quotes(text, index[start], index[end], quoted or ""):
            fault = "offsets that count emoji, accents or line ends in another way"
            context.repair(line, fault, excerpt(quoted), "recounted to match the span's text")
            return index[start], index[end]
    advice = f"offsets were read as --offsets {unit}, the end excluded"
    if extent:
        found = excerpt(text[slice(*extent)])
        raise BadRecord(f"the span {excerpt(quoted)} points at {found}; {advice}")
    length = length_in(unit, text)
    if 0 <= start < end <= length:
        raise BadRecord(f"the span from {start} to {end} cuts a character; {advice}")
    raise BadRecord(f"the span from {start} to {end} needs 0 <= start < end <= {length}; {advice}")


@lru_cache(maxsize=1)
def _other_counts(text: str) -> list[dict[int, int]]:
    """For each way of counting, a table from its offsets to those in `text`."""

    def widths(unit: str, accents: bool, cr: int, lf: int) -> Iterator[int]:
        table = {c: length_in(unit, c) for c in set(text)}
        table |= {c: 0 for c in table if not accents and unicodedata.combining(c)}
        return map((table | {"\r": cr, "\n": lf}).__getitem__, text)

    # Since the text was annotated, its byte-order mark may have gone, its accents may have been
    # decomposed, and its line ends changed to CRLF or from it.
    ways = {
        (mark * length_in(unit, "\ufeff"), *widths(unit, accents, *line_end)): None
        for unit, mark, accents in product(OFFSET_UNITS, (0, 1), (True, False))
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
        if not _is_aligned(start, end, starts, ends):
            start, end = _trimmed(text, start, end)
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


def _trimmed(text: str, start: int, end: int) -> Extent:
    """The span without the whitespace at its edges, unless it holds nothing else."""
    covered = text[start:end]
    if not covered.strip():
        return start, end
    return end - len(covered.lstrip()), start + len(covered.rstrip())


def _is_aligned(start: int, end: int, starts: list[int], ends: list[int]) -> bool:
    first, last = bisect_left(starts, start), bisect_left(ends, end)
    return starts[first : first + 1] == [start] and ends[last : last + 1] == [end]
