"""What optimizers ask of an objective, and what they give back."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from spacy_crfchunk.crf.kernels.arrays import Floats
from spacy_crfchunk.crf.kernels.threads import Workers


class Step(NamedTuple):
    """The state after one iteration. The optimizer reuses `weights` when it is resumed."""

    weights: Floats
    value: float  # what is being minimised


class Options(NamedTuple):
    l1: float = 0.0
    seed: int = 0
    switch_at: int = 0


# A generator: it takes an objective and the starting weights, which it may overwrite, and runs an
# iteration each time it is resumed, until it can do no better.
Optimizer = Callable[[Any, Floats, Options], Iterator[Step]]


class Differentiable(Protocol):
    workers: Workers

    def __call__(self, weights: Floats, gradient: Floats) -> float:
        """The value, Gaussian prior included. Writes the gradient."""

    def typical_curvature(self) -> Floats:
        """A cheap, positive guess at the Hessian's diagonal near the optimum."""


class Curved(Differentiable, Protocol):
    def curvature(self, weights: Floats) -> Floats:
        """An approximation to the Hessian's diagonal at `weights`."""


class LogLinear(Differentiable, Protocol):
    """A log likelihood whose features are counts."""

    precision: float  # 1 / sigma^2

    def gold_counts(self) -> Floats: ...

    def most_features(self) -> float:
        """The largest sum of feature counts that any output of any example has."""


class Online(Protocol):
    example_count: int

    def correction(self, example: int, weights: Floats) -> Callable[[Floats, float], None] | None:
        """None if the best output is right. Otherwise a function of a vector and a scale, which
        adds to the vector that multiple of the gold output's features less the best one's."""
