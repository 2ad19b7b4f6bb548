"""Sequence boosting (Altun, Johnson and Hofmann 2003, Algorithm 2): one weight a round.

Adding d to a feature's weight multiplies a wrong output's term of the exponential loss by
exp(d n), where n is how much more often that output has the feature than the gold one. With
|n| at most u, the chords of exp bound the change in the loss by

    (extra (exp(d u) - 1) + missing (exp(-d u) - 1)) / u

which is least at d = log(missing / extra) / 2u, where it is -(sqrt extra - sqrt missing)^2 / u.
Each round takes the feature whose bound is least.

The paper's one chord, from -u to u, charges for the outputs with n = 0 too, which are nearly
all. Two chords that meet at 0 do not. And the u of one long sentence makes the bound's step far
too short, so a round tries u times that first, and halves it until the objective falls.
"""

import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Doubles, Floats
from spacy_crfchunk.crf.kernels.jit import helper, kernel
from spacy_crfchunk.crf.training.optimizers.protocols import Options, Step

EXAMPLES_PER_ROUND = 20  # an iteration has a round for every so many examples,
FEWEST_ROUNDS = 25  # and at least these

_SHORTEST_STEP = 1e-4


class Margins(Protocol):
    """Expectations over each example's outputs, weighted by 1 / P(gold) and summed, by feature."""

    loss: float
    extra: Doubles  # of how often the feature fires where the gold output lacks it
    missing: Doubles  # of how often it fails to fire where the gold output has it
    most: Floats  # u: the most times that it can fire in one output

    def move(self, feature: int, step: float, required_gain: float) -> bool:
        """Add `step` to a weight and update the above, if the loss falls by more than required."""


class Boostable(Protocol):
    precision: float  # 1 / sigma^2
    example_count: int

    def margins(self, weights: Floats) -> Margins: ...


def minimize(objective: Boostable, weights: Floats, options: Options) -> Iterator[Step]:
    margins, precision = objective.margins(weights), objective.precision
    rounds = max(FEWEST_ROUNDS, objective.example_count // EXAMPLES_PER_ROUND)
    gains = np.empty_like(weights)
    while True:
        shares, moved = 1 / margins.most, False
        for _ in range(rounds):
            _bound_gains(margins.extra, margins.missing, weights, precision, shares, gains)
            feature = int(gains.argmax())
            if _boost(margins, feature, weights, precision):
                moved = True
            else:  # its gain is lost in rounding; let the others have their turn
                shares[feature] = 0
        if not moved:
            return
        prior = precision * float(np.square(weights, dtype=np.float64).sum()) / 2
        yield Step(weights, margins.loss + prior)


def _boost(margins: Margins, feature: int, weights: Floats, precision: float) -> bool:
    weight = float(weights[feature])
    extra, missing = _with_prior(
        margins.extra[feature], margins.missing[feature], weight, precision
    )
    step = math.log(missing / extra) / 2
    while abs(step) > _SHORTEST_STEP:
        if margins.move(feature, step, precision * step * (weight + step / 2)):
            weights[feature] += step
            return True
        step /= 2
    return False


@helper
def _with_prior(
    extra: float, missing: float, weight: float, precision: float
) -> tuple[float, float]:
    """The prior changes by precision (weight d + d^2 / 2), which has a bound of the same form.

    That keeps the step finite for a feature that is never wrong. The sums are updated by
    differences, so rounding can take one just below 0.
    """
    return (
        max(extra, 0.0) + precision * (0.5 + max(weight, 0.0)),
        max(missing, 0.0) + precision * (0.5 + max(-weight, 0.0)),
    )


@kernel
def _bound_gains(
    extra: Doubles,
    missing: Doubles,
    weights: Floats,
    precision: float,
    shares: Floats,
    gains: Floats,
) -> None:
    for k in range(len(gains)):
        against, favour = _with_prior(extra[k], missing[k], weights[k], precision)
        gap = math.sqrt(np.float32(against)) - math.sqrt(np.float32(favour))
        gains[k] = gap * gap * shares[k]
