"""A problem as optimizers see it: a function of one vector."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.curvature import hessian_diagonal
from spacy_crfchunk.chain.training.losses.derivatives import Loss
from spacy_crfchunk.chain.training.parameters import Sums
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.vectors import add_prior

_CURVATURE_PER_OCCURRENCE = 0.1


class SequenceObjective:
    """loss(w) + |w|^2 / (2 sigma^2). It implements all of `optimizers.protocols`.

    `evaluations` counts the passes that have been made over the training set.
    """

    def __init__(self, problem: Problem, loss: Loss, sigma: float | None) -> None:
        self.problem, self.loss = problem, loss
        self.precision = 0.0 if sigma is None else sigma**-2
        self.size, self.workers = problem.parameters.size, problem.workers
        self.example_count = problem.sequence_count
        self.evaluations = 0.0

    def __call__(self, weights: Floats, gradient: Floats) -> float:
        self.evaluations += 1
        value = self.differentiate(self.loss, weights, gradient)
        sharers = self.problem.parameters.sharers
        return value + add_prior(weights, self.precision, gradient, self.workers, sharers)

    def differentiate(self, loss: Loss, weights: Floats, gradient: Floats) -> float:
        """The value of any `loss` on the problem, with no prior. Writes its gradient."""
        parameters = self.problem.parameters

        def visit(block: Block, transitions: Transitions, scores: Floats, sums: Sums) -> float:
            value, by_state, by_edge = loss(block, transitions, scores)
            parameters.add(sums, block.inputs, parameters.separate(by_state), by_edge)
            return value

        return self.problem.sweep(weights, visit, gradient)

    def typical_curvature(self) -> Floats:
        """A guess at the Hessian's diagonal, which grows as the root of a predicate's count.

        Frequent predicates are nearly sums of one another, and along their differences only the
        prior curves. Scaling by the whole count makes those directions as slow as it makes the
        others fast. On CoNLL-2000, L-BFGS needs 140 iterations unscaled, 100 so, and 65 with this.
        """
        parameters, prior = self.problem.parameters, self.precision or 1.0
        curvature = parameters.occurrences(self.problem.inputs)
        curvature *= _CURVATURE_PER_OCCURRENCE * prior
        curvature += prior**2
        return np.multiply(np.sqrt(curvature, out=curvature), parameters.sharers, out=curvature)

    def curvature(self, weights: Floats) -> Floats:
        """The approximate diagonal of the Hessian at `weights`."""
        self.evaluations += self.problem.topology.order
        return hessian_diagonal(self.problem, weights) + np.float32(self.precision)

    @cached_property
    def _sequences(self) -> list[Block]:
        return [self.problem.block(i, i + 1) for i in range(self.example_count)]

    def correction(self, example: int, weights: Floats) -> Callable[[Floats, float], None] | None:
        """See `Online`. With unknown tags, gold is the best path that has the known ones."""
        self.evaluations += 1 / self.example_count
        block, problem = self._sequences[example], self.problem
        parameters, topology = problem.parameters, problem.topology
        transitions, scores = parameters.load(weights, self.workers), problem.scores(block)
        if block.gold:
            gold = block.gold.states
        else:
            gold = best_paths(transitions, block.constrained(scores), block.bounds)
        guess = best_paths(transitions, scores, block.bounds)
        wrong = np.flatnonzero(guess != gold)
        if not len(wrong):
            return None
        first, stop = int(wrong[0]), int(wrong[-1]) + 1
        by_state = np.zeros((stop - first, topology.width), np.float32)
        by_state[wrong - first, gold[wrong]] = 1
        by_state[wrong - first, guess[wrong]] = -1
        by_edge = topology.edge_counts(gold) - topology.edge_counts(guess)
        inputs, parts = block.inputs[first:stop], parameters.separate(by_state)

        def add_to(vector: Floats, scale: float) -> None:
            scale *= float(block.weights[0])
            scaled = [part * np.float32(scale) for part in parts]
            parameters.add(parameters.new_sums(vector), inputs, scaled, by_edge * scale)

        return add_to
