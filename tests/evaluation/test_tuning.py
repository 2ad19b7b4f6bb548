import pytest
import spacy
from support import sample_docs

from spacy_crfchunk.chain.training.tuner import Tuner, prior_of, prior_path
from spacy_crfchunk.commands.building import train_pipeline
from spacy_crfchunk.commands.tuning import hold_out, problems_by_optimizer
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.chunk.chunk_scorer import predict_chunks
from spacy_crfchunk.tasks.recipe import Recipe

GIVEN = {"features": "paper", "threads": 1, "tolerance": 1e-5}


@pytest.fixture(scope="module")
def problem():
    nlp = spacy.blank("en")
    docs, dev = (sample_docs(name, vocab=nlp.vocab) for name in ("train", "test"))
    recipe = Recipe(given=GIVEN)

    def cold_f(**changes):
        fresh = spacy.blank("en", vocab=nlp.vocab)
        train_pipeline(fresh, Recipe(given=GIVEN | changes, tagger="none"), docs[:100])
        return Scores.of(predict_chunks(fresh, dev)).f

    return Tuner(problems_by_optimizer(nlp, recipe, docs[:100], dev)), recipe.settings, cold_f


def test_the_end_is_held_out():
    assert hold_out(list(range(20))) == (list(range(18)), [18, 19])
    assert hold_out([0, 1]) == ([0], [1])


def test_warm_starts_score_as_cold_ones_do(problem):
    tuner, settings, cold_f = problem
    runs = tuner.optima(prior_path(settings, [1.0, 0.05]))
    assert [run.settings.sigma for run in runs] == [0.05, 1.0]
    assert runs[0].dev_f < runs[1].dev_f - 0.05
    assert runs[1].dev_f == pytest.approx(cold_f(sigma=1.0), abs=0.003)


def test_a_warm_start_saves_iterations(problem):
    tuner, settings, _ = problem
    cold, warm = tuner.optima([settings, settings])
    assert warm.iteration < cold.iteration / 2


def test_the_chosen_iteration_transfers_to_a_cold_run(problem):
    tuner, settings, cold_f = problem
    best = tuner.tune(prior_path(settings, [0.05, 1.0]))
    assert not best.warm and best.settings.sigma == 1.0
    assert cold_f(sigma=1.0, max_iter=best.iteration) == pytest.approx(best.dev_f)
    assert cold_f(sigma=1.0, max_iter=1) < best.dev_f >= cold_f(sigma=1.0)


def test_an_l1_path_goes_from_sparse_to_dense(problem):
    tuner, settings, _ = problem
    sparse = settings.updated(optimizer="owlqn", l1=1.0, sigma=None, max_iter=30)
    strong, weak = tuner.optima(prior_path(sparse, [0.1, 2.0]))
    assert (strong.settings.l1, strong.settings.sigma) == (2.0, None)
    assert 0 < strong.weight_count < weak.weight_count


def test_each_of_boostings_priors_is_judged_by_boosting(problem):
    tuner, settings, cold_f = problem
    given = {"optimizer": "boosting", "loss": "exp", "max_iter": 4}
    assert prior_of(settings.updated(optimizer="perceptron")) is None
    best = tuner.tune(prior_path(settings.updated(**given), [0.001, 1.0]))
    assert (best.settings.sigma, best.settings.optimizer, best.warm) == (1.0, "boosting", False)
    assert best.dev_f == pytest.approx(cold_f(**given | {"max_iter": best.iteration}))
    assert best.dev_f > cold_f(sigma=0.001, **given)
