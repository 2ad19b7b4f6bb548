"""Limited-memory BFGS (Sha and Pereira 2003, section 3.2)."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.history import History
from spacy_crfchunk.linear.optimizers.line_search import backtrack, first_step
from spacy_crfchunk.linear.optimizers.protocols import Differentiable, Hyperparameters, Step
from spacy_crfchunk.linear.optimizers.vectors import add_scaled


def minimize(objective: Differentiable, weights: Floats, given: Hyperparameters) -> Iterator[Step]:
    """Each iteration is one line search along the direction that the history gives."""
    history = History(objective.typical_curvature(), objective.workers)
    gradient, trial = np.empty_like(weights), np.empty_like(weights)
    value = objective(weights, gradient)

    def evaluate(direction: Floats, slope: float, step: float) -> tuple[float, float]:
        add_scaled(weights, step, direction, trial, objective.workers)
        return objective(trial, history.trial_gradient), step * slope

    while found := descend(history, gradient, value, evaluate):
        direction, step, value = found
        if step != 1:
            direction *= step
        weights, trial = trial, weights
        history.accept_trial(gradient)
        yield Step(weights, value)


def descend(
    history: History,
    gradient: Floats,
    value: float,
    evaluate: Callable[[Floats, float, float], tuple[float, float]],
) -> tuple[Floats, float, float] | None:
    """A direction, the step along it and the value there. A history that misleads is forgotten.

    `evaluate` is `backtrack`'s, but is first given the direction and its slope.
    """
    direction, slope = history.direction(gradient)
    step = 1.0 if history else first_step(value, slope)
    if found := backtrack(partial(evaluate, direction, slope), value, step):
        return direction, *found
    if not history:
        return None
    history.clear()
    return descend(history, gradient, value, evaluate)
