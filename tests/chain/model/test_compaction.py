"""A compact model is small, is saved exactly, and does all that its original does."""

from dataclasses import replace

import numpy as np
import pytest

from spacy_crfchunk.chain.model.compaction import compacted, pruned, scaled
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.score_differences import OTHER_HEADS, ScoreDifferences
from spacy_crfchunk.chain.model.storage import model_from_bytes, model_to_bytes
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.kernels.arrays import offsets_of
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import parse_templates
from spacy_crfchunk.linear.weights import WeightMatrix

TEMPLATES = parse_templates(["bias", "word[0]", "word[-1]", "word[0] word[1]"], "test")


def random_batch(seed, sentences=2000):
    chance = np.random.default_rng(seed)
    bounds = offsets_of(chance.integers(1, 12, sentences))
    return Batch(chance.integers(0, 3000, (1, bounds[-1]), np.uint64), bounds)


def random_model(tags, order=1, seed=0, density=0.3):
    """It has weights for the predicates of `random_batch(seed)`."""
    chance, batch = np.random.default_rng(seed), random_batch(seed)
    structure = Structure(TEMPLATES, tags, order)
    topology = structure.topology
    keys = np.unique(structure.token_keys(batch, 0, len(batch)))
    present = chance.random((len(keys), len(topology.columns))) < density
    columns = present.nonzero()[1].astype(np.uint16)
    values = chance.laplace(size=len(columns)).astype(np.float32)
    weights = WeightMatrix(keys, present.sum(axis=1), columns, values, topology.label_columns)
    transitions = chance.normal(size=topology.transition_count).astype(np.float32)
    return Model(structure, weights.compacted(), transitions, meta={"settings": {}})


def scores_of(model, batch):
    return model.scores(batch, slice(0, len(batch)))


@pytest.fixture(scope="module", params=["headed", "pairs", "one weight a predicate"])
def model(request):
    if request.param == "headed":
        return random_model(TagSet("headed", ("NP",)))
    if request.param == "pairs":
        return random_model(TagSet("bio", ("NP", "VP")), order=2)
    return random_model(TagSet("tags", tuple(map(str, range(50)))), density=0.02)


def test_a_compact_model_is_small_and_scores_nearly_alike(model):
    compact, batch = compacted(model), random_batch(0)
    assert len(model_to_bytes(compact)) <= 4 * compact.weight_count
    for each in batch, random_batch(1):  # known predicates, and mostly unknown ones
        errors = np.abs(scores_of(compact, each) - scores_of(model, each)).max(axis=1)
        assert np.mean(errors > 0.1) < 0.001
    assert np.mean(compact.predict(batch) != model.predict(batch)) < 0.02


def test_saving_changes_no_score(model):
    compact, batch = compacted(model), random_batch(0)
    continued = replace(compact, weights=WeightMatrix.total([compact.weights, model.weights]))
    for each in compact, continued, pruned(compact, 100), compacted(model, 0):
        loaded = model_from_bytes(model_to_bytes(each), "m")
        np.testing.assert_array_equal(scores_of(loaded, batch), scores_of(each, batch))


def test_new_weights_add_to_those_with_short_keys():
    tags, batch = TagSet("bioes", ("NP",)), random_batch(1)
    base, change = compacted(random_model(tags)), random_model(tags, seed=1)
    both = replace(base, weights=WeightMatrix.total([base.weights, change.weights]))
    expected = scores_of(base, batch) + scores_of(change, batch)
    assert np.mean(np.abs(scores_of(both, batch) - expected).max(axis=1) > 1e-4) < 0.001


def test_pruning_keeps_the_largest_weights(model):
    kept = pruned(model, 1000).weights.values
    assert sorted(np.abs(kept)) == sorted(np.abs(model.weights.values))[-1000:]
    assert pruned(model, 10**9) is model


def test_scaling_keeps_the_best_tags_and_scales_the_scores(model):
    batch, half = random_batch(0, 20), scaled(model, 0.5)
    np.testing.assert_array_equal(scores_of(half, batch), scores_of(model, batch) / 2)
    np.testing.assert_array_equal(half.predict(batch), model.predict(batch))


def test_a_contrast_adds_up_to_the_ratio_of_two_chunkings_over_all_heads():
    model = compacted(random_model(TagSet("headed", ("NP",))))
    batch = Batch(random_batch(0).values[:, :6].copy(), np.array([0, 6]))
    ((taggings, scores),) = model.n_best(batch, 1000)
    score_of = dict(zip((model.tags.decode(t).tobytes() for t in taggings), scores, strict=True))
    for start, stop in (0, 3), (2, 6), (4, 5):
        difference = ScoreDifferences(model, batch).of(start, stop, 0)
        ours, theirs = (
            model.tags.decode(tags) for tags in (difference.tags, difference.rival_tags)
        )
        assert [start, stop, 0] in ours.tolist() and [start, stop, 0] not in theirs.tolist()
        ratio = score_of[ours.tobytes()] - score_of[theirs.tobytes()]
        assert difference.margin == pytest.approx(ratio, abs=1e-4)
        assert sum(difference.terms.values()) == pytest.approx(ratio, abs=1e-4)
        assert OTHER_HEADS in {term.source for term in difference.terms}


@pytest.mark.parametrize("types", [("NP",), ("NP", "VP", "PP")])
def test_one_kernel_scores_exactly_as_three_do(types):
    model, batch = random_model(TagSet("bioes", types)), random_batch(0)
    weights, make_keys = model.weights, model.structure.token_keys
    assert not weights.layout.has_sparse_rows
    for tokens in slice(0, 1), slice(3, 20), slice(5000, 7048):
        expected = weights.scores(weights.index.rows(make_keys, batch, tokens))
        np.testing.assert_array_equal(weights.token_scores(make_keys, batch, tokens), expected)


def test_a_sequence_alone_gets_the_tags_that_it_gets_in_a_batch(model):
    batch = random_batch(0)
    together = model.predict(batch)
    for number in range(200):
        alone, tokens = batch.select(np.array([number]))
        assert model.predict(alone).tolist() == together[tokens].tolist()
