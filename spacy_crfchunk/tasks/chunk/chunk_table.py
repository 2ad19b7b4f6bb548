"""From the tags of a batch to its chunks and heads, in the terms of their Docs."""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.features.marks import may_break_marks
from spacy_crfchunk.features.reader import LENGTH, OFFSET, TRAITS, DocBatch
from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints, offsets_of, run_indices
from spacy_crfchunk.kernels.jit import helper, kernel

# The first columns place a chunk in its Doc, and the last three in its batch.
DOC_START, DOC_END, START_CHAR, END_CHAR, LABEL, HEAD_CHAR, START, STOP, TYPE, _COLUMNS = range(10)
_INSIDE, _OPENS, _BEFORE_HEAD, _TYPE, _LABEL = range(5)  # the rows of `tag_properties`

NO_RANKS = np.zeros(0, np.uint64)


class ChunkTable(NamedTuple):
    """The chunks of some Docs."""

    rows: Hashes  # [chunks, columns]
    cuts: Ints  # [docs + 1]: the row of each Doc's first chunk
    head_offsets: Hashes  # [all tokens]: spaCy's HEAD, which leads to the head of a token's chunk
    marked: Ints  # the sequences in which a chunk is so near a mark that it may break one

    def keeping(self, wanted: Flags, batch: DocBatch) -> "ChunkTable":
        """Return the table without the chunks that are not `wanted`, and without their heads."""
        start, stop = self.rows[~wanted, START:TYPE].astype(np.int64).T
        first, last = batch.firsts[start], batch.lasts[stop - 1]
        head_offsets = self.head_offsets.copy()
        head_offsets[run_indices(first, last + 1 - first)] = 0
        cuts = offsets_of(wanted)[self.cuts]
        return ChunkTable(self.rows[wanted], cuts, head_offsets, self.marked)


def tag_properties(tags: TagSet, label_ids: Hashes) -> Hashes:
    """[5, tags]: is each in a chunk, does it open one, is the head to come, its type, its label."""
    rows = tags.type_of >= 0, tags.opens, tags.before_head, tags.type_of
    return np.array([*(row.astype(np.uint64) for row in rows), label_ids[tags.type_of]])


def tabulate(batch: DocBatch, tags: Ints, properties: Hashes, ranks: Hashes) -> ChunkTable:
    """Return the chunks that `tags` spell.

    If the tags show heads, give NO_RANKS. Otherwise `ranks` [all tokens] choose them: a chunk's
    head is the last of its tokens that have the highest rank.
    """
    rows, cuts = np.empty((len(tags), _COLUMNS), np.uint64), np.array(batch.doc_starts)
    head_offsets = np.zeros(len(batch.matrix), np.uint64)
    marked = np.empty(len(batch.bounds), np.int64)
    chunk_count, marked_count = _tabulate(
        tags, batch.bounds, batch.positions, batch.firsts, batch.lasts, batch.matrix,
        batch.word_types, properties, ranks, rows, cuts, head_offsets, marked,
    )  # fmt: skip
    return ChunkTable(rows[:chunk_count], cuts, head_offsets, marked[:marked_count])


@helper
def _head(tags: Ints, start: int, positions: Ints, properties: Hashes) -> int:
    while properties[_BEFORE_HEAD, tags[start]]:
        start += 1
    return positions[start]


@helper
def _highest_ranked(start: int, stop: int, positions: Ints, ranks: Hashes) -> int:
    head = positions[start]
    for t in range(start + 1, stop):
        if ranks[positions[t]] >= ranks[head]:
            head = positions[t]
    return head


@kernel
def _tabulate(
    tags: Ints,
    bounds: Ints,
    positions: Ints,
    firsts: Ints,
    lasts: Ints,
    matrix: Hashes,
    word_types: Hashes,
    properties: Hashes,
    ranks: Hashes,
    rows: Hashes,
    cuts: Ints,
    head_offsets: Hashes,
    marked: Ints,
) -> tuple[int, int]:
    """Return how many chunks and marked sequences were written.

    `cuts` comes with each Doc's first token, and leaves with its first chunk.
    """
    inside, opens = properties[_INSIDE], properties[_OPENS]
    count, marked_count, next_doc, origin, start = 0, 0, 0, 0, 0
    for sequence in range(len(bounds) - 1):
        end = bounds[sequence + 1]
        while cuts[next_doc] <= positions[bounds[sequence]]:
            origin, cuts[next_doc] = cuts[next_doc], count
            next_doc += 1
        is_marked, last_traits, last_end = False, np.int64(0), np.uint64(0)
        for t in range(bounds[sequence], end):
            tag, at = tags[t], positions[t]
            offset, traits = matrix[at, OFFSET], np.int64(word_types[at, TRAITS])
            touched = last_traits if offset == last_end else np.int64(0)
            is_marked |= may_break_marks(traits, touched, inside[tag] != 0)
            last_traits, last_end = traits, offset + word_types[at, LENGTH]
            if opens[tag]:
                start = t
            if inside[tag] and (t + 1 == end or opens[tags[t + 1]] or not inside[tags[t + 1]]):
                first, last = firsts[start], lasts[t]
                if len(ranks):
                    head = _highest_ranked(start, t + 1, positions, ranks)
                else:
                    head = _head(tags, start, positions, properties)
                for member in range(first, last + 1):
                    head_offsets[member] = head - member
                row = rows[count]
                row[DOC_START], row[DOC_END] = first - origin, last + 1 - origin
                row[START_CHAR], row[HEAD_CHAR] = matrix[first, OFFSET], matrix[head, OFFSET]
                row[END_CHAR] = matrix[last, OFFSET] + word_types[last, LENGTH]
                row[START], row[STOP] = start, t + 1
                row[TYPE], row[LABEL] = properties[_TYPE, tag], properties[_LABEL, tag]
                count += 1
        if is_marked:
            marked[marked_count] = sequence
            marked_count += 1
    for doc in range(next_doc, len(cuts)):
        cuts[doc] = count
    return count, marked_count
