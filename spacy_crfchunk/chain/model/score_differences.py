"""Why a model prefers a chunk to its best rival: the difference of two scores, weight by weight."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.logspace import log_messages
from spacy_crfchunk.chain.model.constrained_paths import ConstrainedPaths
from spacy_crfchunk.chain.model.model import Model, TagChoices
from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import Template

TRANSITION, NORMALIZER, OTHER_HEADS = "transition", "normalizer", "other heads"


class Term(NamedTuple):
    """A part of a path's score: a template's predicate at some tokens, or a part of the lattice."""

    source: Template | str  # or TRANSITION, an MEMM's NORMALIZER, or OTHER_HEADS
    start: int
    stop: int


class ScoreDifference(NamedTuple):
    """The best tagging with a chunk, the best without it, and what sets their scores apart."""

    tags: Ints  # [tokens]
    rival_tags: Ints  # [tokens]
    margin: float  # the log of the ratio of their chunkings' probabilities
    terms: dict[Term, float]  # these sum to the margin


class ScoreDifferences:
    """Explains the chunks of a batch of one sequence."""

    def __init__(self, model: Model, batch: Batch, allowed: TagChoices | None = None) -> None:
        self._model, self._batch = model, batch
        self._lattice = tokens, transitions, scores, _ = next(model.lattices(batch, allowed))
        self._topology, self._paths = transitions.topology, ConstrainedPaths(transitions, scores)
        self._unnormalized = model.scores(batch, tokens) if model.structure.local else None
        self._rows = model.weights.index.rows(model.structure.token_keys, batch, tokens)

    def of(self, start: int, stop: int, kind: int) -> ScoreDifference | None:
        """Return a chunk's difference, or None if the constraints allow no chunking without it."""
        tags = self._model.tags.encode(np.array([[0, stop - start, kind]]), stop - start)
        rival = self._paths.best_without(start, tags)
        if rival is None:
            return None
        path = self._paths.best_with(start, tags)
        differs = path.states != rival.states
        differs[1:] |= differs[:-1]  # the edge out of a state differs with it
        terms: dict[Term, float] = defaultdict(float)
        for t in np.flatnonzero(differs).tolist():
            for sign, states in (1, path.states), (-1, rival.states):
                for term, weight in self._terms(states, t):
                    terms[term] += sign * float(weight)
        margin = path.score - rival.score
        if self._model.tags.has_heads:  # a chunking's score is a sum over its heads
            summed = self._summed(path.states) - self._summed(rival.states)
            terms[Term(OTHER_HEADS, start, stop)], margin = summed - margin, summed
        return ScoreDifference(
            self._topology.state_tag[path.states],
            self._topology.state_tag[rival.states],
            margin,
            {term: weight for term, weight in terms.items() if weight},
        )

    def _summed(self, path: Ints) -> float:
        """The log of the summed potentials of all paths that spell the same chunks as `path`."""
        (_, transitions, scores, bounds), outline = self._lattice, self._topology.state_outline
        scores = scores + self._topology.state_mask(outline[path, None] == outline)
        return float(log_messages(transitions, scores, bounds).log_z[0])

    def _terms(self, path: Ints, t: int) -> Iterator[tuple[Term, float]]:
        """All that a path scores at token t."""
        model, topology, state = self._model, self._topology, path[t]
        columns = topology.label_columns[topology.state_label[state]]
        for template, row in zip(model.structure.token_keys.templates, self._rows[t], strict=True):
            yield Term(template, t, t + 1), model.weights.weight(row, columns)
        if t:
            edge = (topology.edge_source == path[t - 1]) & (topology.edge_target == state)
            yield Term(TRANSITION, t, t + 1), self._lattice.transitions.edge_weights[edge].sum()
        if self._unnormalized is not None:
            before = self._unnormalized[t, state // topology.levels]
            yield Term(NORMALIZER, t, t + 1), self._lattice.scores[t, state] - before
        _, tag, length, _ = topology.states[state]
        if model.segments and topology.grammar.last[tag] and model.tags.type_of[tag] >= 0:
            chunk = t + 1 - length, t + 1, model.tags.type_of[tag]
            for template, weight in model.segments.terms(model.structure, self._batch, chunk):
                yield Term(template, *chunk[:2]), weight
