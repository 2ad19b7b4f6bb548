"""A model's weights as the one vector that optimizers see."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.kernels.arrays import Floats, Ints, untouched_zeros
from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.emissions import ActiveRows
from spacy_crfchunk.linear.predicate_counts import Predicates
from spacy_crfchunk.linear.predicate_weights import PredicateWeights, move_onto
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.weights import WeightMatrix


@dataclass(frozen=True, eq=False)
class Inputs:
    """What the predicates say of some tokens. Slice it to get some of them."""

    rows: ActiveRows
    base_scores: Floats | None  # [tokens, width], from the model being continued

    def __getitem__(self, tokens: slice) -> "Inputs":
        base_scores = None if self.base_scores is None else self.base_scores[tokens]
        return Inputs(self.rows[tokens], base_scores)

    def squared(self) -> "Inputs":
        """With each feature's value squared, which leaves a predicate's 1 as it is."""
        return self


class Sums(NamedTuple):
    """Where one thread adds up derivatives."""

    vector: Floats  # [weights]
    tables: list[Floats]  # for each matrix, [dense rows, width]


class Parameters:
    """The vector holds a matrix for each of `predicates`, `others` weights, then the transitions'.

    The first matrix is that of the token predicates; any more, and the `others`, are a subclass's.
    With a `base` model the vector is the change to it, so the prior pulls towards that model.
    """

    def __init__(
        self,
        structure: Structure,
        predicates: Sequence[Predicates],
        base: Model | None = None,
        others: int = 0,
    ) -> None:
        self.structure, self.base, start = structure, base, 0
        self.matrices: list[PredicateWeights] = []
        for each in predicates:
            self.matrices.append(PredicateWeights(each, start))
            start = self.matrices[-1].span.stop
        self.tokens, self.other_span = self.matrices[0], slice(start, start + others)
        self.size = self.other_span.stop + structure.topology.transition_count
        self.transition_span = slice(self.other_span.stop, self.size)

    def encode(self, batch: Batch) -> Inputs:
        """Look up a batch's predicates, once for all the passes over it."""
        make_keys = self.structure.token_keys
        rows = self.tokens.find(make_keys, batch, (len(batch), len(make_keys.templates)))
        return Inputs(rows, self.base.scores(batch, slice(0, len(batch))) if self.base else None)

    def load(self, weights: Floats, workers: Workers) -> Transitions:
        """Make `scores` use these weights, and return those of the transitions."""
        for matrix in self.matrices:
            matrix.load(weights, workers)
        return Transitions(self.structure.topology, self._transition_weights(weights))

    def scores(self, inputs: Inputs) -> Floats:
        """[tokens, width]: the score of each state."""
        scores = self.tokens.scores(inputs.rows)
        if inputs.base_scores is not None:
            scores += inputs.base_scores
        return scores

    def new_sums(self, vector: Floats | None = None) -> Sums:
        """Empty tables, with `vector` or else zeros."""
        vector = untouched_zeros(self.size) if vector is None else vector
        return Sums(vector, [matrix.new_table() for matrix in self.matrices])

    def separate(self, by_state: Floats) -> Sequence[Floats]:
        """Turn values by state [tokens, width] into values by label, for each matrix."""
        return [by_state]

    def add(self, sums: Sums, inputs: Inputs, parts: Sequence[Floats], by_edge: np.ndarray) -> None:
        """The transpose of scoring: add derivatives, from `separate` and by edge, to `sums`."""
        self.tokens.add(inputs.rows, parts[0], sums.tables[0], sums.vector)
        sums.vector[self.transition_span] += self.structure.topology.per_transition(by_edge)

    def collect(self, all_sums: Sequence[Sums], total: Floats, workers: Workers) -> None:
        """Write the sum of `all_sums` to `total` [weights], and clear them."""
        for i, matrix in enumerate(self.matrices):
            matrix.collect([sums.tables[i] for sums in all_sums], total, workers)
        for span in [*(m.sparse_span for m in self.matrices), slice(self.other_span.start, None)]:
            total[span] = 0
            for sums in all_sums:
                move_onto(total[span], sums.vector[span])

    @cached_property
    def sharers(self) -> Ints:
        """[weights]: how many of the model's weights each entry of the vector stands for."""
        of_tokens = self.tokens.sharers()
        counts = np.ones(self.size, of_tokens.dtype)
        counts[self.tokens.span] = of_tokens
        return counts

    def occurrences(self, inputs: Inputs) -> Floats:
        """[weights]: for each, the sum over `inputs` of its feature's squared values."""
        counts = np.full(self.size, len(inputs.rows), np.float32)
        counts[self.tokens.span] = self.tokens.occurrences(inputs.rows)
        return counts

    def export(self, weights: Floats) -> Model:
        """The model that has these weights, added to those of any base model."""
        matrix = self.tokens.export(weights)
        if self.base:
            matrix = WeightMatrix.total([self.base.weights, matrix])
        return Model(self.structure, matrix, self._transition_weights(weights))

    def _transition_weights(self, weights: Floats) -> Floats:
        return weights[self.transition_span] + (self.base.transition_weights if self.base else 0)
