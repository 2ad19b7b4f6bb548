"""Generalized iterative scaling (Darroch and Ratcliff 1972), with the Gaussian prior.

If no output has more than C features, Jensen's inequality bounds the objective's change by a sum
over the weights of

    expected (exp(C delta) - 1) / C - gold delta + ((w + delta)^2 - w^2) / (2 sigma^2)

Each term is 0 at delta = 0, so minimising each one can never make the objective worse. C counts
a whole sentence's features, which is why the steps are so short.
"""

from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats
from spacy_crfchunk.crf.training.optimizers.protocols import LogLinear, Options, Step

_NEWTON_STEPS = 3
_STRETCH = 1 << 15


def minimize(objective: LogLinear, weights: Floats, options: Options) -> Iterator[Step]:
    gold, most_features = objective.gold_counts(), objective.most_features()
    gradient = np.empty_like(weights)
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
