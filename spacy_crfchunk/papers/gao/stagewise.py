"""Boosting and BLasso (Gao et al. 2007, sections 2.3 and 2.4): a weight at a time, by fixed steps.

Both lower ExpLoss = sum of exp(-w . d) over pairs, where d is the features of a list's best
candidate less those of a worse one. A step along feature k changes only the pairs in which d[k]
is not zero, so what every possible step would gain is kept up to date from those alone.
"""

import math
from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.kernels.arrays import Doubles, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.linear.optimizers.protocols import Step
from spacy_crfchunk.papers.gao.lists import BASE, Lists
from spacy_crfchunk.papers.gao.reranker import first_best
from spacy_crfchunk.papers.gao.sparse import Rows

STEPS_PER_ITERATION = 100

_NEGLIGIBLE = 1e-7  # a gain that the running sums cannot tell from none
_UP, _DOWN = 0, 1


class ExpLoss:
    """The loss at weights that are whole multiples of `step`, but for that of `BASE`."""

    def __init__(self, lists: Lists, step: float) -> None:
        worse = np.flatnonzero(~lists.is_best)
        best = first_best(lists.is_best.astype(np.float64), lists.bounds).repeat(lists.sizes)
        pairs = lists.features.differences(best[worse], worse, lists.width)
        margins = pairs.times(lists.base_weights())
        self.step, self._base = step, _best_scale(margins)
        self.losses = np.exp(-self._base * margins)  # [pairs]
        self.steps = np.zeros(lists.width, np.int64)  # each weight, in steps
        self.gains = np.zeros((lists.width, 2))  # by how much a step up or down lowers the loss

        self._pairs = pairs.renumbered(
            np.where(np.arange(lists.width) == BASE, -1, np.arange(lists.width))
        )
        self._features = self._pairs.transposed(lists.width)
        # The rest are counts, so exp(-step * d) is a table. Negative d index it from its end.
        reach = int(np.abs(self._pairs.values).max(initial=0))
        counts = np.roll(np.arange(-reach, reach + 1), -reach)
        self._factors = np.exp(np.outer(counts, [-step, step]))
        _start(self._pairs, self._factors, self.losses, self.gains)

    def move(self, feature: int, direction: int) -> None:
        self.steps[feature] += 1 if direction == _UP else -1
        arrays = self._pairs, self._features, self._factors, self.losses, self.gains
        _move(feature, direction, *arrays)

    def state(self) -> Step:
        weights = (self.step * self.steps).astype(np.float32)
        weights[BASE] = self._base
        return Step(weights, float(self.losses.sum()))


def boosting(loss: ExpLoss) -> Iterator[Step]:
    """Move the feature whose best step would gain most, but only by the fixed one."""
    while True:
        for _ in range(STEPS_PER_ITERATION):
            feature = _most_promising(loss.gains, loss.step)
            if feature < 0:
                yield loss.state()
                return
            loss.move(feature, int(loss.gains[feature].argmax()))
        yield loss.state()


def blasso(loss: ExpLoss) -> Iterator[Step]:
    """Step towards zero where that lowers ExpLoss + alpha |w|; else take the step that gains most.

    alpha falls to the least that a forward step has gained. `price` is alpha times the step.
    """
    price = math.inf
    while True:
        for _ in range(STEPS_PER_ITERATION):
            feature, direction = _cheapest_retreat(loss.gains, loss.steps)
            if feature < 0 or loss.gains[feature, direction] + price <= _NEGLIGIBLE:
                feature, direction = divmod(int(loss.gains.argmax()), 2)
                price = min(price, loss.gains[feature, direction])
                if price <= _NEGLIGIBLE:
                    yield loss.state()
                    return
            loss.move(feature, direction)
        yield loss.state()


def _best_scale(margins: Doubles) -> float:
    """The w that minimises sum exp(-w * margins), by bisection on the slope."""
    low, high = 1e-3, 10.0
    for _ in range(30):
        middle = (low + high) / 2
        falling = (margins * np.exp(-middle * margins)).sum() > 0
        low, high = (middle, high) if falling else (low, middle)
    return low


@helper
def _credit(pairs: Rows, pair: int, loss: float, factors: Doubles, gains: Doubles) -> None:
    """Add to the gains of the pair's features what so much more loss on it gives them."""
    for cell in range(pairs.offsets[pair], pairs.offsets[pair + 1]):
        feature, count = pairs.columns[cell], int(pairs.values[cell])
        gains[feature, _UP] += loss * (1 - factors[count, _UP])
        gains[feature, _DOWN] += loss * (1 - factors[count, _DOWN])


@kernel
def _start(pairs: Rows, factors: Doubles, losses: Doubles, gains: Doubles) -> None:
    for pair in range(len(losses)):
        _credit(pairs, pair, losses[pair], factors, gains)


@kernel
def _move(
    feature: int,
    direction: int,
    pairs: Rows,
    features: Rows,
    factors: Doubles,
    losses: Doubles,
    gains: Doubles,
) -> None:
    for cell in range(features.offsets[feature], features.offsets[feature + 1]):
        pair = int(features.columns[cell])
        change = losses[pair] * (factors[int(features.values[cell]), direction] - 1)
        losses[pair] += change
        _credit(pairs, pair, change, factors, gains)


@kernel
def _most_promising(gains: Doubles, step: float) -> int:
    """Of the features that the fixed step improves, that with the best optimal step; or -1.

    With W+ and W- the losses of the pairs in which d is 1 and -1, that step gains
    (sqrt W+ - sqrt W-)^2. The two known gains are linear in W+ and W-, and so give them. Where
    d is larger, this is an estimate.
    """
    fall, rise = 1 - math.exp(-step), math.exp(step) - 1
    chosen, top = -1, 0.0
    for feature in range(len(gains)):
        up, down = gains[feature, _UP], gains[feature, _DOWN]
        # |W+ - W-| is at least the gain, which spares most features the square roots.
        if max(up, down) > _NEGLIGIBLE and abs(up - down) > top * (fall + rise):
            plus = max((fall * up + rise * down) / (fall**2 - rise**2), 0.0)
            minus = max((fall * down + rise * up) / (fall**2 - rise**2), 0.0)
            promise = min((math.sqrt(plus) - math.sqrt(minus)) ** 2, abs(up - down) / (fall + rise))
            if promise > top:
                chosen, top = feature, promise
    return chosen


@kernel
def _cheapest_retreat(gains: Doubles, steps: Ints) -> tuple[int, int]:
    """The step towards zero that raises the loss least. The feature is -1 if all are at zero."""
    chosen, way, top = -1, _UP, -np.inf
    for feature in range(len(steps)):
        if steps[feature] != 0:
            direction = _DOWN if steps[feature] > 0 else _UP
            if gains[feature, direction] > top:
                chosen, way, top = feature, direction, gains[feature, direction]
    return chosen, way
