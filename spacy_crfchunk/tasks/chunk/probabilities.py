"""How probable a Doc's chunks and chunkings are."""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Span

from spacy_crfchunk.chain.model.model import Model, TagChoices
from spacy_crfchunk.corpus.sentence import resolve_overlaps
from spacy_crfchunk.features.reader import DocBatch


def score_spans(
    model: Model, batch: DocBatch, spans: Iterable[Span], allowed: TagChoices | None
) -> Iterable[tuple[Span, float]]:
    """Pair spans of the batch's one Doc, which a user may have changed, with probabilities."""
    types = model.tags.types
    kept = resolve_overlaps(span for span in spans if span.label_ in types)[0]
    rows = [(span.start, span.end, types.index(span.label_)) for span in kept]
    chunks = batch.place(np.array(rows, np.int64).reshape(-1, 3))
    possible, scores = batch.within_sequence(chunks), np.zeros(len(chunks))
    scores[possible] = model.probabilities(batch, chunks[possible], allowed)
    return zip(kept, scores.tolist(), strict=True)


def best_chunkings(
    model: Model, batch: DocBatch, text: Span, n: int, allowed: TagChoices | None
) -> list[tuple[list[Span], float]]:
    """Return the `n` best chunkings of `text`, whose tokens `batch` holds, with probabilities.

    Sequences are independent, so the n best of them all extend the n best so far.
    """
    # Each entry is what will be a log probability, and a linked list of tags.
    best: list[tuple[float, Any]] = [(-model.log_z(batch, allowed), None)]
    for tags, scores in model.n_best(batch, n, allowed):
        options = list(zip(scores.tolist(), tags, strict=True))
        extended = ((total + p, (chain, row)) for total, chain in best for p, row in options)
        best = heapq.nlargest(n, extended, key=lambda entry: entry[0])

    def spans_of(chain: Any) -> list[Span]:
        rows: list[Sequence[int]] = []
        while chain:
            chain, row = chain
            rows.append(row)
        chunks = model.tags.decode(np.concatenate([np.zeros(0, np.int32), *rows[::-1]]))
        located = batch.locate(chunks)[0].tolist()
        at, types = text.start, model.tags.types
        return [Span(text.doc, at + start, at + end, types[kind]) for start, end, kind in located]

    return [(spans_of(chain), min(math.exp(total), 1.0)) for total, chain in best]
