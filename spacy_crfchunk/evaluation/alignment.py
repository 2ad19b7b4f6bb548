"""Put the spans of differently tokenized Docs on one scale: characters that are not whitespace."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from spacy.tokens import Doc, Span, Token

from spacy_crfchunk.corpus import Chunk


class Aligned(NamedTuple):
    """One text's gold and predicted chunks, in offsets that count all characters but whitespace."""

    gold: list[Chunk]
    predicted: list[Chunk]
    token_starts: list[int]  # of the gold tokens
    unknown: set[int]  # the numbers of the gold tokens whose labels are unknown
    heads: Sequence[bool] = ()  # of each rightly found chunk with a gold head: is its head right?


def align(
    reference: Doc,
    gold: Iterable[Span],
    doc: Doc,
    predicted: Iterable[Span],
    *,
    unknown: Collection[int] = (),
    types: Collection[str] | None = None,
) -> Aligned:
    """Line up the `predicted` spans of `doc` with the `gold` spans of a reference of the same text.

    No prediction is discarded for not fitting the gold tokens: it is simply wrong. Spans that are
    not of the wanted `types` are left out, and the reference's tokens whose indices are in
    `unknown` count neither way.
    """
    gold, edges = list(gold), token_edges(reference)
    words = [i for i in range(len(reference)) if edges[i] < edges[i + 1]]
    return Aligned(
        _chunks(gold, edges, types),
        _chunks(predicted, token_edges(doc), types),
        [edges[i] for i in words],
        {number for number, i in enumerate(words) if i in unknown},
    )


def align_labels(reference: Doc, gold: Sequence[str], doc: Doc, labels: Sequence[str]) -> Aligned:
    """Line up a label for each token, by taking each token for a chunk. A gold "" is unknown."""

    def tokens(of: Doc, names: Sequence[str]) -> list[Chunk]:
        extents = zip(pairwise(token_edges(of)), names, strict=True)
        return [Chunk(start, end, name) for (start, end), name in extents if start < end]

    ours = tokens(reference, gold)
    unknown = {number for number, token in enumerate(ours) if not token.label}
    return Aligned(ours, tokens(doc, labels), [token.start for token in ours], unknown)


def judge_heads(text: Aligned, gold_heads: Iterable[Token], heads: Iterable[Token]) -> Aligned:
    """Add whether the head of each rightly found chunk overlaps the gold head."""
    ours, theirs = _extents(gold_heads), _extents(heads)

    def within(extents: list[tuple[int, int]], chunk: Chunk) -> list[tuple[int, int]]:
        return extents[bisect_left(extents, (chunk.start,)) : bisect_left(extents, (chunk.end,))]

    outcomes = [
        any(start < gold[0][1] and gold[0][0] < end for start, end in within(theirs, chunk))
        for chunk in sorted(set(text.gold) & set(text.predicted))
        if (gold := within(ours, chunk))
    ]
    return text._replace(heads=outcomes)


def _extents(tokens: Iterable[Token]) -> list[tuple[int, int]]:
    tokens = list(tokens)
    edges = token_edges(tokens[0].doc) if tokens else []
    return sorted((edges[token.i], edges[token.i + 1]) for token in tokens)


def visible_words(tokens: Iterable[str]) -> list[str]:
    """Return the tokens without any whitespace, leaving out those that hold nothing else."""
    return [word for token in tokens if (word := "".join(token.split()))]


def token_edges(doc: Doc) -> list[int]:
    """Return where each token starts, and where the last ends, on the common scale."""
    return [0, *accumulate(len("".join(token.text.split())) for token in doc)]


def _chunks(spans: Iterable[Span], edges: list[int], types: Collection[str] | None) -> list[Chunk]:
    chunks = (Chunk(edges[span.start], edges[span.end], span.label_) for span in spans)
    return [chunk for chunk in chunks if chunk.start < chunk.end and _is_of(chunk.label, types)]


def _is_of(label: str, types: Collection[str] | None) -> bool:
    """Case is ignored, as it is by the corpus readers."""
    return types is None or label in types or label.casefold() in map(str.casefold, types)
