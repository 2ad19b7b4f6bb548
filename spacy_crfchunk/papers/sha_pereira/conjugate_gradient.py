"""Nonlinear conjugate gradient: plain, preconditioned and mixed (Sha and Pereira 2003, 3.1).

With z the gradient g divided by the Hessian's approximate diagonal, or g itself, the direction
is beta d - z, where beta = max(0, z.(g - g') / z'.g') is Polak and Ribiere's.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.line_search import first_step, strong_wolfe
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters, Step
from spacy_crfchunk.linear.optimizers.vectors import add_scaled, dot
from spacy_crfchunk.papers.sha_pereira.curvature import hessian_diagonal

# The diagonal costs a sweep or two and changes slowly, and conjugacy prefers it to stay put.
_REFRESH_EVERY = 5


def plain(objective: SequenceObjective, weights: Floats, given: Hyperparameters) -> Iterator[Step]:
    """Never preconditioned."""
    return _minimize(objective, weights, 0)


def preconditioned(
    objective: SequenceObjective, weights: Floats, given: Hyperparameters
) -> Iterator[Step]:
    """Preconditioned throughout."""
    return _minimize(objective, weights, math.inf)


def mixed(objective: SequenceObjective, weights: Floats, given: Hyperparameters) -> Iterator[Step]:
    """Preconditioned for the first `given.switch_at` iterations."""
    return _minimize(objective, weights, given.switch_at)


def _minimize(objective: SequenceObjective, weights: Floats, switch_at: float) -> Iterator[Step]:
    workers = objective.workers
    gradient, old_gradient, trial, direction = (np.zeros_like(weights) for _ in range(4))
    value = objective(weights, gradient)
    old_size = expected_change = 0.0

    def evaluate(step: float) -> tuple[float, float]:
        add_scaled(weights, step, direction, trial, workers)
        return objective(trial, old_gradient), dot(old_gradient, direction, workers)

    for iteration in itertools.count():
        if iteration < switch_at and (
            iteration < _REFRESH_EVERY or iteration % _REFRESH_EVERY == 0
        ):
            objective.evaluations += objective.problem.topology.order  # a sweep for each order
            diagonal = hessian_diagonal(objective.problem, weights)
            minus_diagonal = -(diagonal + np.float32(objective.precision))
        descent = gradient / minus_diagonal if iteration < switch_at else -gradient
        size = -dot(descent, gradient, workers)
        beta = 0.0
        if iteration not in (0, switch_at):
            beta = max(0.0, (size + dot(descent, old_gradient, workers)) / old_size)

        found = None
        for memory in dict.fromkeys([beta, 0.0]):  # if the conjugate direction fails, restart
            add_scaled(descent, memory, direction, direction, workers)
            slope = dot(gradient, direction, workers)
            if slope < 0:
                step = expected_change / slope if iteration else first_step(value, slope)
                if found := strong_wolfe(evaluate, value, slope, step):
                    break
        if found is None:
            return
        step, value = found
        old_size, expected_change = size, step * slope
        weights, trial, gradient, old_gradient = trial, weights, old_gradient, gradient
        yield Step(weights, value)
