"""From tags to a table of chunks in their Docs, and from a short text to that table in one call."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.lattice.masks import mask_ends
from spacy_crfchunk.chain.lattice.transitions import Edges
from spacy_crfchunk.chain.lattice.viterbi import viterbi
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.features.marks import may_break_marks
from spacy_crfchunk.features.reader import (
    LENGTH,
    OFFSET,
    TRAITS,
    WORD,
    DocBatch,
    DocReader,
    read_tokens,
    texts_of,
)
from spacy_crfchunk.features.spelling_cache import look_up
from spacy_crfchunk.kernels.arrays import Floats, Hashes, Ints, aligned_empty
from spacy_crfchunk.kernels.jit import atomic_kernel, kernel
from spacy_crfchunk.linear.predicates.index import HashTable
from spacy_crfchunk.linear.predicates.keys import TOKENS_AT_ONCE, TemplateArrays
from spacy_crfchunk.linear.weights import dense_scores

SPAN_FIELDS = 5  # a chunk's start, end, start_char, end_char and label, in its Doc
# A table of chunks has those columns, then where the head starts, then the chunk in its batch.
_LABEL, HEAD_CHAR, START, _STOP, TYPE, COLUMNS = range(4, 10)


# A table of chunks [chunks, COLUMNS], the first chunk of each Doc [docs + 1], and the *suspects*,
# which are the sequences whose chunks may be against their marks.
Tabulated = tuple[Hashes, Ints, Ints]


class _Constants(NamedTuple):
    """What the stages take from the reader and the model."""

    columns: Ints
    line_start_row: int
    spacy_row: int
    templates: TemplateArrays
    hash_table: HashTable
    weights: Floats
    first_mask: Floats
    last_mask: Floats
    edges: Edges
    state_tag: Ints
    meanings: Hashes


class _Room(NamedTuple):
    """What the stages hand on, with room for TOKENS_AT_ONCE tokens."""

    word_types: Hashes
    missing: Ints
    values: Hashes
    bounds: Ints
    positions: Ints
    reaches: Ints
    keys: Hashes
    scores: Floats
    tags: Ints
    table: Hashes
    suspects: Ints


class Shortcut:
    """Takes a short text from spaCy's attributes to a table of chunks in one call of a kernel.

    On a sentence, calling the stages one by one and making their arrays takes several times as long
    as their work. This calls the same kernels, so the chunks are the same. Its arrays are
    overwritten by the next text, so only one caller may use it at a time.
    """

    def __init__(self, model: Model, reader: DocReader, meanings: Hashes) -> None:
        structure, topology, size = model.structure, model.structure.topology, TOKENS_AT_ONCE
        self._reader = reader
        self._constants = _Constants(
            reader.columns, *reader.whitespace_rows, structure.token_keys.arrays,
            model.weights.index.table, model.weights.table, topology.first_mask, topology.last_mask,
            model.transitions.edges, topology.state_tag, meanings,
        )  # fmt: skip
        self._room = _Room(
            word_types=np.empty((size, reader.word_types.width), np.uint64),
            missing=np.empty(size, np.int64),
            values=np.zeros((len(reader.columns), size + 8), np.uint64),  # off the cache's stride
            bounds=np.empty(size + 1, np.int64),
            positions=np.empty(size, np.int64),
            reaches=np.empty((2, size), np.int64),
            keys=np.empty(len(structure.token_keys.templates) * size, np.uint64),
            scores=aligned_empty(size, topology.width),
            tags=np.empty(size, np.int32),
            table=np.empty((size, COLUMNS), np.uint64),
            suspects=np.empty(size, np.int64),
        )
        like = np.empty((0, 0), np.uint64), np.empty(0, np.int64), reader.word_types.table, True
        self._kernel = _all_stages.bound_to(*like, self._constants, self._room)
        self._counts = 0, 0

    def __call__(self, docs: Sequence[Doc], matrix: Hashes, doc_starts: list[int]) -> Tabulated:
        """Return the best chunks of some Docs, given the result of `DocReader.matrix_of`."""
        room, cuts, cache = self._room, np.array(doc_starts, np.int64), self._reader.word_types
        counts = self._kernel(matrix, cuts, cache.table, True, self._constants, room)
        if missing := counts[0]:
            texts_at = partial(texts_of, docs, doc_starts)
            cache.fill_in(matrix[:, WORD], texts_at, room.word_types, room.missing[:missing])
            counts = self._kernel(matrix, cuts, cache.table, False, self._constants, room)
        self._counts = counts[1:3]
        return room.table[: counts[3]], cuts, room.suspects[: counts[4]]

    def last_read(self, matrix: Hashes, doc_starts: list[int]) -> tuple[DocBatch, Ints]:
        """Return the batch and the tags [tokens] from which the last call made its table."""
        room, (tokens, sequences) = self._room, self._counts
        batch = DocBatch(
            room.values[:, :tokens].copy(), room.bounds[: sequences + 1], room.positions[:tokens],
            doc_starts, matrix, room.word_types,
        )  # fmt: skip
        return batch, room.tags[:tokens]


@atomic_kernel
def _all_stages(
    matrix: Hashes, cuts: Ints, known: Hashes, looks_up: bool, given: _Constants, room: _Room
) -> tuple[int, int, int, int, int]:
    """Return how many tokens' words are not `known`, and stop there if any.

    The other numbers count the tokens, the sequences, the chunks and the suspects.
    """
    types, zero = room.word_types, np.int64(0)
    if looks_up:
        missing = look_up(matrix, np.int64(WORD), known, types, room.missing)
        if missing:
            return missing, 0, 0, 0, 0
    count, sequences = read_tokens(
        matrix, types, given.columns, given.line_start_row, given.spacy_row,
        room.values, room.bounds, room.positions,
    )  # fmt: skip
    bounds, scores, tags = room.bounds[: sequences + 1], room.scores[:count], room.tags[:count]
    dense_scores(
        room.values, bounds, zero, given.templates, given.hash_table, given.weights,
        room.reaches, room.keys, scores,
    )  # fmt: skip
    mask_ends(scores, bounds, given.first_mask, given.last_mask)
    viterbi(scores, bounds, given.edges, tags)
    for t in range(count):
        tags[t] = given.state_tag[tags[t]]
    chunks, suspects = tabulate(
        tags, bounds, room.positions, matrix, types, given.meanings, room.table, cuts, room.suspects
    )
    return 0, count, sequences, chunks, suspects


@kernel
def tabulate(
    tags: Ints,
    bounds: Ints,
    positions: Ints,
    matrix: Hashes,
    word_types: Hashes,
    meanings: Hashes,
    table: Hashes,
    cuts: Ints,
    suspects: Ints,
) -> tuple[int, int]:
    """Return how many chunks and suspects were written.

    `cuts` comes with each Doc's first token, and leaves with its first chunk.
    """
    inside, opens, before_head = meanings[0], meanings[1], meanings[2]
    count, suspect_count, next_doc, origin, seeks_head = 0, 0, 0, 0, False
    for sequence in range(len(bounds) - 1):
        while cuts[next_doc] <= positions[bounds[sequence]]:
            origin, cuts[next_doc] = cuts[next_doc], count
            next_doc += 1
        is_suspect, last_traits, last_end = False, np.int64(0), np.uint64(0)
        for t in range(bounds[sequence], bounds[sequence + 1]):
            tag, at = tags[t], positions[t]
            offset, traits = matrix[at, OFFSET], np.int64(word_types[at, TRAITS])
            touched = last_traits if offset == last_end else np.int64(0)
            is_suspect |= may_break_marks(traits, touched, inside[tag] != 0)
            last_traits, last_end = traits, offset + word_types[at, LENGTH]
            if opens[tag]:
                row = table[count]
                row[0], row[2], row[START] = at - origin, offset, t
                row[TYPE], row[_LABEL] = meanings[3, tag], meanings[4, tag]
                count, seeks_head = count + 1, True
            if inside[tag]:
                row = table[count - 1]
                row[1], row[3], row[_STOP] = at + 1 - origin, last_end, t + 1
                if seeks_head:
                    row[HEAD_CHAR], seeks_head = offset, before_head[tag] != 0
        if is_suspect:
            suspects[suspect_count] = sequence
            suspect_count += 1
    for doc in range(next_doc, len(cuts)):
        cuts[doc] = count
    return count, suspect_count
