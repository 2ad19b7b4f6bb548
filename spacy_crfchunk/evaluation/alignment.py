"""Put the spans of differently tokenized Docs on one scale: characters that are not whitespace."""

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import PARTIAL_KEY, Chunk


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
    gold, edges = list(gold), _token_edges(reference)
    words = [i for i in range(len(reference)) if edges[i] < edges[i + 1]]
    hidden = _covered(unknown)
    if hidden:
        hidden |= _in_uncertain_chunks(reference, gold, types)
    return Aligned(
        _chunks(gold, edges, types),
        _chunks(predicted, _token_edges(doc), types),
        [edges[i] for i in words],
        {number for number, i in enumerate(words) if i in hidden},
    )


def visible_words(tokens: Iterable[str]) -> list[str]:
    """What offsets count: the tokens less their whitespace, and less those that are only that."""
    return [word for token in tokens if (word := "".join(token.split()))]


def _token_edges(doc: Doc) -> list[int]:
    return [0, *accumulate(len("".join(token.text.split())) for token in doc)]


def _covered(spans: Iterable[Span]) -> set[int]:
    return {i for span in spans for i in range(span.start, span.end)}


def _in_uncertain_chunks(
    reference: Doc, gold: Sequence[Span], types: Collection[str] | None
) -> set[int]:
    """Tokens that are labelled, in a chunk that may reach into tokens that are not."""
    tags = reference.user_data.get(PARTIAL_KEY, ())
    if len(tags) != len(reference):
        return set()
    inside = {i for i, tag in enumerate(tags) if tag not in (None, "O") and _is_of(tag[2:], types)}
    return inside - _covered(gold)


def _chunks(spans: Iterable[Span], edges: list[int], types: Collection[str] | None) -> list[Chunk]:
    chunks = (Chunk(edges[span.start], edges[span.end], span.label_) for span in spans)
    return [chunk for chunk in chunks if chunk.start < chunk.end and _is_of(chunk.label, types)]


def _is_of(label: str, types: Collection[str] | None) -> bool:
    """Case is ignored, as it is by the corpus readers."""
    return types is None or label in types or label.casefold() in map(str.casefold, types)
