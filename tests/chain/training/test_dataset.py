"""Weights, heads and joining."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from support import sample_docs, trainer_for

from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.chain.training.dataset import UNKNOWN, Dataset
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.errors import CorpusError, SettingsError
from spacy_crfchunk.settings import LOSSES, Settings


@functools.cache
def sample():
    problem = trainer_for(sample_docs(count=20), features="s2").problem
    return problem.structure.templates, replace(problem.dataset, heads=None)


def trainer_on(dataset, base=None, **config):
    return Trainer(Settings.resolve({"threads": 1, **config}), sample()[0], dataset, base=base)


def with_last_tokens_as_heads(dataset, chunks=slice(None)):
    heads = np.zeros(len(dataset.batch), bool)
    heads[dataset.chunks[chunks, 1] - 1] = True
    return replace(dataset, heads=heads)


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("loss", LOSSES)
def test_a_weight_of_three_is_three_copies(loss, partial):
    dataset = sample()[1]
    dataset = dataset.forgetting(np.arange(len(dataset.chunks)) < 2 * partial)
    weighted = replace(dataset, weights=np.array([3.0, 1, 3, *[1] * 17]))
    repeated = Dataset.join([dataset, *[dataset.select(np.array([0, 2]))] * 2])
    config = {"loss": loss, "tolerance": 1e-6, "max_iter": 500, "sigma": 0.3}
    one, other = (trainer_on(d, **config).train() for d in (weighted, repeated))
    assert one.kept.objective == pytest.approx(other.kept.objective, rel=1e-4)
    scores = [t.model().scores(dataset.batch, slice(0, len(dataset.batch))) for t in (one, other)]
    np.testing.assert_allclose(*scores, atol=0.05)


def test_the_perceptron_scales_its_updates():
    dataset, config = sample()[1], {"optimizer": "perceptron", "max_iter": 2}
    plain = trainer_on(dataset, **config).train()
    doubled = trainer_on(replace(dataset, weights=np.full(20, 2.0)), **config).train()
    np.testing.assert_allclose(doubled.weights, 2 * plain.weights)


@pytest.mark.parametrize(
    "config", [{"model": "memm"}, {"optimizer": "gis"}, {"optimizer": "boosting"}]
)
def test_methods_that_cannot_weigh_refuse(config):
    with pytest.raises(SettingsError, match="cannot weigh"):
        trainer_on(replace(sample()[1], weights=np.full(20, 0.5)), **config).train()


@pytest.mark.parametrize("weights", [np.ones(3), np.zeros(20), np.full(20, np.nan)])
def test_bad_weights_are_refused(weights):
    with pytest.raises(CorpusError, match="weight above 0"):
        replace(sample()[1], weights=weights)


def test_joining_moves_chunks_and_hints_and_fills_in_weights_and_heads():
    batch = sample()[1].select(np.array([0])).batch
    size = len(batch)
    first = Dataset(batch, ("VP",), np.array([[0, 2, 0]]), weights=np.array([0.5]))
    second = Dataset(batch, ("NP", "VP"), np.array([[0, 1, 1], [1, 3, 0]]), {3: UNKNOWN})
    joined = Dataset.join([first, with_last_tokens_as_heads(second)])
    assert joined.types == ("VP", "NP")
    assert joined.chunks.tolist() == [[0, 2, 0], [size, size + 1, 0], [size + 1, size + 3, 1]]
    assert joined.hints == {size + 3: UNKNOWN}
    assert joined.weights.tolist() == [0.5, 1]
    assert joined.open_heads.tolist() == [True, False, False]
    swapped = joined.select(np.array([1, 0]))
    assert swapped.weights.tolist() == [1, 0.5]
    assert np.flatnonzero(swapped.heads).tolist() == [0, 2]


@pytest.mark.parametrize(
    ("config", "flagged", "scheme"),
    [
        ({}, slice(None), "headed"),
        ({}, slice(None, None, 2), "headed"),
        ({}, slice(0), "bioes"),
        ({"optimizer": "gis"}, slice(None), "headed"),
        ({"optimizer": "gis"}, slice(None, None, 2), "bioes"),
        ({"scheme": "bio"}, slice(None), "bio"),
        ({"order": 2}, slice(None), "bioes"),
        ({"model": "memm"}, slice(None), "bioes"),
        ({"rerank": "perceptron"}, slice(None), "bioes"),
    ],
)
def test_which_models_learn_heads(config, flagged, scheme):
    dataset = with_last_tokens_as_heads(sample()[1], flagged)
    assert trainer_on(dataset, max_iter=1, **config).train().model().tags.scheme == scheme


def test_open_heads_are_learned_from_the_other_chunks_and_survive_continuing():
    plain = sample()[1]
    full = with_last_tokens_as_heads(plain)
    model = trainer_on(with_last_tokens_as_heads(plain, slice(None, None, 2))).train().model()
    continued = trainer_on(plain, base=model).train().model()
    for each in model, continued:
        assert each.tags.scheme == "headed"
        assert (each.predict(plain.batch) == full.gold(each.tags).choices).mean() > 0.93


def test_a_compact_model_is_continued_as_a_full_one_is():
    old, new = (sample()[1].select(np.arange(first, first + 10)) for first in (0, 10))
    base, everything = trainer_on(old).train().model(), sample()[1].batch
    full, short = (trainer_on(new, base=b).train().model() for b in (base, compacted(base)))
    assert short.weights.key_bits < 64
    scores = [model.scores(everything, slice(0, len(everything))) for model in (full, short)]
    np.testing.assert_allclose(*scores, atol=0.15)
    assert np.abs(scores[1]).max() > 2
