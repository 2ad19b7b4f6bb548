import numpy as np
import pytest

from spacy_crfchunk.corpus import Chunk
from spacy_crfchunk.evaluation.alignment import Aligned
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.evaluation.significance import compare, mcnemar, wilcoxon

stats = pytest.importorskip("scipy.stats")


def system(sizes, hits):
    """Texts of one-token chunks, of which the first few are found and nothing else."""
    golds = ([Chunk(i, i + 1, "NP") for i in range(size)] for size in sizes)
    pairs = zip(golds, hits, strict=True)
    return [Aligned(gold, gold[:hit], list(range(len(gold))), set()) for gold, hit in pairs]


@pytest.mark.parametrize(
    ("a", "b"), [(0, 1), (0, 9), (5, 5), (12, 3), (310, 402), (20_000, 20_500)]
)
def test_mcnemar_is_the_exact_binomial_test(a, b):
    assert mcnemar(a, b) == pytest.approx(stats.binomtest(a, a + b).pvalue, rel=1e-8)


@pytest.mark.parametrize("size", [1, 2, 7, 30, 50])
def test_wilcoxon_is_exact_for_few_differences(size):
    differences = np.random.default_rng(size).normal(0.3, 1, size)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert wilcoxon(differences) == pytest.approx(expected)


def test_wilcoxon_with_few_ties_counts_every_signing():
    differences = np.array([1, 1, -1, 2, 2, 3, -3, 3, 4])
    expected = stats.wilcoxon(differences, method=stats.PermutationMethod()).pvalue
    assert wilcoxon([*differences, 0, 0]) == pytest.approx(expected)


@pytest.mark.parametrize("size", [80, 2000])
def test_wilcoxon_with_many_ties_and_zeros(size):
    differences = np.random.default_rng(size).integers(-9, 11, size)
    expected = stats.wilcoxon(differences, method="approx").pvalue
    assert wilcoxon(differences) == pytest.approx(expected)


def test_wilcoxon_ties_what_only_rounding_separates():
    assert wilcoxon([1 - 2 / 3, -1 / 3, 0.5] * 20) == wilcoxon([1, -1, 2] * 20)


def test_the_bootstrap_is_paired_and_agrees_with_scipy():
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 9, 300)
    hits_a = rng.binomial(sizes, 0.7)
    hits_b = rng.binomial(hits_a, 0.95)
    a, b = system(sizes, hits_a), system(sizes, hits_b)

    def difference(*columns, axis):
        gold, ours, theirs = (column.sum(axis) for column in columns)
        return 2 * ours / (gold + ours) - 2 * theirs / (gold + theirs)

    data = sizes, hits_a, hits_b
    expected = stats.bootstrap(data, difference, paired=True, method="percentile", random_state=rng)
    result = compare(a, b)
    assert result.interval == pytest.approx(expected.confidence_interval, abs=5e-4)
    assert result.difference == pytest.approx(Scores.of(a).f - Scores.of(b).f)
    assert (result.only_a_right, result.only_b_right) == ((hits_a - hits_b).sum(), 0)
    assert (result.a_better, result.b_better) == ((hits_a > hits_b).sum(), 0)
    assert compare(a, b) == result != compare(a, b, seed=1)


def test_a_system_does_not_differ_from_itself():
    a = system([3, 0, 2], [1, 0, 2])
    assert compare(a, a) == (0, (0, 0), 0, 0, 1, 0, 0, 1)
