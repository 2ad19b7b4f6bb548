"""Sequence boosting (Altun, Johnson and Hofmann 2003, Algorithm 2): one weight a round.

Adding d to a feature's weight multiplies a wrong output's term of the exponential loss by
exp(d n), where n is how much more often that output has the feature than the gold one. With
|n| at most u, the chords of exp bound the change in the loss by

    (extra (exp(d u) - 1) + missing (exp(-d u) - 1)) / u

which is least at d = log(missing / extra) / 2u, where it is -(sqrt extra - sqrt missing)^2 / u.
Each round takes the feature whose bound is least.

The paper's one chord, from -u to u, charges for the outputs with n = 0 too, which are nearly
all. Two chords that meet at 0 do not. And the u of one long sentence makes the bound's step far
too short, so a round tries u times that first, and halves it until the objective falls.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.paths import NO_EDGE, Paths
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.kernels.arrays import LANES, Doubles, Floats, Ints, offsets_of, run_indices
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import lane_max, load, maximum, splat
from spacy_crfchunk.linear.emissions import RowLists
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters, Step
from spacy_crfchunk.papers.altun.exponential import (
    inverse_probability,
    sequence_exp_losses,
)

EXAMPLES_PER_ROUND = 20  # an iteration has a round for every so many examples,
FEWEST_ROUNDS = 25  # and at least these

_SHORTEST_STEP = 1e-4
_NEGLIGIBLE = 1e-4  # a token's share of the sums is replaced once it is out of date by this much


class _Pattern(NamedTuple):
    """Which weights each token has, as `_replace_shares` reads it."""

    active: RowLists
    offsets: Ints
    columns: Ints
    label_columns: Ints


class _Tallies(NamedTuple):
    """What `_replace_shares` updates."""

    counted: Floats  # [tokens, width]: the derivatives that the sums hold
    extra: Doubles  # [weights]
    missing: Doubles  # [weights]
    missed_edges: Doubles  # [edges]
    scratch: Doubles  # [2, columns]


class Margins:
    """Expectations over each sequence's outputs, weighted by 1 / P(gold) and summed, by feature.

    `extra` is that of how often a feature fires where the gold output lacks it, and `missing` of
    how often it fails to fire where the gold output has it. `most` is u. All are [weights].

    It keeps every token's scores. A weight of a predicate changes them only where the predicate
    holds, and no other sequence's loss or marginals change.
    """

    def __init__(self, objective: SequenceObjective, weights: Floats) -> None:
        self._objective, problem = objective, objective.problem
        parameters, self._topology = problem.parameters, problem.topology
        self._sparsity, self._edges = parameters.tokens.sparsity, parameters.transition_span
        self._corpus = corpus = problem.block(0, problem.sequence_count)
        assert corpus.gold is not None, "boosting is refused partly labelled sequences"
        self._gold, self._lengths = corpus.gold, np.diff(corpus.bounds)
        self._sequence_of = np.repeat(np.arange(len(self._lengths)), self._lengths)
        self._transitions = parameters.load(weights.copy(), problem.workers)
        self._scores = problem.scores(corpus)

        starts, rows = corpus.inputs.rows.sparse  # boosting has no table, so these are all
        self._starts = offsets_of(np.bincount(rows, minlength=len(self._sparsity.offsets) - 1))
        tokens = np.arange(len(starts) - 1, dtype=np.uint32)
        self._occurrences = tokens.repeat(np.diff(starts).astype(int))[rows.argsort(kind="stable")]
        most = np.ones(len(self._starts) - 1, np.float32)
        _most_in_a_sequence(self._starts, self._occurrences, self._sequence_of, most)
        self.most = np.full(len(weights), self._lengths.max(), np.float32)
        self.most[: len(self._sparsity.columns)] = np.repeat(most, np.diff(self._sparsity.offsets))

        self.extra, self.missing = np.zeros(len(weights)), np.zeros(len(weights))
        self._counted = np.zeros_like(self._scores)
        self._log_losses, by_state, by_edge = sequence_exp_losses(
            corpus, self._transitions, self._scores
        )
        self._recount(np.arange(len(tokens)), by_state, by_edge)
        objective.evaluations += 1

    @property
    def loss(self) -> float:
        """The exponential loss of the whole corpus."""
        return float((inverse_probability(self._log_losses) - 1).sum())

    def move(self, feature: int, step: float, required_gain: float) -> bool:
        """Add `step` to a weight and return True, if the loss then falls by more than required."""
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
        sparsity = self._sparsity
        row = int(sparsity.offsets.searchsorted(feature, side="right")) - 1
        change = np.zeros(sparsity.width, np.float32)
        change[np.nonzero(sparsity.label_columns == sparsity.columns[feature])[0]] = step
        return self._occurrences[self._starts[row] : self._starts[row + 1]], change

    def _block(self, sequences: Ints, tokens: Ints) -> Block:
        """For a loss, which reads no inputs."""
        corpus, gold = self._corpus, Paths(self._gold.states[tokens], self._gold.edges[tokens])
        bounds = offsets_of(self._lengths[sequences])
        choices, weights = corpus.choices[tokens], corpus.weights[sequences]
        return Block(corpus.inputs, bounds, gold, corpus.masks, choices, weights)

    def _recount(self, tokens: Ints, by_state: Floats, change_by_edge: Doubles) -> None:
        """Put these derivatives in the sums, in place of the tokens' earlier ones."""
        sparsity, missed_edges = self._sparsity, np.zeros(len(change_by_edge))
        active, scratch = self._corpus.inputs.rows.sparse, np.zeros((2, sparsity.column_count))
        pattern = _Pattern(active, sparsity.offsets, sparsity.columns, sparsity.label_columns)
        tallies = _Tallies(self._counted, self.extra, self.missing, missed_edges, scratch)
        _replace_shares(tokens, by_state, self._gold, pattern, tallies)
        self.missing[self._edges] += self._topology.per_transition(missed_edges)
        self.extra[self._edges] += self._topology.per_transition(missed_edges + change_by_edge)


def minimize(
    objective: SequenceObjective, weights: Floats, given: Hyperparameters
) -> Iterator[Step]:
    """An iteration is a number of rounds that grows with the corpus."""
    margins, precision = Margins(objective, weights), objective.precision
    rounds = max(FEWEST_ROUNDS, objective.example_count // EXAMPLES_PER_ROUND)
    gains = np.empty_like(weights)
    while True:
        shares, moved = 1 / margins.most, False
        for _ in range(rounds):
            _bound_gains(margins.extra, margins.missing, weights, precision, shares, gains)
            feature = int(gains.argmax())
            if _boost(margins, feature, weights, precision):
                moved = True
            else:  # its gain is lost in rounding; let the others have their turn
                shares[feature] = 0
        if not moved:
            return
        prior = precision * float(np.square(weights, dtype=np.float64).sum()) / 2
        yield Step(weights, margins.loss + prior)


def _boost(margins: Margins, feature: int, weights: Floats, precision: float) -> bool:
    weight = float(weights[feature])
    extra, missing = _with_prior(
        margins.extra[feature], margins.missing[feature], weight, precision
    )
    step = math.log(missing / extra) / 2
    while abs(step) > _SHORTEST_STEP:
        if margins.move(feature, step, precision * step * (weight + step / 2)):
            weights[feature] += step
            return True
        step /= 2
    return False


@helper
def _with_prior(
    extra: float, missing: float, weight: float, precision: float
) -> tuple[float, float]:
    """The prior changes by precision (weight d + d^2 / 2), which has a bound of the same form.

    That keeps the step finite for a feature that is never wrong. The sums are updated by
    differences, so rounding can take one just below 0.
    """
    return (
        max(extra, 0.0) + precision * (0.5 + max(weight, 0.0)),
        max(missing, 0.0) + precision * (0.5 + max(-weight, 0.0)),
    )


@kernel
def _bound_gains(
    extra: Doubles,
    missing: Doubles,
    weights: Floats,
    precision: float,
    shares: Floats,
    gains: Floats,
) -> None:
    for k in range(len(gains)):
        against, favour = _with_prior(extra[k], missing[k], weights[k], precision)
        gap = math.sqrt(np.float32(against)) - math.sqrt(np.float32(favour))
        gains[k] = gap * gap * shares[k]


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
    tokens: Ints, by_state: Floats, gold_paths: Paths, pattern: _Pattern, tallies: _Tallies
) -> None:
    """A derivative is a wrong state's probability, or minus that of missing the gold state.

    A gold edge is missed only if one of its ends is. Their sum overstates `missing`, and `extra`
    by as much, which loosens the bound and leaves it true.
    """
    active, offsets, columns, label_columns = pattern
    counted, extra, missing, missed_edges, scratch = tallies
    more_extra, more_missing = scratch[0], scratch[1]
    for i in range(len(tokens)):
        t = tokens[i]
        new, old, gold = by_state[i], counted[t], gold_paths.states[t]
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
        for row in active.rows[active.starts[t] : active.starts[t + 1]]:
            for cell in range(offsets[row], offsets[row + 1]):
                extra[cell] += more_extra[columns[cell]]
                missing[cell] += more_missing[columns[cell]]
        for edge in gold_paths.edges[t : t + 2]:
            if edge != NO_EDGE:
                missed_edges[edge] += missed
