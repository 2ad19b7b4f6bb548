"""Generalized iterative scaling (Darroch and Ratcliff 1972), with the Gaussian prior.

If no output has more than C features, Jensen's inequality bounds the objective's change by a sum
over the weights of

    expected (exp(C delta) - 1) / C - gold delta + ((w + delta)^2 - w^2) / (2 sigma^2)

Each term is 0 at delta = 0, so minimising each one can never make the objective worse. C counts
a whole sentence's features, which is why the steps are so short.
"""

from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.chain.lattice.paths import path_scores, spell, subtract_paths
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.losses.derivatives import Derivatives
from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters, Step

_NEWTON_STEPS = 3
_STRETCH = 1 << 15


def minimize(
    objective: SequenceObjective, weights: Floats, given: Hyperparameters
) -> Iterator[Step]:
    """Each iteration moves every weight to the minimum of its own term of the bound."""
    gold, gradient = np.empty_like(weights), np.empty_like(weights)
    objective.differentiate(_gold_counts, weights, gold)
    most_features = _most_features(objective.problem)
    objective(weights, gradient)

    def scale(start: int, stop: int) -> None:
        for at in range(start, stop, _STRETCH):
            part = slice(at, min(at + _STRETCH, stop))
            target = gold[part] - objective.precision * weights[part]
            expected = np.maximum(gradient[part] + target, 1e-30)
            weights[part] += (
                _solve(expected, objective.precision / most_features, target) / most_features
            )

    while True:
        objective.workers.over_range(len(weights), scale)
        yield Step(weights, objective(weights, gradient))


def _gold_counts(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The derivatives of the gold path's score, which are the counts of the features on it."""
    assert block.gold is not None, "GIS is refused partly labelled sequences"
    by_state, by_edge = np.zeros_like(scores), np.zeros(len(transitions.edge_weights))
    subtract_paths(block.gold, block.bounds, -block.weights, by_state, by_edge)
    return Derivatives(0.0, by_state, by_edge)


def _most_features(problem: Problem) -> float:
    """C: the score of the best path when every weight is 1."""
    parameters, topology = problem.parameters, problem.topology
    transitions = parameters.load(np.ones(parameters.size, np.float32), problem.workers)

    def most_in(block: Block) -> float:
        scores = problem.scores(block)
        states = best_paths(transitions, scores.copy(), block.bounds)
        paths = spell(topology, topology.state_tag[states], block.bounds)
        return float(path_scores(transitions, scores, block.bounds, paths).max())

    return max(map(most_in, problem.blocks))


def _solve(expected: Floats, slope: float, target: Floats) -> Floats:
    """The u = C delta at which expected e^u + slope u = target.

    The left side is convex and rising, so Newton's method closes in from any start above the
    root. Both its own first step from 0 and the root without the prior are such starts.
    """
    tangent_root = (target - expected) / (expected + slope)
    u = np.minimum(tangent_root, np.log(np.maximum(target, expected)) - np.log(expected))
    for _ in range(_NEWTON_STEPS):
        scaled = expected * np.exp(u)
        u -= (scaled + slope * u - target) / (scaled + slope)
    return u
