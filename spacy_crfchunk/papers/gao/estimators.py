"""The five estimators of Gao et al. (2007), and the choice of their hyperparameters."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.errors import logger
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers import averaged_perceptron, lbfgs, owlqn
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters, Step
from spacy_crfchunk.papers.gao.lists import Lists
from spacy_crfchunk.papers.gao.objectives import Likelihood, Mistakes
from spacy_crfchunk.papers.gao.stagewise import ExpLoss, blasso, boosting

_TOLERANCE, _WINDOW = 1e-3, 5


class Estimator(NamedTuple):
    run: Callable[[Lists, float, int], Iterator[Step]]  # given a hyperparameter and a seed
    hyperparameter: str
    values: tuple[float, ...]  # the most cautious first
    max_iter: int
    converges: bool  # as maximum entropy does; if not, the number of iterations is chosen too


class Choice(NamedTuple):
    value: float
    iterations: int
    held_out_f: float


def _maxent_l2(lists: Lists, sigma: float, seed: int) -> Iterator[Step]:
    return lbfgs.minimize(Likelihood(lists, sigma), lists.base_weights(), Hyperparameters())


def _maxent_l1(lists: Lists, l1: float, seed: int) -> Iterator[Step]:
    return owlqn.minimize(Likelihood(lists, None), lists.base_weights(), Hyperparameters(l1=l1))


def _perceptron(lists: Lists, step: float, seed: int) -> Iterator[Step]:
    return averaged_perceptron.minimize(
        Mistakes(lists, step), lists.base_weights(), Hyperparameters(seed=seed)
    )


def _boosting(lists: Lists, step: float, seed: int) -> Iterator[Step]:
    return boosting(ExpLoss(lists, step))


def _blasso(lists: Lists, step: float, seed: int) -> Iterator[Step]:
    return blasso(ExpLoss(lists, step))


ESTIMATORS = {
    "maxent-l2": Estimator(_maxent_l2, "sigma", (0.15, 0.25, 0.4, 0.6), 100, converges=True),
    "maxent-l1": Estimator(_maxent_l1, "l1", (4.0, 2.0, 1.0), 200, converges=True),
    "perceptron": Estimator(_perceptron, "step", (0.05, 0.1, 0.2), 6, converges=False),
    "boosting": Estimator(_boosting, "step", (0.1,), 50, converges=False),
    "blasso": Estimator(_blasso, "step", (0.1,), 50, converges=False),
}


def choose(estimator: Estimator, train: Lists, held_out: Lists, seed: int) -> Choice:
    """The hyperparameter and number of iterations that do best on `held_out`; of equals, the first.

    Maximum entropy is judged by its likelihood, which is far steadier than F. The other estimators
    give no probabilities, and are judged by F.
    """
    train, merits = train.informative(), {}
    for value in estimator.values:
        logger.info("re-ranker: trying %s %g", estimator.hyperparameter, value)
        if estimator.converges:
            weights = _last(_iterate(estimator, train, value, seed))
            choice = Choice(value, estimator.max_iter, held_out.f_score(weights))
            merits[choice] = -Likelihood(held_out, None)(weights, np.empty_like(weights))
        else:
            for done, weights in enumerate(_iterate(estimator, train, value, seed)):
                if done or not len(train):
                    choice = Choice(value, done, held_out.f_score(weights))
                    merits[choice] = choice.held_out_f
    return max(merits, key=merits.__getitem__)


def estimate(estimator: Estimator, lists: Lists, choice: Choice, seed: int) -> Floats:
    logger.info("re-ranker: training with %s %g", estimator.hyperparameter, choice.value)
    estimator = estimator._replace(max_iter=choice.iterations)
    return _last(_iterate(estimator, lists.informative(), choice.value, seed))


def _iterate(estimator: Estimator, lists: Lists, value: float, seed: int) -> Iterator[Floats]:
    """The weights at the start, and after each iteration."""
    yield lists.base_weights()
    if not len(lists):
        return
    values: list[float] = []
    for weights, reached in islice(estimator.run(lists, value, seed), estimator.max_iter):
        yield weights.copy()
        values.append(reached)
        level = len(values) > _WINDOW and values[-1 - _WINDOW] - reached <= _TOLERANCE * reached
        if estimator.converges and level:
            return


def _last(iterations: Iterator[Floats]) -> Floats:
    return deque(iterations, maxlen=1)[0]
