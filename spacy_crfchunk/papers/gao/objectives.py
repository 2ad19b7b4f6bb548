"""Candidate lists behind the protocols of the optimizers that train chunkers."""

from collections.abc import Callable

import numpy as np

from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints
from spacy_crfchunk.kernels.jit import summing_kernel
from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.optimizers.vectors import add_prior
from spacy_crfchunk.papers.gao.lists import BASE, Lists
from spacy_crfchunk.papers.gao.sparse import Rows, dot

# The loss curves along a weight by about this much for each square of the feature's values.
_CURVATURE_PER_SQUARE = 0.005


class Likelihood:
    """-sum of log P(the list's best candidates) + |w|^2 / (2 sigma^2). It is `Differentiable`."""

    def __init__(self, lists: Lists, sigma: float | None) -> None:
        self._lists, self._precision = lists, 0.0 if sigma is None else sigma**-2
        self.workers = Workers()

    def __call__(self, weights: Floats, gradient: Floats) -> float:
        lists = self._lists
        scores = lists.features.times(weights)
        log_all, among_all = self._softmax(scores)
        log_best, among_best = self._softmax(np.where(lists.is_best, scores, -np.inf))
        gradient[:] = 0
        lists.features.add_to(gradient, among_all - among_best)
        return log_all - log_best + add_prior(weights, self._precision, gradient, self.workers)

    def typical_curvature(self) -> Floats:
        _, columns, values = self._lists.features
        squares = np.bincount(columns, values**2, self._lists.width)
        return (_CURVATURE_PER_SQUARE * squares + (self._precision or 1.0)).astype(np.float32)

    def _softmax(self, scores: Doubles) -> tuple[float, Doubles]:
        """The sum of the lists' log normalisers, and each candidate's probability."""
        starts, sizes = self._lists.bounds[:-1], self._lists.sizes
        highest = np.maximum.reduceat(scores, starts)
        shares = np.exp(scores - highest.repeat(sizes))
        totals = np.add.reduceat(shares, starts)
        return float((highest + np.log(totals)).sum()), shares / totals.repeat(sizes)


class Mistakes:
    """For the perceptron, with steps of `step`. It is `Online`.

    The weight of the log probability stays as it is. Its differences dwarf those of the counts, so
    each update would undo the last; and with it fixed, `step` sets the balance between the two.
    """

    def __init__(self, lists: Lists, step: float) -> None:
        self._features, self._step = lists.features, step
        self._bounds, self._is_best = lists.bounds, lists.is_best
        self.example_count = len(lists)

    def correction(self, example: int, weights: Floats) -> Callable[[Floats, float], None] | None:
        features = self._features
        guess, gold = _leaders(features, self._bounds, self._is_best, example, weights)
        if self._is_best[guess]:
            return None

        def add_to(vector: Floats, scale: float) -> None:
            base = vector[BASE]
            features.add_to(vector, np.array([scale * self._step]), gold)
            features.add_to(vector, np.array([-scale * self._step]), guess)
            vector[BASE] = base

        return add_to


@summing_kernel
def _leaders(
    features: Rows, bounds: Ints, is_best: np.ndarray, example: int, weights: Floats
) -> tuple[int, int]:
    """The candidate that scores highest, and the one that does so among the best."""
    guess = gold = bounds[example]
    top = top_of_best = -np.inf
    for candidate in range(bounds[example], bounds[example + 1]):
        score = dot(features, candidate, weights)
        if score > top:
            guess, top = candidate, score
        if is_best[candidate] and score > top_of_best:
            gold, top_of_best = candidate, score
    return guess, gold
