"""Limited-memory BFGS (Sha and Pereira 2003, section 3.2)."""

from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.runtime.arrays import Floats
from spacy_crfchunk.training.optimizers.base import Differentiable, Options, Step
from spacy_crfchunk.training.optimizers.history import History
from spacy_crfchunk.training.optimizers.line_search import backtrack
from spacy_crfchunk.training.optimizers.vectors import add_scaled


def minimize(objective: Differentiable, weights: Floats, options: Options) -> Iterator[Step]:
    history = History(objective.typical_curvature(), objective.workers)
    gradient, trial, trial_gradient = (np.empty_like(weights) for _ in range(3))
    value, change = objective(weights, gradient), None

    def evaluate(step: float) -> tuple[float, float]:
        add_scaled(weights, step, direction, trial, objective.workers)
        return objective(trial, trial_gradient), step * slope

    while True:
        direction, slope = history.direction(gradient, change)
        found = backtrack(evaluate, value, 1.0 if history else first_step(value, slope))
        if found is None:
            if not history:
                return
            history.clear()
            change = None
            continue
        step, value = found
        if step != 1:
            direction *= step
        weights, trial, gradient, trial_gradient = trial, weights, trial_gradient, gradient
        change = gradient, trial_gradient
        yield Step(weights, value)


def first_step(value: float, slope: float) -> float:
    """Where a loss that fell as it starts to would reach 0, which no loss passes."""
    return min(1.0, value / -slope) if slope < 0 < value else 1.0
