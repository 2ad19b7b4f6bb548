import itertools

import numpy as np
import pytest
from support import sample_docs, trainer_for

from spacy_crfchunk.chain.lattice.forward_backward import expectations
from spacy_crfchunk.linear.optimizers import averaged_perceptron
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters
from spacy_crfchunk.papers.sha_pereira.curvature import hessian_diagonal
from spacy_crfchunk.papers.sha_pereira.normalization import local_expectations, normalize_locally
from spacy_crfchunk.papers.sha_pereira.perceptron import PathCorrections
from tests.chain.lattice.test_against_enumeration import BOUNDS, SHAPES, Case, log_sum
from tests.chain.training.test_objective import random_weights
from tests.chain.training.test_optimizers import PAPER, scipy_minimum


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


def test_lazy_averaging_is_the_mean_of_every_vector():
    trainer = trainer_for(sample_docs(count=15), optimizer="perceptron", **PAPER)
    objective, seen = PathCorrections(trainer.objective()), []

    class Recording:
        example_count = objective.example_count

        def correction(self, example, weights):
            correction = objective.correction(example, weights)
            seen.append(weights.copy())
            if correction:
                correction(seen[-1], 1.0)
            return correction

    steps = averaged_perceptron.minimize(
        Recording(), np.zeros(trainer.problem.parameters.size, np.float32), Hyperparameters()
    )
    for step in itertools.islice(steps, 3):
        np.testing.assert_allclose(step.weights, np.mean(seen, axis=0), atol=1e-5)


@pytest.mark.parametrize("model", ["crf", "semicrf"])
def test_the_perceptron_separates_its_training_set(model):
    trainer = trainer_for(sample_docs(count=40), optimizer="perceptron", model=model, max_iter=40)
    mistakes = [progress.objective for progress in trainer.run()]
    assert mistakes[0] > 20
    assert mistakes[-1] == 0


@pytest.mark.parametrize(
    ("optimizer", "model"),
    [("lbfgs", "memm"), *itertools.product(["cg", "pcg", "mixed-cg"], ["crf", "memm"])],
)
def test_gradient_methods_reach_scipys_optimum(optimizer, model):
    config = {"optimizer": optimizer, "model": model, "tolerance": 1e-6, "switch_at": 5}
    trainer = trainer_for(sample_docs(count=25), **config, **PAPER).train()
    best = scipy_minimum(trainer)
    assert trainer.kept.objective == pytest.approx(best.fun, rel=1e-4)
    np.testing.assert_allclose(trainer.weights, best.x, atol=0.01)


def test_hessian_diagonal_sums_each_positions_variance():
    config = {
        "features": "paper",
        "types": ["NP"],
        "order": 2,
        "scheme": "bio",
        "support": "complete",
    }
    problem = trainer_for(sample_docs(count=6), optimizer="pcg", **config).problem
    weights = random_weights(problem.parameters.size)
    diagonal = hessian_diagonal(problem, weights)
    (block,), transitions = problem.blocks, problem.parameters.load(weights, problem.workers)
    pairs = expectations(transitions, problem.scores(block), block.bounds).marginals
    tags = np.column_stack(
        [pairs[:, problem.topology.state_tag == tag].sum(axis=1) for tag in range(3)]
    )
    fires = np.hstack([tags, pairs])
    rows = block.inputs.rows.dense[0].rows.reshape(len(fires), -1)
    expected = np.zeros((rows.max() + 1, 11))
    np.add.at(expected, rows, (fires * (1 - fires))[:, None])
    np.testing.assert_allclose(diagonal[:-21], expected[1:].reshape(-1), atol=1e-4)
    counts = expectations(transitions, problem.scores(block), block.bounds).edge_counts
    assert (diagonal[-21:] > 0).all()
    assert (diagonal[-21:] < problem.topology.per_transition(counts)).all()


@pytest.mark.parametrize("shape", [shape for shape in SHAPES if not shape[3]], ids=str)
def test_local_normalisation_gives_the_training_probabilities(shape):
    case = Case(*shape, scale=2)
    raw = list(case.sequences())
    unnormalised = case.scores.copy()
    normalize_locally(case.transitions, case.scores, BOUNDS)
    for (tokens, rows), (_, raw_rows) in zip(case.sequences(), raw, strict=True):
        assert log_sum(rows) == pytest.approx(0, abs=1e-5)
        for (tags, path, score), (*_, raw_score) in zip(rows[:20], raw_rows, strict=False):
            bounds = np.array([0, len(tags)])
            log_z = local_expectations(case.transitions, unnormalised[tokens], bounds, path)[0]
            assert raw_score - log_z == pytest.approx(score, abs=1e-4)
