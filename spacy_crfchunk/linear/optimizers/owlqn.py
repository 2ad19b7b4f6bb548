"""Orthant-wise L-BFGS, for an L1 penalty (Gao et al. 2007, section 2.2).

Where no weight changes sign the penalty is linear and adds no curvature. So the history is of the
smooth part alone, and each step stays in one orthant: a weight that would cross zero stops there.
"""

from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.kernels.jit import kernel, summing_kernel
from spacy_crfchunk.linear.optimizers.history import History
from spacy_crfchunk.linear.optimizers.lbfgs import descend
from spacy_crfchunk.linear.optimizers.protocols import Differentiable, Hyperparameters, Step
from spacy_crfchunk.linear.optimizers.vectors import add_scaled


def minimize(objective: Differentiable, weights: Floats, given: Hyperparameters) -> Iterator[Step]:
    """Minimise the objective plus `given.l1` times the sum of the absolute weights."""
    workers, l1 = objective.workers, np.float32(given.l1)
    history = History(objective.typical_curvature(), workers)
    gradient, steepest, trial = (np.empty_like(weights) for _ in range(3))
    value = objective(weights, gradient) + given.l1 * float(np.abs(weights).sum(dtype=float))

    def evaluate(direction: Floats, slope: float, step: float) -> tuple[float, float]:
        def move(i: int, j: int) -> tuple[float, float]:
            return _move(weights[i:j], np.float32(step), direction[i:j], steepest[i:j], trial[i:j])

        norm, predicted = np.sum(workers.over_range(len(weights), move), axis=0).tolist()
        return objective(trial, history.trial_gradient) + given.l1 * norm, predicted

    def find_steepest(i: int, j: int) -> None:
        _pseudo_gradient(weights[i:j], gradient[i:j], l1, steepest[i:j])

    while True:
        workers.over_range(len(weights), find_steepest)
        found = descend(history, steepest, value, evaluate)
        if found is None:
            return
        direction, _, value = found
        add_scaled(trial, -1.0, weights, direction, workers)
        weights, trial = trial, weights
        history.accept_trial(gradient)
        yield Step(weights, value)


@kernel
def _pseudo_gradient(weights: Floats, gradient: Floats, l1: np.float32, out: Floats) -> None:
    """The subgradient of least size. At zero, the penalty absorbs up to l1 of the slope."""
    for i in range(len(out)):
        absorbed = min(max(-gradient[i], -l1), l1)
        out[i] = gradient[i] + (l1 if weights[i] > 0 else -l1 if weights[i] < 0 else absorbed)


@summing_kernel
def _move(
    weights: Floats, step: np.float32, direction: Floats, steepest: Floats, out: Floats
) -> tuple[float, float]:
    """Take a step inside the orthant. Returns the new L1 norm and the change to expect."""
    zero, norm, predicted = np.float32(0), 0.0, 0.0
    for i in range(len(out)):
        orthant = weights[i] if weights[i] != 0 else -steepest[i]
        moved = weights[i] + step * direction[i]
        out[i] = moved if moved * orthant > 0 else zero
        norm += abs(out[i])
        predicted += steepest[i] * (out[i] - weights[i])
    return norm, predicted
