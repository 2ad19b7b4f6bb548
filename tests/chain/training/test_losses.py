import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize
from support import sample_docs, trainer_for

from spacy_crfchunk.chain.lattice.masks import close_ends
from spacy_crfchunk.chain.lattice.paths import spell
from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.settings import FLOOR_PER_TOKEN, LOSSES, load_code

STEEPEST = 100.0  # beyond this, 1 / P is continued along its tangent
TOPOLOGIES = {
    "tags": Topology(TagSet("tags", ("A", "B", "C")).grammar, 1),
    "bio": Topology(TagSet("bio", ("A", "B")).grammar, 1),
    "second order": Topology(TagSet("bioes", ("A",)).grammar, 2),
    "semi-Markov": Topology(TagSet("bioes", ("A", "B")).grammar, 1, np.array([1, *[4] * 8])),
}

every_loss = pytest.mark.parametrize("name", LOSSES)


def legal_paths(topology, length):
    edges = list(zip(topology.edge_source.tolist(), topology.edge_target.tolist(), strict=True))
    paths = [(state,) for state in topology.openers.tolist()]
    for _ in range(length - 1):
        paths = [(*path, to) for path in paths for at, to in edges if at == path[-1]]
    paths = [path for path in paths if topology.last_mask[path[-1]] == 0]
    taken = [[edges.index(step) for step in itertools.pairwise(path)] for path in paths]
    return np.array(paths), np.array(taken, int)


def make_block(topology, tags, bounds, hidden=None, weights=None):
    """A hidden token may have its own tag or tag 0, or any tag if its position is even."""
    count = topology.tag_count
    weights = np.ones(len(bounds) - 1) if weights is None else weights
    alone = np.eye(count, dtype=bool)
    masks = topology.tag_mask(np.vstack([alone, alone | alone[0], np.ones(count, bool)]))
    if hidden is None:
        return Block(None, bounds, spell(topology, tags, bounds), masks, tags, weights)
    vague = np.where(np.arange(len(tags)) % 2, tags + count, 2 * count)
    choices = np.where(hidden, vague, tags).astype(np.int32)
    return Block(None, bounds, None, masks, choices, weights)


def random_scores(topology, bounds, scale, random):
    scores = random.normal(0, scale, (bounds[-1], topology.width)).astype(np.float32)
    close_ends(topology, scores, bounds)
    weights = random.normal(0, scale, topology.transition_count).astype(np.float32)
    return Transitions(topology, weights), scores


def inverse(log_loss):
    excess = log_loss - math.log(STEEPEST)
    return math.exp(log_loss) if excess < 0 else STEEPEST * (1 + excess)


def enumerated(name, block, lattices, scores, edge_weights):
    """The loss by its definition, in float64."""
    total = 0.0
    for start, weight, (paths, edges) in zip(block.bounds, block.weights, lattices, strict=False):
        tokens = start + np.arange(paths.shape[1])
        log_p = scores[tokens, paths].sum(axis=1) + edge_weights[edges].sum(axis=1)
        log_p -= np.logaddexp.reduce(log_p)
        agrees = block.masks[block.choices[tokens], paths] == 0
        events = agrees.T if name.startswith("pointwise") else [agrees.all(axis=1)]
        for event in events:
            log_loss = -np.logaddexp.reduce(log_p[event])
            loss = inverse(log_loss) - (name == "exp") if name.endswith("exp") else log_loss
            total += weight * loss
    return total


@every_loss
@pytest.mark.parametrize("kind", TOPOLOGIES)
@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("scale", [0.3, 4, 60])  # the last is too much for float32 messages
def test_values_match_enumeration_and_gradients_finite_differences(name, kind, partial, scale):
    topology, random = TOPOLOGIES[kind], np.random.default_rng(int(scale))
    bounds = np.array([0, 4, 5, 7])
    lattices = [legal_paths(topology, length) for length in np.diff(bounds)]
    tags = topology.state_tag[np.concatenate([random.choice(paths) for paths, _ in lattices])]
    hidden = random.random(7) < 0.5 if partial else None
    block = make_block(topology, tags, bounds, hidden, np.array([0.3, 1, 2.5]))
    transitions, scores = random_scores(topology, bounds, scale, random)
    value, by_state, by_edge = load_code(LOSSES[name])(block, transitions, scores.copy())

    point = [scores.astype(float), transitions.edge_weights.astype(float)]
    assert value == pytest.approx(enumerated(name, block, lattices, *point), rel=1e-4)
    for array, derivatives in zip(point, (by_state, by_edge), strict=True):
        expected = np.zeros(array.shape)
        for cell in zip(*np.nonzero(np.isfinite(array)), strict=True):
            for sign in 1, -1:
                array[cell] += sign * 1e-5
                expected[cell] += sign * enumerated(name, block, lattices, *point) / 2e-5
                array[cell] -= sign * 1e-5
        tolerance = 2e-4 * max(1, np.abs(expected).max())
        np.testing.assert_allclose(derivatives, expected, atol=tolerance)


@every_loss
@pytest.mark.parametrize("scale", [0, 5, 1e4, 1e9])
def test_a_long_sequence_is_finite_at_any_scores(name, scale):
    topology, random = TOPOLOGIES["tags"], np.random.default_rng(0)
    bounds = np.array([0, 5000])
    block = make_block(topology, random.integers(0, 3, 5000, np.int32), bounds)
    value, by_state, by_edge = load_code(LOSSES[name])(
        block, *random_scores(topology, bounds, scale, random)
    )
    assert np.isfinite(by_state).all() and np.isfinite(by_edge).all()
    assert 0 < value < math.inf
    if scale == 0:
        log_loss = 5000 * math.log(3)
        uniform = {"exp": inverse(log_loss) - 1, "pointwise-exp": 5000 * 3}.get(name, log_loss)
        assert value == pytest.approx(uniform, rel=1e-5)


@every_loss
def test_a_perfect_model_costs_the_floor(name):
    topology, bounds = TOPOLOGIES["tags"], np.array([0, 4, 6])
    block = make_block(topology, np.array([0, 1, 2, 2, 1, 0], np.int32), bounds)
    transitions, scores = random_scores(topology, bounds, 0, np.random.default_rng(0))
    scores[np.arange(6), block.choices] += 30
    value = load_code(LOSSES[name])(block, transitions, scores).value
    assert value == pytest.approx(6 * FLOOR_PER_TOKEN.get(name, 0), abs=1e-5)


@every_loss
def test_a_label_that_no_path_has_is_refused(name):
    topology, bounds = TOPOLOGIES["bio"], np.array([0, 2])
    inside = TagSet("bio", ("A", "B")).names.index("I-A")
    block = make_block(topology, np.array([inside, 0], np.int32), bounds, np.array([False, True]))
    with pytest.raises(CorpusError, match="allow no chunking"):
        load_code(LOSSES[name])(
            block, *random_scores(topology, bounds, 1, np.random.default_rng(0))
        )


def sample_trainer(**config):
    return trainer_for(sample_docs(count=40), **{"features": "s1", **config})


@every_loss
def test_lbfgs_reaches_the_optimum_that_scipy_finds(name):
    trainer = sample_trainer(loss=name, tolerance=1e-6, max_iter=1000).train()
    objective = SequenceObjective(trainer.problem, load_code(LOSSES[name]), trainer.settings.sigma)

    def evaluate(weights):
        gradient = np.empty(len(weights), np.float32)
        return objective(weights.astype(np.float32), gradient), gradient.astype(float)

    best = minimize(evaluate, np.zeros(objective.size), jac=True, method="L-BFGS-B")
    assert trainer.kept.iteration < 1000
    assert trainer.kept.objective == pytest.approx(best.fun, rel=1e-3)


@every_loss
@pytest.mark.parametrize("config", [{"order": 2}, {"model": "semicrf"}, {"l1": 0.05}])
def test_every_loss_trains_every_global_model(name, config):
    trainer = sample_trainer(loss=name, features="s2", types=["NP"], max_iter=40, **config)
    values = [progress.objective for progress in trainer.run()]
    assert values == sorted(values, reverse=True)
    dataset, model = trainer.problem.dataset, trainer.model()
    gold = model.tags.encode(dataset.chunks, len(dataset.batch))
    assert (model.predict(dataset.batch) == gold).mean() > 0.93
