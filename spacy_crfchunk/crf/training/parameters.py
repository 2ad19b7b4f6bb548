"""A model's weights as the one vector that optimizers see.

token predicates | segment predicates | log odds | transitions
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats, Ints
from spacy_crfchunk.crf.kernels.threads import Workers
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.crf.model.weights import WeightMatrix
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.semimarkov.segment_weights import OddsTable, SegmentWeights, add_odds
from spacy_crfchunk.crf.training.design import Design, move_onto
from spacy_crfchunk.crf.training.support import Predicates


@dataclass(frozen=True, eq=False)
class Inputs:
    """What the predicates say of some tokens. Every array's first axis is the tokens."""

    rows: Ints  # [tokens, templates]
    segment_rows: Ints | None = None  # [tokens, lengths, templates]
    odds: Floats | None = None  # [tokens, lengths, templates]
    base_scores: Floats | None = None  # [tokens, width], from the model being continued

    def __getitem__(self, tokens: slice | Ints) -> "Inputs":
        return Inputs(
            **{name: part[tokens] for name, part in vars(self).items() if part is not None}
        )


class Sums(NamedTuple):
    """Where one thread adds up derivatives."""

    vector: Floats
    tables: list[Floats]


def _by_candidate(array: np.ndarray) -> np.ndarray:
    return array.reshape(array.shape[0] * array.shape[1], array.shape[2])


class Parameters:
    """With a `base` model the vector is the change to it, so the prior pulls towards that model.

    Without `tables`, scores read the vector itself: slower over a corpus, but `load` is free,
    as it must be for an optimizer that changes the weights after every sentence.
    """

    def __init__(
        self,
        structure: Structure,
        tokens: Predicates,
        segments: tuple[Predicates, OddsTable] | None = None,
        base: Model | None = None,
        *,
        tables: bool = True,
    ) -> None:
        self.structure, self.base = structure, base
        self._predicates = tokens, segments
        self.designs = [Design(tokens, 0, tables=tables)]
        self._odds_table, self._odds_shape = None, (0, len(structure.tags.types))
        if segments:
            self.designs.append(Design(segments[0], self.designs[0].span.stop, tables=tables))
            self._odds_table = segments[1]
            self._odds_shape = len(structure.odds_keys.templates), len(structure.tags.types)
        start = self.designs[-1].span.stop
        self.odds_span = slice(start, start + self._odds_shape[0] * self._odds_shape[1])
        self.size = self.odds_span.stop + structure.topology.transition_count
        self.transition_span = slice(self.odds_span.stop, self.size)
        self._odds_weights = np.zeros(self._odds_shape, np.float32)

    def without_tables(self) -> "Parameters":
        return Parameters(self.structure, *self._predicates, self.base, tables=False)

    def encode(self, batch: Batch, rows: Ints | None = None, odds: Floats | None = None) -> Inputs:
        """Training has found its own `rows` already, and has `odds` of its own."""
        structure, everything = self.structure, slice(0, len(batch))
        if rows is None:
            rows = self.designs[0].rows(structure.token_keys, batch)
        if self._odds_table is None:
            return Inputs(
                rows, base_scores=self.base.scores(batch, everything) if self.base else None
            )
        if odds is None:
            odds = self._odds_table.values(structure, batch, everything)
        segment_rows = self.designs[1].rows(structure.segment_keys, batch)
        shape = len(batch), structure.segment_keys.max_length
        return Inputs(
            rows,
            segment_rows.reshape(*shape, segment_rows.shape[1]),
            odds.reshape(*shape, odds.shape[1]),
        )

    def load(self, weights: Floats, workers: Workers) -> Transitions:
        """Make `scores` use these weights."""
        for design in self.designs:
            design.load(weights, workers)
        self._odds_weights = weights[self.odds_span].reshape(self._odds_shape)
        return Transitions(self.structure.topology, self._transition_weights(weights))

    def scores(self, inputs: Inputs) -> Floats:
        """[tokens, width]."""
        scores = self.designs[0].scores(inputs.rows)
        if inputs.base_scores is not None:
            scores += inputs.base_scores
        if inputs.segment_rows is None or inputs.odds is None:
            return scores
        segment_scores = self.designs[1].scores(_by_candidate(inputs.segment_rows))
        add_odds(segment_scores, _by_candidate(inputs.odds), self._odds_weights)
        return self.structure.segment_states.combine(scores, segment_scores)

    def new_sums(self, vector: Floats | None = None) -> Sums:
        vector = np.zeros(self.size, np.float32) if vector is None else vector
        return Sums(vector, [design.new_table() for design in self.designs])

    def separate(self, by_state: Floats) -> Sequence[Floats]:
        """Values by state as values by label and, in a semi-Markov model, by segment."""
        if self._odds_table is None:
            return [by_state]
        return self.structure.segment_states.separate(by_state)

    def add(self, sums: Sums, inputs: Inputs, parts: Sequence[Floats], by_edge: np.ndarray) -> None:
        """The transpose of scoring: add derivatives, from `separate` and by edge, to `sums`."""
        self.designs[0].add(inputs.rows, parts[0], sums.tables[0], sums.vector)
        sums.vector[self.transition_span] += self.structure.topology.per_transition(by_edge)
        if inputs.segment_rows is not None and inputs.odds is not None:
            rows = _by_candidate(inputs.segment_rows)
            self.designs[1].add(rows, parts[1], sums.tables[1], sums.vector)
            by_type = sums.vector[self.odds_span].reshape(self._odds_shape)
            for template, values in enumerate(_by_candidate(inputs.odds).T):
                by_type[template] += np.einsum("c,ck->k", values, parts[1])[: by_type.shape[1]]

    def collect(self, all_sums: Sequence[Sums], total: Floats, workers: Workers) -> None:
        """Write the sum of `all_sums` to `total`, and clear them."""
        for i, design in enumerate(self.designs):
            design.collect([sums.tables[i] for sums in all_sums], total, workers)
        for span in [*(d.sparse_span for d in self.designs), slice(self.odds_span.start, None)]:
            total[span] = 0
            for sums in all_sums:
                move_onto(total[span], sums.vector[span])

    @cached_property
    def sharers(self) -> Floats:
        """For each entry of the vector, how many of the model's weights it stands for."""
        counts = np.ones(self.size, np.float32)
        counts[self.designs[0].span] = self.designs[0].sharers()
        return counts

    def occurrences(self, inputs: Inputs) -> Floats:
        """For each weight, the sum of its predicates' squared values."""
        counts = np.full(self.size, len(inputs.rows), np.float32)
        counts[self.designs[0].span] = self.designs[0].occurrences(inputs.rows)
        if inputs.segment_rows is not None and inputs.odds is not None:
            counts[self.designs[1].span] = self.designs[1].occurrences(inputs.segment_rows)
            squares = np.square(inputs.odds).sum(axis=(0, 1))
            counts[self.odds_span] = np.repeat(squares, self._odds_shape[1])
        return counts

    def export(self, weights: Floats) -> Model:
        matrices = [design.export(weights).compacted() for design in self.designs]
        if self.base:
            matrices[0] = WeightMatrix.total([self.base.weights, matrices[0]])
        segments = None
        if self._odds_table:
            odds_weights = weights[self.odds_span].reshape(self._odds_shape).copy()
            segments = SegmentWeights(matrices[1], self._odds_table, odds_weights)
        return Model(self.structure, matrices[0], self._transition_weights(weights), segments)

    def _transition_weights(self, weights: Floats) -> Floats:
        return weights[self.transition_span] + (self.base.transition_weights if self.base else 0)
