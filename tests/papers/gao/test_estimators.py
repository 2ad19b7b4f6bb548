"""Each estimator against a slow, direct reading of its definition."""

from itertools import islice, pairwise

import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar
from scipy.special import logsumexp

from spacy_crfchunk.linear.optimizers import averaged_perceptron
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters
from spacy_crfchunk.papers.gao import stagewise
from spacy_crfchunk.papers.gao.estimators import ESTIMATORS, Choice, choose, estimate
from spacy_crfchunk.papers.gao.objectives import Likelihood, Mistakes
from spacy_crfchunk.papers.gao.stagewise import ExpLoss, blasso, boosting


def log_loss(lists, dense, weights):
    scores = dense @ weights
    return sum(
        logsumexp(scores[i:j]) - logsumexp(scores[i:j][lists.is_best[i:j]])
        for i, j in pairwise(lists.bounds)
    )


def pairs_of(lists, dense):
    return np.array(
        [
            dense[i + lists.is_best[i:j].argmax()] - dense[worse]
            for i, j in pairwise(lists.bounds)
            for worse in range(i, j)
            if not lists.is_best[worse]
        ]
    )


def exp_loss(pairs, weights):
    return np.exp(-pairs @ weights).sum()


@pytest.mark.parametrize("seed", range(3))
def test_likelihood_and_its_gradient(random_lists, seed):
    lists, dense = random_lists(seed)
    assert (np.add.reduceat(lists.is_best.astype(int), lists.bounds[:-1]) > 1).any()
    weights = np.random.default_rng(seed).normal(size=lists.width).astype(np.float32)
    gradient = np.empty_like(weights)

    def direct(w):
        return log_loss(lists, dense, w) + w @ w / (2 * 0.5**2)

    assert Likelihood(lists, 0.5)(weights, gradient) == pytest.approx(direct(weights), rel=1e-5)
    nudges = 1e-5 * np.eye(lists.width)
    slopes = [(direct(weights + h) - direct(weights - h)) / 2e-5 for h in nudges]
    np.testing.assert_allclose(gradient, slopes, atol=1e-3)


@pytest.mark.parametrize(
    ("name", "penalty"),
    [("maxent-l2", lambda w: w @ w / (2 * 2.0**2)), ("maxent-l1", lambda w: 2.0 * abs(w).sum())],
)
def test_maximum_entropy_reaches_the_minimum(random_lists, name, penalty):
    lists, dense = random_lists(0)
    weights = estimate(ESTIMATORS[name], lists, Choice(2.0, 100, 0), seed=0).astype(float)

    def direct(w):
        return log_loss(lists, dense, w) + penalty(w)

    polished = minimize(direct, weights, method="Powell", options={"maxiter": 2})
    assert direct(weights) == pytest.approx(polished.fun, rel=1e-3)
    assert (weights == 0).any() == (name == "maxent-l1")


def test_the_perceptron_averages_its_weights(random_lists):
    lists, dense = random_lists(1)
    weights, history, random = lists.base_weights().astype(float), [], np.random.default_rng(7)
    for _ in range(3):
        for example in random.permutation(len(lists)):
            rows = slice(*lists.bounds[example : example + 2])
            scores, is_best = dense[rows] @ weights, lists.is_best[rows]
            guess, gold = scores.argmax(), np.where(is_best, scores, -np.inf).argmax()
            if not is_best[guess]:
                weights[1:] += 0.25 * (dense[rows][gold] - dense[rows][guess])[1:]
            history.append(weights.copy())
    steps = averaged_perceptron.minimize(
        Mistakes(lists, 0.25), lists.base_weights(), Hyperparameters(seed=7)
    )
    *_, last = islice(steps, 3)
    np.testing.assert_allclose(last.weights, np.mean(history, axis=0), atol=1e-5)


def test_the_gains_of_steps_stay_exact(random_lists):
    lists, dense = random_lists(2)
    loss, pairs = ExpLoss(lists, 0.1), pairs_of(lists, dense)
    scale = minimize_scalar(lambda w: np.exp(-w * pairs[:, 0]).sum()).x
    assert loss.state().weights[0] == pytest.approx(scale, abs=1e-5)
    random = np.random.default_rng(0)
    for _ in range(30):
        loss.move(int(random.integers(1, lists.width)), int(random.integers(2)))
    weights, value = loss.state()
    assert value == pytest.approx(exp_loss(pairs, weights), rel=1e-5)
    gains = [
        [exp_loss(pairs, weights) - exp_loss(pairs, weights + sign * step) for sign in (1, -1)]
        for step in 0.1 * np.eye(lists.width)[1:]
    ]
    np.testing.assert_allclose(loss.gains[1:], gains, atol=1e-4)


def test_boosting_moves_the_feature_with_the_best_optimal_step(random_lists, monkeypatch):
    monkeypatch.setattr(stagewise, "STEPS_PER_ITERATION", 1)
    lists, dense = random_lists(3, values=(0, 0, 1))  # so that differences are -1, 0 or 1
    loss, pairs = ExpLoss(lists, 0.05), pairs_of(lists, dense)
    weights, axes = loss.state().weights.astype(float), np.eye(lists.width)[1:]
    for step in islice(boosting(loss), 20):
        optima = [
            minimize_scalar(
                lambda size, axis=axis: exp_loss(pairs, weights + size * axis), bounds=(-20, 20)
            )
            for axis in axes
        ]
        best = np.argmin([optimum.fun for optimum in optima])
        weights[1 + best] += 0.05 * np.sign(optima[best].x)
        np.testing.assert_allclose(step.weights, weights, atol=1e-5)


def test_blasso_follows_the_papers_steps(random_lists, monkeypatch):
    monkeypatch.setattr(stagewise, "STEPS_PER_ITERATION", 1)
    retreats = 0
    for seed in range(6):
        lists, dense = random_lists(seed, width=20)
        loss, pairs = ExpLoss(lists, 0.05), pairs_of(lists, dense)
        weights, alpha = loss.state().weights.astype(float), np.inf
        moves = 0.05 * np.vstack([np.eye(lists.width)[1:], -np.eye(lists.width)[1:]])
        for step in islice(blasso(loss), 150):
            gains = np.array(
                [exp_loss(pairs, weights) - exp_loss(pairs, weights + m) for m in moves]
            )
            back = np.where(moves @ weights < -1e-9, gains, -np.inf)
            if back.max() > -np.inf and back.max() + alpha * 0.05 > 1e-7:
                weights, retreats = weights + moves[back.argmax()], retreats + 1
            elif gains.max() > 1e-7:
                weights, alpha = weights + moves[gains.argmax()], min(alpha, gains.max() / 0.05)
            np.testing.assert_allclose(step.weights, weights, atol=1e-5)
    assert retreats


@pytest.mark.parametrize("name", ESTIMATORS)
def test_each_learns_what_holds_on_other_lists(random_lists, name):
    lists, _ = random_lists(4, count=400)
    train, held_out = lists.select(np.arange(300)), lists.select(np.arange(300, 400))
    choice = choose(ESTIMATORS[name], train, held_out, seed=0)
    assert held_out.f_score(estimate(ESTIMATORS[name], train, choice, seed=0)) == choice.held_out_f
    base, oracle = held_out.f_score(lists.base_weights()), held_out.oracle_f_score()
    assert (base + oracle) / 2 < choice.held_out_f <= oracle


@pytest.mark.parametrize("name", ESTIMATORS)
def test_lists_with_nothing_to_learn_leave_the_ranking_alone(random_lists, name):
    lists, _ = random_lists(5)
    lists = lists.select(np.flatnonzero(lists.sizes == 1))
    weights = estimate(ESTIMATORS[name], lists, choose(ESTIMATORS[name], lists, lists, 0), 0)
    np.testing.assert_array_equal(weights, lists.base_weights())
