"""The weights of whole segments, in a semi-Markov model."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.kernels.arrays import Floats, Hashes
from spacy_crfchunk.linear.container import Arrays, take_array
from spacy_crfchunk.linear.emissions import unpaired
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.index import PredicateIndex
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.linear.weights import WeightMatrix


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
        return by_row[index.rows(structure.candidates.odds_keys, batch, tokens)]


@dataclass(frozen=True, eq=False)
class SegmentWeights:
    """What a whole segment of each type scores (Andrew 2006)."""

    indicators: WeightMatrix  # a column for each type
    odds: OddsTable
    odds_weights: Floats  # [odds templates, types]

    def state_scores(
        self, structure: Structure, batch: Batch, tokens: slice, label_scores: Floats
    ) -> Floats:
        """[tokens, width]: each state's label score, plus that of any segment that ends in it."""
        rows = self.indicators.index.rows(structure.candidates.keys, batch, tokens)
        scores = self.indicators.scores(rows)
        add_odds(scores, self.odds.values(structure, batch, tokens), self.odds_weights)
        return structure.candidates.states.combine(label_scores, scores)

    def terms(
        self, structure: Structure, batch: Batch, chunk: tuple[int, int, int]
    ) -> Iterator[tuple[Template, float]]:
        """What each template gives one chunk of start, stop and type."""
        (start, stop, kind), (_, keys, odds_keys) = chunk, structure.candidates
        last, candidate = slice(stop - 1, stop), stop - start - 1
        rows = self.indicators.index.rows(keys, batch, last)[candidate]
        for template, row in zip(keys.templates, rows, strict=True):
            yield template, self.indicators.weight(row, np.array([kind]))
        odds = self.odds.values(structure, batch, last)[candidate]
        yield from zip(odds_keys.templates, odds * self.odds_weights[:, kind], strict=True)

    def arrays(self) -> Arrays:
        """Return the arrays that save these weights."""
        return self.indicators.arrays("segments") | {
            "odds.keys": self.odds.keys,
            "odds.values": self.odds.log_odds,
            "odds.weights": self.odds_weights,
        }

    @classmethod
    def read(cls, arrays: Arrays, structure: Structure) -> "SegmentWeights":
        """Take what `arrays` saved out of a file's arrays, and check it."""
        keys, types = take_array(arrays, "odds.keys", np.uint64), len(structure.tags.types)
        odds_shape = len(structure.candidates.odds_keys.templates), types
        return cls(
            WeightMatrix.read(arrays, "segments", types, unpaired(types)),
            OddsTable(keys, take_array(arrays, "odds.values", np.float32, keys.shape)),
            take_array(arrays, "odds.weights", np.float32, odds_shape),
        )


def add_odds(scores: Floats, values: Floats, weights: Floats) -> None:
    """Add `values` [candidates, templates] times `weights` [templates, types] to `scores`."""
    # Not a matrix product: BLAS would start threads of its own, and sum in an order of its own.
    for template, by_type in enumerate(weights):
        scores[:, : len(by_type)] += values[:, template, None] * by_type
