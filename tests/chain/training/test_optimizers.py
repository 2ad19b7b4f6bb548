import numpy as np
import pytest
import scipy.optimize
from support import sample_docs, trainer_for

from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.optimizers.history import PAIRS, History

PAPER = {"features": "paper", "types": ["NP"], "order": 2, "scheme": "bio"}


def scipy_minimum(trainer, l1=0.0):
    """An L1 penalty is smooth in the positive and the negative parts of the weights."""
    objective = trainer.objective()
    size = objective.size

    def evaluate(x):
        gradient = np.empty(size, np.float32)
        value = objective((x[:size] - x[size:] if l1 else x).astype(np.float32), gradient)
        if l1:
            return value + l1 * x.sum(), np.concatenate([gradient, -gradient]).astype(float) + l1
        return value, gradient.astype(float)

    start, bounds = (np.zeros(2 * size), [(0, None)] * 2 * size) if l1 else (np.zeros(size), None)
    return scipy.optimize.minimize(evaluate, start, jac=True, method="L-BFGS-B", bounds=bounds)


def test_lbfgs_reaches_scipys_optimum():
    trainer = trainer_for(sample_docs(count=25), tolerance=1e-6, **PAPER).train()
    best = scipy_minimum(trainer)
    assert trainer.kept.objective == pytest.approx(best.fun, rel=1e-4)
    np.testing.assert_allclose(trainer.weights, best.x, atol=0.01)


@pytest.mark.parametrize("sigma", [None, 1.0])
def test_owlqn_reaches_scipys_optimum_and_is_sparse(sigma):
    trainer = trainer_for(
        sample_docs(count=15), l1=0.3, sigma=sigma, tolerance=1e-6, **PAPER
    ).train()
    assert trainer.kept.objective == pytest.approx(scipy_minimum(trainer, 0.3).fun, rel=2e-3)
    assert 0 < len(trainer.model().weights.values) < 0.15 * len(trainer.weights)


def test_history_matches_the_bfgs_matrix():
    random, size = np.random.default_rng(0), 700
    curvature = random.uniform(1, 4, size).astype(np.float32)
    hessian = random.uniform(0.5, 20, size).astype(np.float32)
    history, pairs = History(curvature.copy(), Workers()), []
    gradient = random.normal(size=size).astype(np.float32)
    for _ in range(PAIRS + 3):
        direction, slope = history.direction(gradient)
        inverse = np.diag(1 / curvature.astype(float))
        if pairs:
            s, y = pairs[-1]
            inverse *= (s @ y) / (y @ inverse @ y)
        for s, y in pairs[-PAIRS:]:
            projection = np.eye(size) - np.outer(s, y) / (s @ y)
            inverse = projection @ inverse @ projection.T + np.outer(s, s) / (s @ y)
        np.testing.assert_allclose(direction, -inverse @ gradient, rtol=1e-3, atol=1e-5)
        assert slope == pytest.approx(direction @ gradient, rel=1e-4)
        direction *= 0.3
        history.trial_gradient[:] = after = gradient + hessian * direction
        pairs.append((direction.astype(float), (after - gradient).astype(float)))
        history.accept_trial(gradient)
        assert (gradient == after).all()


def test_early_stopping_keeps_the_best_iteration():
    dev = sample_docs("test")
    trainer = trainer_for(sample_docs(count=40), dev, patience=3, tolerance=0.0, **PAPER)
    log, weights = [], []
    for progress in trainer.run():
        log.append(progress)
        weights.append(trainer.weights.copy())
    assert trainer.kept.dev_f == max(progress.dev_f for progress in log)
    assert len(log) == trainer.kept.iteration + 3
    assert (trainer.weights == weights[trainer.kept.iteration - 1]).all()
    assert trainer._development.f_score(trainer.weights) == trainer.kept.dev_f
