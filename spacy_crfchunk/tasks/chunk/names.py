"""`keep_whole`: spans that no chunk may cut, and names that are chunked as one noun.

A model that has never seen "of" in a chunk cannot simply be forced through "Bank of England": it
loses its way, and takes in the next words too. So each name is first chunked alone, and the chunk
that holds its head, its *core*, then stands for it in the sentence: "The Bank raised rates".
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus.sentence import ENTITIES
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.kernels.arrays import Flags, Ints, offsets_of, run_indices
from spacy_crfchunk.linear.predicates.batch import Batch

# spaCy's entities that are no names and often no nouns, such as "first" in "We first met".
_NUMERIC = {"CARDINAL", "DATE", "MONEY", "ORDINAL", "PERCENT", "QUANTITY", "TIME"}
# In these languages a phrase's head follows its modifiers, so a name's core is its last chunk.
_HEAD_FINAL = {"hi", "ja", "ko", "tr", "zh"}


class Kept(NamedTuple):
    """What the kept spans demand of each token of a batch."""

    joined: Flags  # no chunk may start or end between it and the token before
    named: Flags  # it must be in a chunk


def kept_spans(docs: Sequence[Doc], batch: DocBatch, keys: Sequence[str]) -> Kept:
    """Return the demands of the named groups' spans. Spans that overlap count as one."""
    extents = [
        (origin + span.start, origin + span.end, span.label_ not in _NUMERIC)
        for doc, origin in zip(docs, batch.doc_starts, strict=False)
        for key in keys
        for span in _spans(doc, key)
    ]
    start, stop, is_name = batch.place(np.array(extents, np.int64).reshape(-1, 3)).T
    joined = np.zeros(len(batch), np.bool_)
    joined[run_indices(start + 1, np.maximum(stop - start - 1, 0))] = True
    joined[batch.bounds[:-1]] = False  # sentence boundaries come first
    run = np.cumsum(~joined)
    return Kept(joined, np.isin(run, run[run_indices(start, (stop - start) * is_name)]))


def shorten_names(
    batch: DocBatch, kept: Kept, chunks_of: Callable[[Batch], Ints], lang: str
) -> tuple[DocBatch, Kept]:
    """Return the batch with only the core of each name, whose ends stand for the rest of it."""
    tokens = np.flatnonzero(kept.named)
    if not len(tokens):
        return batch, kept
    bounds = np.append(np.flatnonzero(~kept.joined[tokens]), len(tokens))
    cores = np.column_stack([bounds[:-1], bounds[1:]])  # a name with no chunk is its own core
    chunks = chunks_of(Batch(batch.values.take(tokens, axis=1), bounds))[:, :2]
    chunks = chunks[::-1] if lang in _HEAD_FINAL else chunks
    names, chosen = np.unique(bounds.searchsorted(chunks[:, 0], "right") - 1, return_index=True)
    cores[names] = chunks[chosen]

    core_first, core_last = tokens[cores[:, 0]], tokens[cores[:, 1] - 1]
    shown, joined = ~kept.named, kept.joined.copy()
    shown[run_indices(core_first, core_last + 1 - core_first)] = True
    joined[core_first] = False
    firsts, lasts = batch.positions.copy(), batch.positions.copy()
    firsts[core_first] = batch.positions[tokens[bounds[:-1]]]
    lasts[core_last] = batch.positions[tokens[bounds[1:] - 1]]
    shorter = replace(
        batch,
        values=np.ascontiguousarray(batch.values[:, shown]),
        bounds=offsets_of(shown)[batch.bounds],
        positions=batch.positions[shown],
        firsts=firsts[shown],
        lasts=lasts[shown],
    )
    return shorter, Kept(joined[shown], kept.named[shown])


def span_as_doc(span: Span, keys: Sequence[str]) -> Doc:
    """`Span.as_doc`, which drops span groups, with what the named ones have inside the span."""
    doc = span.as_doc()
    for key in set(keys) & span.doc.spans.keys():
        doc.spans[key] = [
            Span(doc, start - span.start, end - span.start, each.label)
            for each in span.doc.spans[key]
            if (start := max(each.start, span.start)) < (end := min(each.end, span.end))
        ]
    return doc


def _spans(doc: Doc, key: str) -> Iterable[Span]:
    if not (doc.has_annotation("ENT_IOB") if key == ENTITIES else key in doc.spans):
        name = "doc.ents" if key == ENTITIES else f"doc.spans[{key!r}]"
        warn(f"keep_whole names {name}, which a Doc lacks. Set it beforehand.")
    return doc.ents if key == ENTITIES else doc.spans.get(key, ())
