"""Why a model prefers a chunk to its best rival: the difference of two scores, weight by weight."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Ints
from spacy_crfchunk.crf.lattice.logspace import log_messages
from spacy_crfchunk.crf.model.model import Model, TagChoices
from spacy_crfchunk.crf.model.rivals import Rivals
from spacy_crfchunk.crf.model.weights import WeightMatrix
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.templates import Template

TRANSITION, NORMALIZER, OTHER_HEADS = "transition", "normalizer", "other heads"


class Term(NamedTuple):
    """A part of a path's score: a template's predicate at some tokens, or a part of the lattice."""

    source: Template | str  # or TRANSITION, an MEMM's NORMALIZER, or OTHER_HEADS
    start: int
    stop: int


class Contrast(NamedTuple):
    tags: Ints  # [tokens]: the best tagging with the chunk
    rival_tags: Ints  # and the best without
    margin: float  # the first's score less the second's: the log of their ratio of probabilities
    terms: dict[Term, float]  # these sum to the margin


class Contrasts:
    """For a batch of one sequence."""

    def __init__(self, model: Model, batch: Batch, allowed: TagChoices | None = None) -> None:
        self._model, self._batch, self._topology = model, batch, model.structure.topology
        ((tokens, _, self._lattice),) = model.lattices(batch, allowed)
        self._unnormalized = model.scores(batch, tokens) if model.structure.local else None
        self._rows = model.weights.index.rows(model.structure.token_keys, batch, tokens)
        self._rivals = Rivals(model.transitions, self._lattice)

    def of(self, start: int, stop: int, kind: int) -> Contrast | None:
        """None if the constraints allow no chunking without this chunk."""
        tags = self._model.tags.encode(np.array([[0, stop - start, kind]]), stop - start)
        rival = self._rivals.best_without(start, tags)
        if rival is None:
            return None
        path = self._rivals.best_with(start, tags)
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
        return Contrast(
            self._topology.state_tag[path.states],
            self._topology.state_tag[rival.states],
            margin,
            {term: weight for term, weight in terms.items() if weight},
        )

    def _summed(self, path: Ints) -> float:
        """The log of the summed potentials of all paths that spell the same chunks as `path`."""
        outline = self._topology.state_outline
        scores = self._lattice + self._topology.state_mask(outline[path, None] == outline)
        bounds = np.array([0, len(path)])
        return float(log_messages(self._model.transitions, scores, bounds).log_z[0])

    def _terms(self, path: Ints, t: int) -> Iterator[tuple[Term, float]]:
        """All that a path scores at token t."""
        model, topology, state = self._model, self._topology, path[t]
        columns = topology.label_columns[topology.state_label[state]]
        for template, row in zip(model.structure.token_keys.templates, self._rows[t], strict=True):
            yield Term(template, t, t + 1), _weight(model.weights, row, columns)
        if t:
            edge = (topology.edge_source == path[t - 1]) & (topology.edge_target == state)
            yield Term(TRANSITION, t, t + 1), model.transitions.edge_weights[edge].sum()
        if self._unnormalized is not None:
            yield Term(NORMALIZER, t, t + 1), self._lattice[t, state] - self._unnormalized[t, state]
        _, tag, length = topology.states[state]
        if topology.grammar.last[tag] and model.tags.type_of[tag] >= 0:
            yield from self._segment_terms(t + 1 - length, t + 1, model.tags.type_of[tag])

    def _segment_terms(self, start: int, stop: int, kind: int) -> Iterator[tuple[Term, float]]:
        segments, structure = self._model.segments, self._model.structure
        if segments is None:
            return
        last, candidate = slice(stop - 1, stop), stop - start - 1
        rows = segments.indicators.index.rows(structure.segment_keys, self._batch, last)[candidate]
        for template, row in zip(structure.segment_keys.templates, rows, strict=True):
            yield Term(template, start, stop), _weight(segments.indicators, row, np.array([kind]))
        odds = segments.odds.values(structure, self._batch, last)[candidate]
        weights = odds * segments.odds_weights[:, kind]
        for template, weight in zip(structure.odds_keys.templates, weights, strict=True):
            yield Term(template, start, stop), weight


def _weight(matrix: WeightMatrix, row: int, columns: Ints) -> float:
    cells = slice(*matrix.layout.offsets[row : row + 2])
    is_wanted = (matrix.columns[cells, None] == columns).any(axis=1)
    return float(matrix.values[cells][is_wanted].sum(dtype=np.float64))
