"""What optimizers ask of an objective, and what they give back.

An optimizer is a generator. It takes an objective, the starting weights, which it may overwrite,
and `Hyperparameters`. It runs an iteration each time it is resumed, and yields a `Step`, until it
can do no better.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.kernels.threads import Workers


class Step(NamedTuple):
    """The state after one iteration. The optimizer reuses `weights` when it is resumed."""

    weights: Floats
    value: float  # what is being minimised


class Hyperparameters(NamedTuple):
    """The settings that only some optimizers read."""

    l1: float = 0.0  # the weight of the L1 penalty
    seed: int = 0  # of the order of the examples
    switch_at: int = 0  # the iteration at which the preconditioner is dropped


class Differentiable(Protocol):
    """An objective with a gradient."""

    workers: Workers

    def __call__(self, weights: Floats, gradient: Floats) -> float:
        """The value, Gaussian prior included. Writes the gradient."""

    def typical_curvature(self) -> Floats:
        """A cheap, positive guess at the Hessian's diagonal near the optimum."""


class Online(Protocol):
    """An objective that can be learned from one example at a time."""

    example_count: int

    def correction(self, example: int, weights: Floats) -> Callable[[Floats, float], None] | None:
        """None if the best output is right. Otherwise a function of a vector and a scale, which
        adds to the vector that multiple of the gold output's features less the best one's."""
