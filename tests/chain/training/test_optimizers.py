import itertools

import numpy as np
import pytest
import scipy.optimize
from support import sample_docs, trainer_for

from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.optimizers.history import PAIRS, History
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters
from spacy_crfchunk.papers.sha_pereira import perceptron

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


@pytest.mark.parametrize("model", ["crf", "memm"])
@pytest.mark.parametrize("optimizer", ["lbfgs", "cg", "pcg", "mixed-cg"])
def test_gradient_methods_reach_scipys_optimum(optimizer, model):
    config = {"optimizer": optimizer, "model": model, "tolerance": 1e-6, "switch_at": 5}
    trainer = trainer_for(sample_docs(count=25), **config, **PAPER).train()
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


@pytest.mark.parametrize(
    "config", [{}, {"support": "complete"}, {"model": "memm"}, {"sigma": 0.05}], ids=str
)
def test_gis_never_worsens_the_objective(config):
    trainer = trainer_for(sample_docs(count=25), optimizer="gis", max_iter=120, **PAPER, **config)
    values = np.array([progress.objective for progress in trainer.run()])
    assert (np.diff(values) < 1e-6 * values[1:]).all()
    assert values[-1] < values[0]


def test_gis_has_the_same_optimum():
    trainer = trainer_for(
        sample_docs(count=3), optimizer="gis", sigma=0.1, max_iter=600, **PAPER
    ).train()
    assert trainer.kept.objective == pytest.approx(scipy_minimum(trainer).fun, rel=1e-3)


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


def test_lazy_averaging_is_the_mean_of_every_vector():
    trainer = trainer_for(sample_docs(count=15), optimizer="perceptron", **PAPER)
    objective, seen = trainer.objective(), []

    class Recording:
        example_count = objective.example_count

        def correction(self, example, weights):
            correction = objective.correction(example, weights)
            seen.append(weights.copy())
            if correction:
                correction(seen[-1], 1.0)
            return correction

    steps = perceptron.minimize(
        Recording(), np.zeros(objective.size, np.float32), Hyperparameters()
    )
    for step in itertools.islice(steps, 3):
        np.testing.assert_allclose(step.weights, np.mean(seen, axis=0), atol=1e-5)


@pytest.mark.parametrize("model", ["crf", "semicrf"])
def test_the_perceptron_separates_its_training_set(model):
    trainer = trainer_for(sample_docs(count=40), optimizer="perceptron", model=model, max_iter=40)
    mistakes = [progress.objective for progress in trainer.run()]
    assert mistakes[0] > 20
    assert mistakes[-1] == 0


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
