"""What no chunk may do: cut a span that is kept whole or, in a balanced model, a pair of marks.

Both become sets of allowed tags, so the best chunks, their scores and the n best all obey them.
"""

import functools
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import sub
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.corpus.sentence import ENTITIES
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.marks import DEEPEST, Marks, read_marks
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.kernels.arrays import Flags, Ints, run_indices
from spacy_crfchunk.linear.predicates.batch import Batch

_JOINED, _JOINS_NEXT, _CONTINUES, _OUTSIDE = 1, 2, 4, 8  # bits of a token's rules
_CODES = (DEEPEST + 1,) * 3 + (16,)  # the pairs open before, around and after it, and its rules


def decode_whole(
    joined: Flags, tags: TagSet, predict: Callable[[TagChoices], Ints]
) -> tuple[Ints, TagChoices]:
    """Return the best tags that part no `joined` token from the one before, and their constraints.

    A span may lie within one chunk or outside all. BIOES can say just that, token by token. A BIO
    tag does not show that its chunk ends; where one ends inside a span, the chunk is made to go on.
    The constraints returned then hold each span inside or outside a chunk, as it was found, so
    that no other chunking under them cuts one.
    """
    sets, choices = _tag_sets(tags)[0, 0, 0, :, 0], _joining(joined)
    inside, run = tags.type_of >= 0, np.cumsum(~joined)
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


def marks_of(docs: Sequence[Doc], batch: DocBatch, sequence: int) -> Marks:
    """Read the marks of one sequence. Joining its words is much quicker than `Span.text` is."""
    start, end = batch.bounds[sequence : sequence + 2].tolist()
    positions = batch.positions[start:end].tolist()
    first, stop = positions[0], positions[-1] + 1
    strings: Any = docs[bisect_right(batch.doc_starts, first) - 1].vocab.strings
    words = map(strings.__getitem__, batch.words[first:stop].tolist())
    offsets = batch.offsets[first:stop].tolist()
    text = "".join(map(str.ljust, words, [*map(sub, offsets[1:], offsets), 0]))
    return read_marks(text, [offsets[at - first] - offsets[0] for at in positions])


def broken_marks(
    docs: Sequence[Doc], batch: DocBatch, suspects: Ints, starts: list[int], stops: list[int]
) -> dict[int, Marks]:
    """Return the marks of each suspect sequence in which one of some sorted chunks breaks one."""
    broken = {}
    for sequence in suspects.tolist():
        origin, end = batch.bounds[sequence : sequence + 2].tolist()
        own = range(bisect_left(starts, origin), bisect_left(starts, end))
        marks = marks_of(docs, batch, sequence)
        if not marks.allow((starts[i] - origin, stops[i] - origin) for i in own):
            broken[sequence] = marks
    return broken


def balanced_choices(
    batch: Batch, by_sequence: Mapping[int, Marks], joined: Flags | None, tags: TagSet
) -> TagChoices:
    """Return constraints for the batch that respect `joined`, and the marks of some sequences.

    A chunk's level is the number of pairs that are open where it starts. It is balanced if no
    token takes that number lower, and it is the same again where the chunk ends.
    """
    kept = np.zeros(len(batch), np.bool_) if joined is None else joined
    joined, barred = kept.copy(), np.zeros_like(kept)
    depth, around = np.zeros(len(batch) + 1, np.int32), np.zeros(len(batch), np.int32)
    for number, marks in by_sequence.items():
        start, stop = batch.bounds[number : number + 2].tolist()
        joined[start:stop] |= np.frombuffer(marks.joined, np.bool_)
        barred[start:stop], around[start:stop] = marks.barred, marks.around
        depth[start + 1 : stop + 1] = marks.depth
    barred &= ~kept  # what is kept whole may be in a chunk, whatever it holds
    barred[:-1] &= ~kept[1:]
    rules = _joining(joined) + barred * _OUTSIDE
    codes = np.ravel_multi_index((depth[:-1], around, depth[1:], rules), _CODES)
    used, levels = np.flatnonzero(np.bincount(codes)), int(depth.max()) + 1
    sets = _tag_sets(tags).reshape(-1, DEEPEST + 1, len(tags))[used, :levels]
    return TagChoices(sets if levels > 1 else sets[:, 0], used.searchsorted(codes).astype(np.int32))


def _joining(joined: Flags) -> Ints:
    rules = joined * np.int32(_JOINED)
    rules[:-1] += joined[1:] * np.int32(_JOINS_NEXT)
    return rules


@functools.lru_cache(maxsize=16)
def _tag_sets(tags: TagSet) -> Flags:
    """[*_CODES, levels, tags]: what a token may be tagged, at each level."""
    grammar, inside = tags.grammar, tags.type_of >= 0
    may_go_on = (grammar.follows & grammar.continues).any(axis=1) | ~inside
    before, around, after, rules, level, _ = np.indices((*_CODES, DEEPEST + 1, 1), sparse=True)
    sets = np.where(inside, level <= around, level == 0)
    sets = sets & (~tags.opens | (level == before)) & (may_go_on | (level == after))
    obeying = {_JOINED: ~tags.opens, _JOINS_NEXT: may_go_on, _CONTINUES: inside, _OUTSIDE: ~inside}
    for bit, allowed in obeying.items():
        sets = sets & (allowed | (rules & bit == 0))
    return sets


def span_as_doc(span: Span, keys: Sequence[str]) -> Doc:
    """`Span.as_doc`, which drops span groups, with what the named ones have inside the span."""
    doc = span.as_doc()
    for key in set(keys) & span.doc.spans.keys():
        edges = ((each.start - span.start, each.end - span.start) for each in span.doc.spans[key])
        doc.spans[key] = [doc[max(start, 0) : end] for start, end in edges if end > 0]
    return doc


def joined_by_spans(docs: Sequence[Doc], batch: DocBatch, keys: Sequence[str]) -> Flags:
    """[tokens]: whether a span of the named groups holds both a token and the one before it."""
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
