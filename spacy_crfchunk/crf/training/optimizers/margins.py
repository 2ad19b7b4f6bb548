"""What boosting knows of each feature, kept up to date by revisiting few sequences."""

from typing import TYPE_CHECKING

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import LANES, Doubles, Floats, Ints, offsets_of, run_indices
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.kernels.simd import lane_max, load, maximum, splat
from spacy_crfchunk.crf.lattice.paths import NO_EDGE, Paths
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.training.block import Block
from spacy_crfchunk.crf.training.losses.exponential import (
    inverse_probability,
    sequence_exp_losses,
)

if TYPE_CHECKING:
    from spacy_crfchunk.crf.training.objective import SequenceObjective

# A token's share of the sums is replaced once it is out of date by this much.
_NEGLIGIBLE = 1e-4


class SequenceMargins:
    """Implements `optimizers.boosting.Margins`, for a Markov model whose gold tags are all known.

    It keeps every token's scores. A weight of a predicate changes them only where the predicate
    holds, and no other sequence's loss or marginals change.
    """

    def __init__(self, objective: "SequenceObjective", weights: Floats) -> None:
        self._objective, problem = objective, objective.problem
        parameters, self._topology = problem.parameters, problem.topology
        self._layout, self._edges = parameters.designs[0].layout, parameters.transition_span
        self._corpus = corpus = problem.block(0, problem.sequence_count)
        assert corpus.gold is not None, "boosting is refused partly labelled sequences"
        self._gold, self._lengths = corpus.gold, np.diff(corpus.bounds)
        self._sequence_of = np.repeat(np.arange(len(self._lengths)), self._lengths)
        self._transitions = parameters.load(weights.copy(), problem.workers)
        self._scores = problem.scores(corpus)

        rows = corpus.inputs.rows
        self._starts = offsets_of(
            np.bincount(rows.ravel(), minlength=len(self._layout.offsets) - 1)
        )
        self._occurrences = (rows.ravel().argsort(kind="stable") // rows.shape[1]).astype(np.uint32)
        most = np.ones(len(self._starts) - 1, np.float32)
        _most_in_a_sequence(self._starts, self._occurrences, self._sequence_of, most)
        self.most = np.full(len(weights), self._lengths.max(), np.float32)
        self.most[: len(self._layout.columns)] = np.repeat(most, np.diff(self._layout.offsets))

        self.extra, self.missing = np.zeros(len(weights)), np.zeros(len(weights))
        self._counted = np.zeros_like(self._scores)  # the derivatives that those sums hold
        self._log_losses, by_state, by_edge = sequence_exp_losses(
            corpus, self._transitions, self._scores
        )
        self._recount(np.arange(len(rows)), by_state, by_edge)
        objective.evaluations += 1

    @property
    def loss(self) -> float:
        return float((inverse_probability(self._log_losses) - 1).sum())

    def move(self, feature: int, step: float, required_gain: float) -> bool:
        transitions = self._transitions
        holders: Ints
        if feature >= self._edges.start:
            holders, change = np.zeros(0, np.uint32), np.zeros(self._topology.width, np.float32)
            sequences, moved = np.arange(len(self._lengths)), transitions.weights.copy()
            moved[feature - self._edges.start] += step
            transitions = Transitions(self._topology, moved)
        else:
            holders, change = self._effect(feature, step)
            sequences = np.unique(self._sequence_of[holders])
        tokens = run_indices(self._corpus.bounds[sequences], self._lengths[sequences])
        self._objective.evaluations += len(tokens) / len(self._scores)
        block, old_scores = self._block(sequences, tokens), self._scores.take(tokens, axis=0)
        scores = old_scores.copy()
        _add_at(scores, tokens.searchsorted(holders), change)

        old_losses = self._log_losses[sequences]
        losses, by_state, by_edge = sequence_exp_losses(block, transitions, scores)
        gain = (inverse_probability(old_losses) - inverse_probability(losses)).sum()
        if not gain > required_gain:
            return False
        # Counts by edge are summed over sequences, so these sequences' old share is found again.
        by_edge -= sequence_exp_losses(block, self._transitions, old_scores, old_losses)[2]
        self._recount(tokens, by_state, by_edge)
        _add_at(self._scores, holders.astype(np.int64), change)
        self._transitions, self._log_losses[sequences] = transitions, losses
        return True

    def _effect(self, feature: int, step: float) -> tuple[Ints, Floats]:
        """The tokens where a feature's predicate holds, and what the step adds to their scores."""
        layout = self._layout
        row = int(layout.offsets.searchsorted(feature, side="right")) - 1
        change = np.zeros(layout.width, np.float32)
        change[np.nonzero(layout.label_columns == layout.columns[feature])[0]] = step
        return self._occurrences[self._starts[row] : self._starts[row + 1]], change

    def _block(self, sequences: Ints, tokens: Ints) -> Block:
        """For a loss, which reads no inputs."""
        corpus, gold = self._corpus, Paths(self._gold.states[tokens], self._gold.edges[tokens])
        bounds = offsets_of(self._lengths[sequences])
        choices, weights = corpus.choices[tokens], corpus.weights[sequences]
        return Block(corpus.inputs, bounds, gold, corpus.masks, choices, weights)

    def _recount(self, tokens: Ints, by_state: Floats, change_by_edge: Doubles) -> None:
        """Put these derivatives in the sums, in place of the tokens' earlier ones."""
        layout, missed_edges = self._layout, np.zeros(len(change_by_edge))
        _replace_shares(
            tokens,
            by_state,
            self._counted,
            *self._gold,
            self._corpus.inputs.rows,
            layout.offsets,
            layout.columns,
            layout.label_columns,
            np.zeros((2, layout.column_count)),
            self.extra,
            self.missing,
            missed_edges,
        )
        self.missing[self._edges] += self._topology.per_transition(missed_edges)
        self.extra[self._edges] += self._topology.per_transition(missed_edges + change_by_edge)


@kernel
def _most_in_a_sequence(starts: Ints, occurrences: Ints, sequence_of: Ints, most: Floats) -> None:
    for row in range(len(most)):
        sequence, count = -1, 0
        for k in range(starts[row], starts[row + 1]):
            count = count + 1 if sequence_of[occurrences[k]] == sequence else 1
            sequence, most[row] = sequence_of[occurrences[k]], max(most[row], count)


@kernel
def _add_at(scores: Floats, tokens: Ints, change: Floats) -> None:
    for t in tokens:
        for state in range(len(change)):
            scores[t, state] += change[state]


@kernel
def _replace_shares(
    tokens: Ints,
    by_state: Floats,
    counted: Floats,
    gold_states: Ints,
    gold_edges: Ints,
    rows: Ints,
    offsets: Ints,
    columns: Ints,
    label_columns: Ints,
    scratch: Doubles,
    extra: Doubles,
    missing: Doubles,
    missed_edges: Doubles,
) -> None:
    """A derivative is a wrong state's probability, or minus that of missing the gold state.

    A gold edge is missed only if one of its ends is. Their sum overstates `missing`, and `extra`
    by as much, which loosens the bound and leaves it true.
    """
    more_extra, more_missing = scratch[0], scratch[1]
    for i in range(len(tokens)):
        t = tokens[i]
        new, old, gold = by_state[i], counted[t], gold_states[t]
        drift = splat(0.0)
        for lane in range(0, len(new), LANES):
            difference = load(new, lane) - load(old, lane)
            drift = maximum(drift, difference * difference)
        if lane_max(drift) < _NEGLIGIBLE**2:
            continue
        for column in range(len(more_extra)):
            more_extra[column] = more_missing[column] = 0.0
        missed = np.float64(old[gold]) - new[gold]
        for state in range(len(label_columns)):
            for column in label_columns[state]:
                if state == gold:
                    more_missing[column] = missed
                else:
                    more_extra[column] += np.float64(new[state]) - old[state]
            old[state] = new[state]
        for row in rows[t]:
            for cell in range(offsets[row], offsets[row + 1]):
                extra[cell] += more_extra[columns[cell]]
                missing[cell] += more_missing[columns[cell]]
        for edge in gold_edges[t : t + 2]:
            if edge != NO_EDGE:
                missed_edges[edge] += missed
