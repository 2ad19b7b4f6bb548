"""A trained model, and what can be asked of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.kernels.arrays import Doubles, Flags, Floats, Ints
from spacy_crfchunk.linear.predicates.batch import Batch, blocks
from spacy_crfchunk.linear.predicates.keys import TOKENS_AT_ONCE
from spacy_crfchunk.linear.weights import WeightMatrix

if TYPE_CHECKING:
    from spacy_crfchunk.chain.semimarkov.segment_weights import SegmentWeights

# Sequences are gathered until they fill most of one piece of keys.
_BLOCK_TOKENS = TOKENS_AT_ONCE * 7 // 8


class TagChoices(NamedTuple):
    """Token t may have only the tags in `sets[choices[t]]`.

    Sets may have an axis of two or more levels. All of a chunk's tokens must then have their tags
    on one level, and the sets must leave any chunk, and any O, at most one level to be on.
    """

    sets: Flags  # [sets, tags], or [sets, levels, tags]
    choices: Ints  # int32 [tokens]


class Lattice(NamedTuple):
    """Some whole sequences of a batch, ready for any pass."""

    tokens: slice  # of the batch
    transitions: Transitions
    scores: Floats  # [tokens, width]
    bounds: Ints  # [sequences + 1], from 0


class Candidates(NamedTuple):
    """The best taggings of one sequence, best first."""

    tags: Ints  # [candidates, tokens]
    scores: Doubles  # [candidates]


@dataclass(frozen=True, eq=False)
class Model:
    """A linear-chain conditional random field (Lafferty, McCallum and Pereira 2001).

    For tokens x, it gives a legal tagging y the probability

        p(y | x) = exp(sum over t of (a[y[t-1], y[t]] + sum over k of w[q[k](x, t), y[t]])) / Z(x)

    where q[k](x, t) is the predicate that template k finds at token t, w is `weights`, a is
    `transition_weights`, and Z(x) sums the numerator over all legal taggings. At order 2, y[t]
    is a pair of tags (Sha and Pereira 2003). `segments` adds a score for each whole chunk.

    Where tags show heads, a chunking has a tagging for each choice of heads, and its probability
    is their sum. Methods that take `allowed` consider only the taggings that it allows, so their
    probabilities are conditional on it. A model is immutable, so threads can share one.
    """

    structure: Structure
    weights: WeightMatrix
    transition_weights: Floats
    segments: "SegmentWeights | None" = None
    meta: dict[str, Any] = field(default_factory=dict)  # JSON: settings, and how training went
    tables: dict[str, np.ndarray] = field(default_factory=dict)  # a component's own arrays

    @property
    def tags(self) -> TagSet:
        """The tags that it predicts."""
        return self.structure.tags

    @property
    def weight_count(self) -> int:
        """How many of its weights are not 0."""
        arrays = [self.weights.values, self.transition_weights]
        if self.segments:
            arrays += [self.segments.indicators.values, self.segments.odds_weights]
        return sum(int(np.count_nonzero(array)) for array in arrays)

    @cached_property
    def transitions(self) -> Transitions:
        """The transition weights, laid out for kernels."""
        return Transitions(self.structure.topology, self.transition_weights)

    def predict(self, batch: Batch, allowed: TagChoices | None = None) -> Ints:
        """Return the most probable tagging [tokens] of each sequence, heads included."""
        count = len(batch)
        if allowed is None and 0 < count <= _BLOCK_TOKENS:  # the usual single call
            scores = self.scores(batch, slice(0, count))
            return self.structure.best_tags(self.transitions, scores, batch.bounds)
        tags = np.empty(count, np.int32)
        for tokens, transitions, scores, bounds in self.lattices(batch, allowed):
            tags[tokens] = transitions.topology.state_tag[best_paths(transitions, scores, bounds)]
        return tags

    def probabilities(
        self, batch: Batch, chunks: Ints, allowed: TagChoices | None = None
    ) -> Doubles:
        """Return the probability [chunks] that each has exactly its boundaries and its type.

        `chunks` [chunks, 3] are sorted and do not overlap.
        """
        from spacy_crfchunk.chain.lattice.logspace import segment_probabilities

        tags, result = self.tags.encode(chunks, len(batch)), np.empty(len(chunks))
        for tokens, transitions, scores, bounds in self.lattices(batch, allowed):
            inside = slice(*np.searchsorted(chunks[:, 0], [tokens.start, tokens.stop]))
            result[inside] = segment_probabilities(
                transitions, scores, bounds, tags[tokens], chunks[inside, :2] - tokens.start
            )
        return result

    def n_best(
        self, batch: Batch, n: int, allowed: TagChoices | None = None, beam: float = math.inf
    ) -> Iterator[Candidates]:
        """For each sequence in turn, up to `n` chunkings that score within `beam` of its best.

        Each is spelled with its best heads, and scored by the sum over all heads.
        """
        from spacy_crfchunk.chain.lattice.nbest import n_best_outlines, n_best_paths

        search = n_best_outlines if self.tags.has_heads else n_best_paths
        for _, transitions, scores, bounds in self.lattices(batch, allowed):
            for start, stop in pairwise(bounds.tolist()):
                paths, totals = search(transitions, scores[start:stop], n, beam)
                yield Candidates(transitions.topology.state_tag[paths], totals)

    def log_z(self, batch: Batch, allowed: TagChoices | None = None) -> float:
        """What to take from the score of a tagging of the whole batch for its log probability."""
        from spacy_crfchunk.chain.lattice.logspace import log_messages

        return sum(log_messages(*each[1:]).log_z.sum() for each in self.lattices(batch, allowed))

    def scores(self, batch: Batch, tokens: slice) -> Floats:
        """[tokens, width]: what the predicates give each state."""
        structure = self.structure
        if tokens.stop - tokens.start > TOKENS_AT_ONCE:  # hold only a piece's rows at a time
            scores = np.empty((tokens.stop - tokens.start, structure.topology.width), np.float32)
            for piece, place in _pieces(tokens):
                scores[place] = self.scores(batch, piece)
            return scores
        scores = self.weights.token_scores(structure.token_keys, batch, tokens)
        if self.segments is None:
            return scores
        return self.segments.state_scores(structure, batch, tokens, scores)

    def lattices(self, batch: Batch, allowed: TagChoices | None) -> Iterator[Lattice]:
        """Yield the batch in blocks that fit the processor's cache."""
        levels = allowed.sets.shape[1] if allowed and allowed.sets.ndim == 3 else 1
        transitions = self.transitions.at_levels(levels)
        topology = transitions.topology
        masks = None if allowed is None else topology.tag_mask(allowed.sets)
        for tokens, bounds in blocks(batch.bounds, _BLOCK_TOKENS):
            scores = self.scores(batch, tokens)
            self.structure.ready(self.transitions, scores, bounds)
            if levels > 1:
                scores = scores.take(np.arange(topology.width) // levels, axis=1)
            if allowed is not None and masks is not None:
                for piece, place in _pieces(tokens):
                    scores[place] += masks.take(allowed.choices[piece], axis=0)
            yield Lattice(tokens, transitions, scores, bounds)

    def extended(self, structure: Structure) -> "Model":
        """The same Markov model in a structure whose types start with this one's."""
        old, new = self.structure.topology, structure.topology
        column = {tags: i for i, tags in enumerate(new.columns)}
        transition = {tags: i for i, tags in enumerate(new.transitions)}
        renumbering = np.array([column[tags] for tags in old.columns])
        transition_weights = np.zeros(new.transition_count, np.float32)
        transition_weights[[transition[tags] for tags in old.transitions]] = self.transition_weights
        columns = renumbering[self.weights.columns].astype(np.uint16)
        weights = replace(self.weights, columns=columns, label_columns=new.label_columns)
        return replace(
            self, structure=structure, weights=weights, transition_weights=transition_weights
        )


def _pieces(tokens: slice) -> Iterator[tuple[slice, slice]]:
    """Cut some tokens into runs of TOKENS_AT_ONCE: each in the batch, and among these tokens."""
    for start in range(tokens.start, tokens.stop, TOKENS_AT_ONCE):
        stop = min(start + TOKENS_AT_ONCE, tokens.stop)
        yield slice(start, stop), slice(start - tokens.start, stop - tokens.start)
