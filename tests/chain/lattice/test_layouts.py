"""Layouts that only some processors or corpora get give the numbers that the plain ones do."""

import numpy as np
import pytest

from spacy_crfchunk.chain.lattice import tiles
from spacy_crfchunk.chain.lattice.forward_backward import expectations
from spacy_crfchunk.chain.lattice.logspace import exact_expectations
from spacy_crfchunk.chain.lattice.masks import close_ends
from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear import emissions
from spacy_crfchunk.linear.predicate_counts import Predicates
from spacy_crfchunk.linear.predicate_weights import PredicateWeights


@pytest.mark.parametrize(
    ("scheme", "types", "is_wide", "vectors"),
    [("bio", 11, False, 1), ("bio", 11, True, 3), ("bio", 15, True, 2), ("bioes", 11, True, 2)],
)
def test_tiles_of_any_width_agree_with_logarithms(monkeypatch, scheme, types, is_wide, vectors):
    monkeypatch.setattr(tiles, "has_wide_registers", lambda: is_wide)
    chance = np.random.default_rng(0)
    topology = Topology(TagSet(scheme, tuple(map(str, range(types)))).grammar, 1)
    assert len(topology.fastest_tilings[0].strip) == vectors
    weights = chance.normal(size=topology.transition_count).astype(np.float32)
    transitions, bounds = Transitions(topology, weights), np.array([0, 1, 6, 9, 20, 22])
    scores = chance.normal(size=(22, topology.width)).astype(np.float32)
    scores[:, len(topology.states) :] = -np.inf
    close_ends(topology, scores, bounds)
    found = expectations(transitions, scores, bounds)
    exact = [exact_expectations(transitions, each) for each in np.split(scores, bounds[1:-1])]
    log_z, marginals, counts = zip(*exact, strict=True)
    np.testing.assert_allclose(found.log_z, log_z, rtol=1e-5)
    used = found.marginals[:, : len(topology.states)]
    np.testing.assert_allclose(used, np.concatenate(marginals), atol=1e-5)
    np.testing.assert_allclose(found.edge_counts, sum(counts), atol=1e-5)


def test_a_huge_table_has_two_lists_of_rows_and_the_same_sums():
    chance, size = np.random.default_rng(0), (1 << 18) + 5
    columns = np.zeros(size, np.uint16)
    sparsity = emissions.Sparsity.of(np.ones(size, int), columns, emissions.unpaired(2))
    rows = chance.integers(0, size + 1, (600, 4)).astype(np.uint32)
    rows[0] = 0, 65535, 65536, size
    active = sparsity.active(np.split(rows, 2), *rows.shape)
    assert [each.rows.dtype for each in active.dense] == [np.uint16, np.uint32]
    weights = chance.normal(size=size).astype(np.float32)
    matrix = PredicateWeights(Predicates(None, None, sparsity), 0)
    matrix.load(weights, Workers())
    expected = np.append(0, weights)[rows].sum(axis=1)
    np.testing.assert_allclose(matrix.scores(active)[:, 0], expected, atol=1e-5)
    table = matrix.new_table()
    matrix.add(active, np.ones((600, 8), np.float32), table, weights)
    assert (table[1:, 0] == np.bincount(rows.ravel())[1:]).all()
