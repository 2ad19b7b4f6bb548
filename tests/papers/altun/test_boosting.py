import math

import numpy as np
import pytest
from support import sample_docs, trainer_for

from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters
from spacy_crfchunk.papers.altun import boosting
from spacy_crfchunk.settings import LOSSES, load_code


def make_trainer(count=30, **config):
    config = {"features": "s2", "types": ["NP"], "optimizer": "boosting", **config}
    return trainer_for(sample_docs(count=count), **config)


def make_objective(sigma=1.0, **config):
    return SequenceObjective(make_trainer(**config).problem, load_code(LOSSES["exp"]), sigma)


def evaluate(objective, weights):
    gradient = np.empty_like(weights)
    return objective(weights, gradient), gradient


def boosted(objective, iterations):
    steps = boosting.minimize(objective, np.zeros(objective.size, np.float32), Hyperparameters())
    return [next(steps).weights.copy() for _ in range(iterations)][-1]


@pytest.fixture(params=["first order", "second order", "shared weights"])
def config(request, tmp_path):
    (tmp_path / "near.txt").write_text("word[0]\nnear: initial[-1]\nnear: initial[1]\n")
    return {
        "first order": {},
        "second order": {"order": 2, "support": "complete"},
        "shared weights": {"features": str(tmp_path / "near.txt")},
    }[request.param]


def test_revisiting_some_sentences_gives_the_whole_corpus_its_loss_and_gradient(config):
    objective, random = make_objective(None, **config), np.random.default_rng(0)
    weights = boosted(make_objective(**config), 3)
    margins = boosting.Margins(objective, weights)
    for feature in [0, objective.size - 1, *random.integers(objective.size, size=60).tolist()]:
        step = random.normal(0, 0.5)
        assert not margins.move(feature, step, math.inf)
        assert margins.move(feature, step, -math.inf)
        weights[feature] += step
    loss, gradient = evaluate(objective, weights)
    assert margins.loss == pytest.approx(loss, rel=1e-4)
    np.testing.assert_allclose(margins.extra - margins.missing, gradient, rtol=1e-3, atol=0.1)


def test_the_bound_holds(config):
    objective, random = make_objective(None, **config), np.random.default_rng(1)
    weights = boosted(make_objective(**config), 3)
    margins = boosting.Margins(objective, weights)
    for feature in [0, objective.size - 1, *random.integers(objective.size, size=30).tolist()]:
        most = float(margins.most[feature])
        for step in -1 / most, 1 / most:
            moved = weights.copy()
            moved[feature] += step
            rise = margins.extra[feature] * math.expm1(step * most)
            fall = margins.missing[feature] * math.expm1(-step * most)
            assert evaluate(objective, moved)[0] <= margins.loss + (rise + fall) / most + 0.05


def test_a_move_revisits_only_the_sentences_that_hold_the_feature():
    objective = make_objective(features="s1")
    margins = boosting.Margins(objective, np.zeros(objective.size, np.float32))
    docs, transitions = sample_docs(count=30), objective.problem.parameters.transition_span
    tokens = sum(map(len, docs))
    objective.evaluations = 0
    margins.move(transitions.start - 1, 0.1, -math.inf)  # the rarest word is last
    assert round(objective.evaluations * tokens) in map(len, docs)


def test_a_round_changes_the_one_weight_with_the_best_bound(monkeypatch):
    monkeypatch.setattr(boosting, "FEWEST_ROUNDS", 1)
    objective = make_objective()
    before = np.zeros(objective.size, np.float32)
    steps = boosting.minimize(objective, before.copy(), Hyperparameters())
    for _ in range(10):
        fresh = boosting.Margins(objective, before)
        against = fresh.extra + 0.5 + np.maximum(before, 0)
        favour = fresh.missing + 0.5 + np.maximum(-before, 0)
        gains = (np.sqrt(against) - np.sqrt(favour)) ** 2 / fresh.most
        after, value = next(steps)
        (changed,) = np.flatnonzero(after != before)
        assert gains[changed] == pytest.approx(gains.max(), rel=1e-3)
        assert value == pytest.approx(evaluate(objective, after)[0], rel=1e-4)
        before = after.copy()


def test_it_descends_to_the_optimum_that_lbfgs_finds():
    config = {"count": 8, "features": "s1", "loss": "exp", "sigma": 0.5}
    best = make_trainer(optimizer="lbfgs", tolerance=1e-6, **config).train().kept.objective
    values = [progress.objective for progress in make_trainer(max_iter=60, **config).run()]
    assert values == sorted(values, reverse=True)
    assert values[-1] == pytest.approx(best, rel=0.01)


def test_a_few_rounds_give_a_small_and_useful_model():
    trainer = trainer_for(
        sample_docs(count=100),
        sample_docs("test"),
        features="paper",
        types=["NP"],
        optimizer="boosting",
        max_iter=10,
    ).train()
    assert trainer.model().weight_count <= 10 * boosting.FEWEST_ROUNDS < len(trainer.weights) / 20
    assert trainer.kept.dev_f > 0.7


def test_it_stops_when_no_weight_can_gain():
    trainer = make_trainer(count=1, features="s1", sigma=0.1, max_iter=10_000).train()
    assert trainer.kept.iteration < 1000
