"""Candidate lists as an estimator sees them: a row of features and a score for each candidate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.measures import f_measure
from spacy_crfchunk.kernels.arrays import Flags, Floats, Ints, offsets_of, run_indices
from spacy_crfchunk.papers.gao.reranker import first_best
from spacy_crfchunk.papers.gao.sparse import Rows

BASE = 0  # the feature that is the chunker's log probability


@dataclass(frozen=True, eq=False)
class Lists:
    """A ranking depends only on differences, so each row has its list's first row taken off."""

    features: Rows  # [candidates, width]
    width: int
    bounds: Ints  # [lists + 1]: into the candidates; no list is empty
    counts: Ints  # [candidates, 3]: chunks that are right, that are found, and that are gold

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.bounds)

    @cached_property
    def is_best(self) -> Flags:
        """[candidates]: has it the fewest wrong and missed chunks of its list?"""
        right, found, gold = self.counts.T
        errors = found + gold - 2 * right
        return errors == np.minimum.reduceat(errors, self.bounds[:-1]).repeat(self.sizes)

    def select(self, which: Ints) -> "Lists":
        sizes = self.sizes[which]
        rows = run_indices(self.bounds[which], sizes)
        return Lists(self.features.take(rows), self.width, offsets_of(sizes), self.counts[rows])

    def informative(self) -> "Lists":
        """The lists in which some candidate is better than another."""
        return self.select(np.flatnonzero(~np.minimum.reduceat(self.is_best, self.bounds[:-1])))

    def base_weights(self) -> Floats:
        """The weights that rank as the chunker does."""
        weights = np.zeros(self.width, np.float32)
        weights[BASE] = 1
        return weights

    def f_score(self, weights: Floats) -> float:
        return self._f_score(first_best(self.features.times(weights), self.bounds))

    def oracle_f_score(self) -> float:
        return self._f_score(first_best(self.is_best.astype(np.float64), self.bounds))

    def _f_score(self, chosen: Ints) -> float:
        return f_measure(*self.counts[chosen].sum(axis=0).tolist())
