"""The weights of whole segments, in a semi-Markov model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats, Hashes, Ints
from spacy_crfchunk.crf.model.structure import Structure
from spacy_crfchunk.crf.model.weights import WeightMatrix
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.index import PredicateIndex


@dataclass(frozen=True, eq=False)
class OddsTable:
    """log((times a chunk + 1) / (times not a chunk + 1)) by key; 0 for a key that it lacks."""

    keys: Hashes
    log_odds: Floats

    @cached_property
    def _lookup(self) -> tuple[PredicateIndex, Floats]:
        return PredicateIndex(self.keys), np.append(np.float32(0), self.log_odds)

    def values(self, structure: Structure, batch: Batch, tokens: slice) -> Floats:
        """[candidates, odds templates]."""
        index, by_row = self._lookup
        return by_row[index.rows(structure.odds_keys, batch, tokens)]


@dataclass(frozen=True, eq=False)
class SegmentWeights:
    indicators: WeightMatrix  # a column for each type
    odds: OddsTable
    odds_weights: Floats  # [odds templates, types]

    def scores(self, structure: Structure, batch: Batch, tokens: slice) -> Floats:
        rows: Ints = self.indicators.index.rows(structure.segment_keys, batch, tokens)
        scores = self.indicators.scores(rows)
        add_odds(scores, self.odds.values(structure, batch, tokens), self.odds_weights)
        return scores


def add_odds(scores: Floats, values: Floats, weights: Floats) -> None:
    # Not a matrix product: BLAS would start threads of its own, and sum in an order of its own.
    for template, by_type in enumerate(weights):
        scores[:, : len(by_type)] += values[:, template, None] * by_type
