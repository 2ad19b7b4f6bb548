"""Decode so that no chunk starts or ends inside a given span."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus.sentence import ENTITIES
from spacy_crfchunk.crf.kernels.arrays import Flags, Ints, run_indices
from spacy_crfchunk.crf.model.model import TagChoices
from spacy_crfchunk.crf.model.tags import TagSet
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.reader import DocBatch

_JOINED, _JOINS_NEXT, _CONTINUES, _OUTSIDE = 1, 2, 4, 8  # bits of a token's choice


def decode_whole(
    docs: Sequence[Doc],
    batch: DocBatch,
    keys: Sequence[str],
    tags: TagSet,
    predict: Callable[[TagChoices], Ints],
) -> tuple[Ints, TagChoices]:
    """The tags, and the constraints that gave them.

    A span may lie within one chunk or outside all. BIOES can say just that, token by token. A BIO
    tag does not show that its chunk ends; where one ends inside a span, the chunk is made to go on.
    The constraints returned then hold each span inside or outside a chunk, as it was found, so
    that no other chunking under them cuts one.
    """
    joined = _joined_to_previous(docs, batch, keys)
    choices = (joined * _JOINED + np.roll(joined, -1) * _JOINS_NEXT).astype(np.int32)
    grammar, inside = tags.grammar, tags.type_of >= 0
    may_go_on = (grammar.follows & grammar.continues).any(axis=1) | ~inside
    rules = {_JOINED: ~tags.opens, _JOINS_NEXT: may_go_on, _CONTINUES: inside, _OUTSIDE: ~inside}
    sets = np.ones((16, len(tags)), np.bool_)
    for bit, allowed in rules.items():
        sets[np.arange(16) & bit > 0] &= allowed
    run = np.cumsum(~joined)
    while True:
        found = predict(TagChoices(sets, choices))
        cut = joined & ~inside[found] & np.roll(inside[found], 1)
        if not cut.any():
            break
        choices[joined & np.isin(run, run[cut])] |= _CONTINUES
    if tags.scheme == "bio":
        choices[joined & inside[found]] |= _CONTINUES
        choices[np.roll(joined, -1) & ~inside[found]] |= _OUTSIDE
    return found, TagChoices(sets, choices)


def span_as_doc(span: Span, keys: Sequence[str]) -> Doc:
    """`Span.as_doc`, which drops span groups, with what the named ones have inside the span."""
    doc = span.as_doc()
    for key in set(keys) & span.doc.spans.keys():
        edges = ((each.start - span.start, each.end - span.start) for each in span.doc.spans[key])
        doc.spans[key] = [doc[max(start, 0) : end] for start, end in edges if end > 0]
    return doc


def _joined_to_previous(docs: Sequence[Doc], batch: DocBatch, keys: Sequence[str]) -> Flags:
    extents = [
        (origin + span.start, origin + span.end)
        for doc, origin in zip(docs, batch.doc_starts, strict=False)
        for key in keys
        for span in _spans(doc, key)
    ]
    start, stop = batch.place(np.array(extents, np.int64).reshape(-1, 2)).T
    joined = np.zeros(len(batch), np.bool_)
    joined[run_indices(start + 1, np.maximum(stop - start - 1, 0))] = True
    joined[batch.bounds[:-1]] = False  # sentence boundaries come first
    return joined


def _spans(doc: Doc, key: str) -> Iterable[Span]:
    if not (doc.has_annotation("ENT_IOB") if key == ENTITIES else key in doc.spans):
        name = "doc.ents" if key == ENTITIES else f"doc.spans[{key!r}]"
        warn(f"keep_whole names {name}, which a Doc lacks. Set it beforehand.")
    return doc.ents if key == ENTITIES else doc.spans.get(key, ())
