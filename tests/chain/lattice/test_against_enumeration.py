"""Every pass over a lattice, against a list of all its paths."""

import itertools
import re

import numpy as np
import pytest

from spacy_crfchunk.chain.lattice.forward_backward import expectations, forward
from spacy_crfchunk.chain.lattice.logspace import log_messages, segment_probabilities
from spacy_crfchunk.chain.lattice.masks import close_ends
from spacy_crfchunk.chain.lattice.nbest import n_best_outlines, n_best_paths
from spacy_crfchunk.chain.lattice.paths import path_scores, spell
from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.chain.model.tags import TagSet

# The legal sequences of each scheme, written without the code under test.
LEGAL = {
    "bio": r"(O |B-(\w) (I-\2 )*)*",
    "bioes": r"(O |S-\w |B-(\w) (I-\2 )*E-\2 )*",
    "headed": r"(O |S-\w |B-(\w) (I-\2 )*(EH-\2 |(IH-\2 )+E-\2 )|BH-(\w) (IH-\6 )*E-\6 )*",
    "bies": r"(S-\w |B-(\w) (I-\2 )*E-\2 )*",
    "tags": r"(\w )*",
}
SHAPES = [
    ("bio", "N", 1, None),
    ("bio", "N", 2, None),
    ("bio", "NV", 2, None),
    ("bioes", "NV", 1, None),
    ("bioes", "N", 2, None),
    ("bioes", "NV", 1, 2),
    ("bioes", "N", 2, 3),
    ("headed", "N", 1, None),
    ("headed", "N", 2, 3),
    ("bies", "W", 1, 3),
    ("tags", "ABC", 2, None),
]
BOUNDS = np.array([0, 4, 5, 7])


class Case:
    def __init__(self, scheme, types, order, limit, scale, seed=0):
        random = np.random.default_rng(seed)
        self.tags, self.limit = TagSet(scheme, tuple(types)), limit
        limits = limit and np.full(len(self.tags), limit)
        self.topology = Topology(self.tags.grammar, order, limits)
        weights = random.normal(0, scale, self.topology.transition_count).astype(np.float32)
        self.transitions = Transitions(self.topology, weights)
        self.scores = random.normal(0, scale, (BOUNDS[-1], self.topology.width)).astype(np.float32)
        close_ends(self.topology, self.scores, BOUNDS)

    def taggings(self, length):
        for tags in itertools.product(range(len(self.tags)), repeat=length):
            if re.fullmatch(
                LEGAL[self.tags.scheme], "".join(f"{self.tags.names[t]} " for t in tags)
            ):
                chunks = self.tags.decode(np.array(tags))
                if not self.limit or (chunks[:, 1] - chunks[:, 0] <= self.limit).all():
                    yield np.array(tags, np.int32)

    def sequences(self):
        """For each: its tokens, and every tagging with its path and score."""
        for start, stop in itertools.pairwise(BOUNDS):
            rows = []
            for tags in self.taggings(stop - start):
                path = spell(self.topology, tags, np.array([0, len(tags)]))
                score = self.scores[np.arange(start, stop), path.states].sum(dtype=float)
                score += self.transitions.edge_weights[path.edges[1:]].sum(dtype=float)
                rows.append((tags, path, score))
            yield slice(start, stop), rows


@pytest.fixture(params=[(*shape, scale) for shape in SHAPES for scale in (1.5, 60)], ids=str)
def case(request):
    """At a scale of 60, float32 underflows."""
    return Case(*request.param)


def log_sum(rows):
    return np.logaddexp.reduce([score for *_, score in rows])


def test_partition_marginals_and_edge_counts(case):
    importance = np.array([1.0, 0.5, 3.0])
    marginals, counts = np.zeros(case.scores.shape), np.zeros(len(case.topology.edge_source))
    for weight, (tokens, rows) in zip(importance, case.sequences(), strict=True):
        total = log_sum(rows)
        for _, path, score in rows:
            marginals[tokens][np.arange(len(path.states)), path.states] += weight * np.exp(
                score - total
            )
            np.add.at(counts, path.edges[1:], weight * np.exp(score - total))
    log_z = [log_sum(rows) for _, rows in case.sequences()]
    result = expectations(case.transitions, case.scores, BOUNDS, importance)
    np.testing.assert_allclose(result.log_z, log_z, rtol=1e-6, atol=1e-5)
    np.testing.assert_allclose(result.marginals, marginals, atol=2e-4)
    np.testing.assert_allclose(result.edge_counts, counts, atol=2e-4)
    np.testing.assert_allclose(
        log_messages(case.transitions, case.scores, BOUNDS).log_z, log_z, atol=1e-4
    )


def test_best_path(case):
    found = best_paths(case.transitions, case.scores.copy(), BOUNDS)
    paths = spell(case.topology, case.topology.state_tag[found], BOUNDS)
    totals = path_scores(case.transitions, case.scores, BOUNDS, paths)
    for total, (tokens, rows) in zip(totals, case.sequences(), strict=True):
        _, path, score = max(rows, key=lambda row: row[2])
        assert found[tokens].tolist() == path.states.tolist()
        assert total == pytest.approx(score)


@pytest.mark.parametrize("n", [1, 4, 2000])
@pytest.mark.parametrize("beam", [0.0, 3.0, np.inf])
def test_n_best(case, n, beam):
    for tokens, rows in case.sequences():
        paths, totals = n_best_paths(case.transitions, case.scores[tokens], n, beam)
        ranked = sorted(rows, key=lambda row: -row[2])[:n]
        expected = [row for row in ranked if row[2] >= ranked[0][2] - beam]
        assert paths.tolist() == [path.states.tolist() for _, path, _ in expected]
        np.testing.assert_allclose(totals, [score for *_, score in expected], atol=1e-4)


@pytest.mark.parametrize(("n", "beam"), [(1, np.inf), (4, np.inf), (2000, np.inf), (2000, 3.0)])
def test_n_best_outlines_sum_over_heads(case, n, beam):
    for tokens, rows in case.sequences():
        groups = {}
        for row in rows:
            groups.setdefault(case.tags.decode(row[0]).tobytes(), []).append(row)
        ranked = sorted(groups.values(), key=log_sum, reverse=True)[:n]
        ranked = [group for group in ranked if log_sum(group) >= log_sum(ranked[0]) - beam]
        paths, totals = n_best_outlines(case.transitions, case.scores[tokens], n, beam)
        best = [max(group, key=lambda row: row[2])[1].states.tolist() for group in ranked]
        assert paths.tolist() == best
        np.testing.assert_allclose(totals, list(map(log_sum, ranked)), atol=1e-4)


def test_a_chunking_with_heads_has_exactly_one_tagging():
    case = Case("headed", "NV", 1, None, 1)
    assert len(TagSet("headed", ("NP",))) == 8
    spelled = set()
    for tags in case.taggings(4):
        spell(case.topology, tags, np.array([0, 4]))
        chunks = case.tags.decode(tags)
        heads = case.tags.heads(tags, chunks)
        assert ((chunks[:, 0] <= heads) & (heads < chunks[:, 1])).all()
        assert case.tags.encode(chunks, 4, np.isin(range(4), heads)).tolist() == tags.tolist()
        spelled.add((chunks.tobytes(), heads.tobytes()))
    ways = [1]  # a token is outside, or ends a chunk of k tokens with 2 types and k heads
    for _ in range(4):
        ways.append(ways[-1] + sum(2 * k * ways[-k] for k in range(1, len(ways) + 1)))
    assert len(spelled) == ways[4]


def test_a_chunk_with_no_marked_head_is_headed_by_its_last_token():
    tags, chunks = TagSet("headed", ("NP",)), np.array([[0, 3, 0], [4, 7, 0]])
    spelled = tags.encode(chunks, 8, np.isin(range(8), [3, 5, 6]))
    assert [tags.tags[tag][0] for tag in spelled] == ["B", "I", "EH", "O", "B", "IH", "E", "O"]


def test_chunk_probabilities_count_both_boundaries(case):
    for tokens, rows in case.sequences():
        total, expected = log_sum(rows), {}
        for tags, _, score in rows:
            for chunk in map(
                tuple, case.tags.decode(tags) + np.array([tokens.start, tokens.start, 0])
            ):
                expected[chunk] = expected.get(chunk, 0) + np.exp(score - total)
        for chunk, probability in expected.items():
            chunks = np.array([chunk])
            tags = case.tags.encode(chunks, BOUNDS[-1])
            found = segment_probabilities(case.transitions, case.scores, BOUNDS, tags, chunks)
            assert found[0] == pytest.approx(probability, abs=1e-4)


def test_illegal_sequences_have_no_path():
    tags = TagSet("bio", ("NP",))
    topology = Topology(tags.grammar, 2)
    assert (len(topology.states), topology.transition_count) == (8, 21)
    for names in ["I-NP"], ["O", "I-NP"]:
        numbers = np.array([tags.names.index(name) for name in names], np.int32)
        with pytest.raises(ValueError, match="no path"):
            spell(topology, numbers, np.array([0, len(names)]))


def test_a_long_sequence_stays_finite_and_exact():
    case, bounds = Case("bio", "N", 2, None, 3), np.array([0, 100_000])
    scores = np.random.default_rng(1).normal(20, 3, (bounds[-1], 8)).astype(np.float32)
    close_ends(case.topology, scores, bounds)
    assert not forward(case.transitions, scores, bounds).unsafe.any()
    result = expectations(case.transitions, scores, bounds)
    assert result.log_z[0] == pytest.approx(
        log_messages(case.transitions, scores, bounds).log_z[0], abs=0.1
    )
    np.testing.assert_allclose(result.marginals.sum(axis=1), 1, atol=2e-3)
    assert result.edge_counts.sum() == pytest.approx(bounds[-1] - 1, rel=1e-3)
    found = best_paths(case.transitions, scores.copy(), bounds)
    assert (found != n_best_paths(case.transitions, scores, 1)[0][0]).mean() < 1e-4
