"""Put the spans of differently tokenized Docs on one scale: characters that are not whitespace."""

from collections.abc import Collection, Iterable
from itertools import accumulate
from typing import NamedTuple

from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import Chunk


class Aligned(NamedTuple):
    """The arguments of `Scores.add`."""

    gold: list[Chunk]
    predicted: list[Chunk]
    token_starts: list[int]
    unknown: set[int]


def align(
    reference: Doc,
    gold: Iterable[Span],
    doc: Doc,
    predicted: Iterable[Span],
    *,
    unknown: Iterable[Span] = (),
    types: Collection[str] | None = None,
) -> Aligned:
    """No prediction is discarded for not fitting the gold tokens: it is simply wrong."""
    edges = _token_edges(reference)
    words = [i for i in range(len(reference)) if edges[i] < edges[i + 1]]
    hidden = {i for span in unknown for i in range(span.start, span.end)}
    return Aligned(
        _chunks(gold, edges, types),
        _chunks(predicted, _token_edges(doc), types),
        [edges[i] for i in words],
        {number for number, i in enumerate(words) if i in hidden},
    )


def _token_edges(doc: Doc) -> list[int]:
    return [0, *accumulate(len("".join(token.text.split())) for token in doc)]


def _chunks(spans: Iterable[Span], edges: list[int], types: Collection[str] | None) -> list[Chunk]:
    chunks = (Chunk(edges[span.start], edges[span.end], span.label_) for span in spans)
    return [c for c in chunks if c.start < c.end and (types is None or c.label in types)]
