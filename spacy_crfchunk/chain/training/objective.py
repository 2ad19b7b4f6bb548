"""A problem as optimizers see it: a function of one vector."""

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.losses.derivatives import Loss
from spacy_crfchunk.chain.training.parameters import Sums
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.vectors import add_prior

_CURVATURE_PER_OCCURRENCE = 0.1


class SequenceObjective:
    """loss(w) + |w|^2 / (2 sigma^2). It is `Differentiable`.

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
