"""A trained parser, which builds a tree around a sentence's chunks in three passes.

1. Within each chunk, it attaches the words under the chunk's head.
2. It parses the shorter sentence of the chunks' heads and the tokens outside chunks.
3. It gives each arc its relation, with the whole tree in view.

So a chunk always hangs together under one of its words, whatever the weights are.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.kernels.jit import kernel
from spacy_crfchunk.linear.container import Arrays, Damaged, is_text, pack, require
from spacy_crfchunk.linear.emissions import unpaired
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.tree.arc_hybrid import ACTIONS, HEAD, NONE, token_table
from spacy_crfchunk.tree.arc_templates import (
    ARC,
    CONFIGURATION,
    Program,
    Scratch,
    attributes_in,
    compile_templates,
    describe_arcs,
)
from spacy_crfchunk.tree.beam import Beam, Sequences, parse_sequences

CHUNK = "chunk"  # the attribute that the parser adds to those of a batch
NAMES_HEAD_FIRST = "names_head_first"  # in a model's meta: see `headed_by_first_words`
_OUTSIDE, _CHUNK_HEAD, _CHUNK_WORD = range(1, 4)  # its values
_WIDEST = 64
_NAMES = "within", "between", "relations"  # of the passes' arrays in a file

T = TypeVar("T")


@dataclass(frozen=True)
class Passes(Generic[T]):
    """One thing for each of the parser's passes."""

    within: T
    between: T
    relations: T

    def __iter__(self) -> Iterator[T]:
        return iter((self.within, self.between, self.relations))


class Chunked(NamedTuple):
    """Sentences that are ready to be parsed."""

    table: Ints  # the token table
    beam: Beam
    within: Sequences  # the chunks of several tokens
    between: Sequences  # the sentences, with each chunk's head standing for it

    @classmethod
    def of(cls, batch: Batch, chunk_heads: Ints, width: int, lag: float) -> "Chunked":
        """`chunk_heads` [tokens] gives the head of each token's chunk, or NONE for no chunk."""
        size, count = len(batch), len(batch.bounds) - 1
        room = np.empty((4, size + 1), np.int64)
        roles, bounds = np.empty((1, size), np.uint64), np.empty(count + 1, np.int64)
        within = Sequences(room[0], room[1], room[2])
        between = Sequences(room[3], bounds, np.full(count, NONE, np.int64))
        chunks = _split(batch.bounds, chunk_heads, within, between, roles[0])
        within = Sequences(within.tokens, within.bounds[: chunks + 1], within.roots[:chunks])
        beam = Beam.of(int(np.diff(batch.bounds).max(initial=0)), width, lag)
        table = token_table(np.concatenate([batch.values, roles]), beam.rows)
        return cls(table, beam, within, between)


@dataclass(frozen=True)
class Templates:
    """The templates of the three passes, and what they compile to."""

    lines: Passes[tuple[str, ...]]

    @cached_property
    def attributes(self) -> list[str]:
        """The attributes that a batch must have, in order. The first is a token's kind."""
        names = attributes_in([line for lines in self.lines for line in lines])
        kind = "pos" if "pos" in names else "tag"
        return [kind, *(name for name in names if name not in (kind, CHUNK))]

    def without_pos(self) -> "Templates":
        """Return the templates for text that has no universal tags: they read `tag` instead."""
        lines = ([line.replace(".pos", ".tag") for line in lines] for lines in self.lines)
        return Templates(Passes(*(tuple(dict.fromkeys(each)) for each in lines)))

    @cached_property
    def programs(self) -> Passes[Program]:
        """The templates, compiled for the token table of a `Chunked`."""
        pairs = zip(self.lines, (CONFIGURATION, CONFIGURATION, ARC), strict=True)
        return Passes(*(compile_templates(*pair, [*self.attributes, CHUNK]) for pair in pairs))

    def arc_keys(self, table: Ints, dependents: Ints) -> Hashes:
        """Return the keys [templates, dependents] from which relations are chosen."""
        program = self.programs.relations
        keys = np.empty((len(program.seeds), len(dependents)), np.uint64)
        describe_arcs(program, table, dependents, Scratch.of(program), keys)
        return keys


@dataclass(frozen=True, eq=False)
class TreeModel:
    """A parser's weights. It never changes, so threads can share it."""

    templates: Templates
    relations: tuple[str, ...]  # those of arcs; a root has none
    weights: Passes[WeightMatrix]
    width: int  # the most hypotheses that the search keeps
    lag: float  # and how far behind the best they may be
    meta: dict[str, Any]

    @property
    def weight_count(self) -> int:
        """How many weights the three passes have."""
        return sum(len(matrix.values) for matrix in self.weights)

    def parse(self, batch: Batch, chunk_heads: Ints) -> tuple[Ints, Ints]:
        """Return each token's head and the number of its relation. A root has NONE for both.

        Each sequence of the batch becomes one tree. `chunk_heads` is as for `Chunked.of`.
        """
        table, beam, *sequences = Chunked.of(batch, chunk_heads, self.width, self.lag)
        passes = zip(sequences, self.templates.programs, self.weights, strict=False)
        for each, program, weights in passes:
            scratch = Scratch.of(program)
            parse_sequences(table, each, beam, program, scratch, weights.index.table, weights.table)
        heads, weights = table[: len(batch), HEAD], self.weights.relations
        rows = weights.index.find(self.templates.arc_keys(table, np.arange(len(batch))))
        relations = weights.scores(rows)[:, : len(self.relations)].argmax(axis=1)
        relations[heads == NONE] = NONE
        if self.meta.get(NAMES_HEAD_FIRST) and "flat" in self.relations:
            return headed_by_first_words(
                heads, relations, self.relations.index("flat"), chunk_heads
            )
        return heads, relations

    def to_bytes(self) -> bytes:
        """Return the bytes of a model file."""
        header = {
            "templates": [*self.templates.lines],
            "relations": self.relations,
            "beam": [self.width, self.lag],
            "meta": self.meta,
        }
        arrays: Arrays = {}
        for name, matrix in zip(_NAMES, self.weights, strict=True):
            arrays |= matrix.arrays(name)
        return pack(header, arrays, deflate=True)

    @classmethod
    def read(cls, header: dict[str, Any], arrays: Arrays) -> "TreeModel":
        """Return the model in an unpacked file. Kernels check no bounds, so this checks it all."""
        lines, relations, meta = map(header.get, ("templates", "relations", "meta"))
        require(relations and is_text(relations), "it was trained for another kind of component")
        is_three = isinstance(lines, list) and len(lines) == len(_NAMES)
        require(is_three and all(map(is_text, lines)) and all(lines), "its templates are malformed")  # type: ignore[arg-type]
        require(isinstance(meta, dict), "it lacks its training settings")
        assert lines and relations and meta is not None
        match header.get("beam"):
            case [int(width), float(lag)] if 0 < width <= _WIDEST and lag >= 0:
                pass
            case _:
                raise Damaged("its beam is malformed")
        templates = Templates(Passes(*map(tuple, lines)))
        _ = templates.programs
        classes = zip(_NAMES, (ACTIONS, ACTIONS, len(relations)), strict=True)
        weights = Passes(*(WeightMatrix.read(arrays, name, n, unpaired(n)) for name, n in classes))
        require(not arrays, "it has arrays that it cannot use")
        return cls(templates, tuple(relations), weights, width, lag, meta)


def headed_by_first_words(
    heads: Ints, relations: Ints, flat: int, chunk_heads: Ints
) -> tuple[Ints, Ints]:
    """Return the trees in which no arc with the relation `flat` points backwards in a chunk.

    A chunker takes a name's last word for its head, and Universal Dependencies takes the first. So
    the first word takes over the last one's arc and its dependents, and the last hangs from it.
    """
    tokens = np.arange(len(heads))
    is_backward = (relations == flat) & (heads > tokens)
    is_backward &= (chunk_heads != NONE) & (chunk_heads == chunk_heads[heads])
    if not is_backward.any():
        return heads, relations
    top = np.where(is_backward, heads, tokens)  # where a run of backward arcs ends
    while (top != top[top]).any():
        top = top[top]
    first = tokens.copy()
    np.minimum.at(first, top, tokens)
    first = np.append(first[top], NONE)  # the first word of each token's name, or the token itself
    is_first = first[:-1] == tokens
    new_heads = np.where(is_first, first[heads[top]], first[:-1])
    return new_heads, np.where(is_first, relations[top], flat)


@kernel
def _split(
    bounds: Ints, chunk_heads: Ints, within: Sequences, between: Sequences, roles: Hashes
) -> int:
    """Fill in the sequences and each token's role, and return the number of sequences `within`.

    A chunk is a run of tokens in one sentence that share a head among them. Any other token
    stands alone, so that no input can give a token two heads.
    """
    chunks = members = units = 0
    within.bounds[0] = between.bounds[0] = 0
    for sentence in range(len(bounds) - 1):
        start = bounds[sentence]
        while start < bounds[sentence + 1]:
            head, stop = chunk_heads[start], start + 1
            while stop < bounds[sentence + 1] and chunk_heads[stop] == head:
                stop += 1
            is_chunk = start <= head < stop
            for t in range(start, stop):
                roles[t] = _OUTSIDE if not is_chunk else _CHUNK_HEAD if t == head else _CHUNK_WORD
                if roles[t] != _CHUNK_WORD:
                    between.tokens[units] = t
                    units += 1
                if is_chunk and stop - start > 1:
                    within.tokens[members] = t
                    members += 1
            if members > within.bounds[chunks]:
                within.roots[chunks], within.bounds[chunks + 1] = head, members
                chunks += 1
            start = stop
        between.bounds[sentence + 1] = units
    return chunks
