"""What no chunk may do: cut a span that is kept whole or, in a balanced model, a pair of marks.

Both become sets of allowed tags, so the best chunks, their scores and the n best all obey them.
"""

import functools
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from operator import sub
from typing import Any

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.features.marks import DEEPEST, Marks, read_marks
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.kernels.arrays import Flags, Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.tasks.chunk.chunk_table import START, STOP, ChunkTable
from spacy_crfchunk.tasks.chunk.names import Kept

_JOINED, _JOINS_NEXT, _INSIDE, _OUTSIDE = 1, 2, 4, 8  # bits of a token's rules
_CODES = (DEEPEST + 1,) * 3 + (16,)  # the pairs open before, around and after it, and its rules


def whole_choices(kept: Kept, tags: TagSet, predict: Callable[[TagChoices], Ints]) -> TagChoices:
    """Return the constraints under which no chunk cuts a kept span, and every name is in one.

    A span that is no name may lie within one chunk or outside all. BIOES can say just that, token
    by token. A BIO tag does not show that its chunk ends, so the best tags are searched for, and
    where a chunk ends inside a span it is made to go on. The constraints then hold each span inside
    or outside a chunk, as it was found.
    """
    joined = kept.joined
    sets, choices = _tag_sets(tags)[0, 0, 0, :, 0], _rules(joined, kept.named)
    if tags.scheme != "bio":
        return TagChoices(sets, choices)
    run = np.cumsum(~joined)
    while True:
        inside = tags.type_of[predict(TagChoices(sets, choices))] >= 0
        cut = joined & ~inside & np.roll(inside, 1)
        if not cut.any():
            break
        choices[joined & np.isin(run, run[cut])] |= _INSIDE
    choices[joined & inside] |= _INSIDE
    choices[np.roll(joined, -1) & ~inside] |= _OUTSIDE
    return TagChoices(sets, choices)


def marks_of(docs: Sequence[Doc], batch: DocBatch, sequence: int) -> Marks:
    """Read the marks of one sequence. Joining its words is much quicker than `Span.text` is."""
    start, end = batch.bounds[sequence : sequence + 2].tolist()
    positions = batch.firsts[start:end].tolist()
    first, stop = positions[0], int(batch.lasts[end - 1]) + 1
    strings: Any = docs[bisect_right(batch.doc_starts, first) - 1].vocab.strings
    words = map(strings.__getitem__, batch.words[first:stop].tolist())
    offsets = batch.offsets[first:stop].tolist()
    text = "".join(map(str.ljust, words, [*map(sub, offsets[1:], offsets), 0]))
    return read_marks(text, [offsets[at - first] - offsets[0] for at in positions])


def broken_marks(docs: Sequence[Doc], batch: DocBatch, table: ChunkTable) -> dict[int, Marks]:
    """Return the marks of each sequence in which a chunk of the table breaks one."""
    starts, stops = table.rows[:, START].tolist(), table.rows[:, STOP].tolist()
    broken = {}
    for sequence in table.marked.tolist():
        origin, end = batch.bounds[sequence : sequence + 2].tolist()
        own = range(bisect_left(starts, origin), bisect_left(starts, end))
        marks = marks_of(docs, batch, sequence)
        if not marks.allow((starts[i] - origin, stops[i] - origin) for i in own):
            broken[sequence] = marks
    return broken


def balanced_choices(
    batch: Batch, by_sequence: Mapping[int, Marks], kept: Kept | None, tags: TagSet
) -> TagChoices:
    """Return constraints that respect what is `kept`, and the marks of some sequences.

    A chunk's level is the number of pairs that are open where it starts. It is balanced if no
    token takes that number lower, and it is the same again where the chunk ends.
    """
    barred = np.zeros(len(batch), np.bool_)
    joined = barred.copy() if kept is None else kept.joined.copy()
    depth, around = np.zeros(len(batch) + 1, np.int32), np.zeros(len(batch), np.int32)
    for number, marks in by_sequence.items():
        start, stop = batch.bounds[number : number + 2].tolist()
        joined[start:stop] |= np.frombuffer(marks.joined, np.bool_)
        barred[start:stop], around[start:stop] = marks.barred, marks.around
        depth[start + 1 : stop + 1] = marks.depth
    inside = np.zeros_like(barred)
    if kept is not None and len(batch):
        barred &= ~(kept.joined | np.roll(kept.joined, -1) | kept.named)  # whatever a span holds
        inside = kept.named & _could_be_chunk(joined, barred, depth, around)
    rules = _rules(joined, inside) + barred * _OUTSIDE
    codes = np.ravel_multi_index((depth[:-1], around, depth[1:], rules), _CODES)
    used, levels = np.flatnonzero(np.bincount(codes)), int(depth.max()) + 1
    sets = _tag_sets(tags).reshape(-1, DEEPEST + 1, len(tags))[used, :levels]
    return TagChoices(sets if levels > 1 else sets[:, 0], used.searchsorted(codes).astype(np.int32))


def _could_be_chunk(joined: Flags, barred: Flags, depth: Ints, around: Ints) -> Flags:
    """[tokens]: whether the marks allow each one's run of joined tokens as a chunk.

    A name that holds half of a pair is not forced into a chunk, as there may be none to hold it.
    """
    starts = np.flatnonzero(~joined)
    stops = np.append(starts[1:], len(joined))
    level = depth[starts]
    is_balanced = (level == depth[stops]) & (level <= np.minimum.reduceat(around, starts))
    return (is_balanced & ~np.logical_or.reduceat(barred, starts)).repeat(stops - starts)


def _rules(joined: Flags, inside: Flags) -> Ints:
    rules = joined * np.int32(_JOINED) + inside * np.int32(_INSIDE)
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
    obeying = {_JOINED: ~tags.opens, _JOINS_NEXT: may_go_on, _INSIDE: inside, _OUTSIDE: ~inside}
    for bit, allowed in obeying.items():
        sets = sets & (allowed | (rules & bit == 0))
    return sets
