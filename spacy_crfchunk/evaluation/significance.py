"""Whether two systems differ on a test set by more than chance. Every p-value is two-sided."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spacy_crfchunk.evaluation.alignment import Aligned
from spacy_crfchunk.evaluation.scores import Scores, right_labels
from spacy_crfchunk.kernels.arrays import Doubles, Ints

CONFIDENCE = 0.95
RESAMPLES = 10_000
_RESAMPLES_AT_ONCE = 250
_MOST_EXACT_RANKS = 50


class Comparison(NamedTuple):
    """Of systems A and B. A difference is A's F less B's."""

    difference: float
    interval: tuple[float, float]
    only_a_right: int  # labelling decisions
    only_b_right: int
    mcnemar_p: float
    a_better: int  # texts, by F
    b_better: int
    wilcoxon_p: float


def compare(a: Sequence[Aligned], b: Sequence[Aligned], *, seed: int = 0) -> Comparison:
    """`a` and `b` are two systems' predictions for the same gold texts."""
    outcomes = Counter(
        pair
        for ours, theirs in zip(a, b, strict=True)
        for pair in zip(right_labels(*ours[:4]), right_labels(*theirs[:4]), strict=True)
    )
    only_a, only_b = outcomes[True, False], outcomes[False, True]
    counts = np.hstack([_f_terms(a), _f_terms(b)])
    differences = _f_difference(counts)
    return Comparison(
        float(_f_difference(counts.sum(axis=0))),
        _bootstrap_interval(counts, seed),
        only_a,
        only_b,
        mcnemar(only_a, only_b),
        int((differences > 0).sum()),
        int((differences < 0).sum()),
        wilcoxon(differences),
    )


def mcnemar(only_a: int, only_b: int) -> float:
    """The exact test: were the systems equally good, a fair coin would settle each disagreement."""
    n = only_a + only_b
    log_scale = math.lgamma(n + 1) - n * math.log(2)
    tail = math.fsum(
        math.exp(log_scale - math.lgamma(k + 1) - math.lgamma(n - k + 1))
        for k in range(min(only_a, only_b) + 1)
    )
    return min(1.0, 2 * tail)


def wilcoxon(differences: ArrayLike) -> float:
    """The signed-rank test. Zeros are dropped, and tied sizes share their mean rank.

    Exact for a few differences. For more, the sum of signed ranks is taken to be normal, with
    mean 0 and, as each sign is a fair coin's, the sum of the squared ranks for variance.
    """
    values = np.round(np.asarray(differences, float), 12)  # so that 1 - 2/3 ties with 1/3
    values = values[values != 0]
    _, group, sizes = np.unique(np.abs(values), return_inverse=True, return_counts=True)
    ranks = (2 * np.cumsum(sizes) - sizes + 1)[group]  # doubled, which makes them whole
    positive, negative = int(ranks[values > 0].sum()), int(ranks[values < 0].sum())
    if len(ranks) > _MOST_EXACT_RANKS:
        return math.erfc(
            abs(positive - negative) / math.sqrt(2 * np.square(ranks, dtype=float).sum())
        )
    chances = np.ones(1)  # of each sum of the positive ranks
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return min(1.0, 2 * float(chances[: min(positive, negative) + 1].sum()))


def _f_terms(texts: Sequence[Aligned]) -> Ints:
    """[texts, 2]: the numerator and denominator of F, which add up over texts."""
    scores = (Scores.of([text]) for text in texts)
    terms = [(2 * s.right.total(), s.gold.total() + s.predicted.total()) for s in scores]
    return np.array(terms, np.int64).reshape(-1, 2)


def _f_difference(counts: Ints) -> Doubles:
    """From [..., 4]: A's terms, then B's. To find no chunk where there is none is perfect."""
    numerators, denominators = counts[..., ::2], counts[..., 1::2]
    f = np.where(denominators, numerators / np.maximum(denominators, 1), 1.0)
    return f[..., 0] - f[..., 1]


def _bootstrap_interval(counts: Ints, seed: int) -> tuple[float, float]:
    """Percentiles of the difference over resampled texts, the same ones for both systems.

    Texts with equal counts are interchangeable, so a resample only draws how many of each kind.
    """
    kinds, sizes = np.unique(counts, axis=0, return_counts=True)
    random, shares = np.random.default_rng(seed), sizes / len(counts)
    differences = [
        _f_difference(random.multinomial(len(counts), shares, _RESAMPLES_AT_ONCE) @ kinds)
        for _ in range(RESAMPLES // _RESAMPLES_AT_ONCE)
    ]
    low, high = np.quantile(differences, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return float(low), float(high)
