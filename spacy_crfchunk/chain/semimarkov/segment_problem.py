"""Train a semi-Markov model: a CRF with weights for whole segments too (Andrew 2006)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.semimarkov.odds import count_odds, gold_candidates
from spacy_crfchunk.chain.semimarkov.segment_weights import OddsTable, SegmentWeights, add_odds
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.parameters import Inputs, Parameters, Sums
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.errors import SettingsError, warn
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.kernels.threads import Workers
from spacy_crfchunk.linear.emissions import ActiveRows, unpaired
from spacy_crfchunk.linear.predicate_counts import PredicateCounter, Predicates
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.keys import keys_in_pieces
from spacy_crfchunk.settings import OPTIMIZERS, Settings


@dataclass(frozen=True, eq=False)
class SegmentInputs(Inputs):
    """Also describes the *candidates*: the `max_length` segments that end at each token."""

    max_length: int
    segment_rows: ActiveRows  # of each candidate
    odds: Floats  # [candidates, odds templates]

    def __getitem__(self, tokens: slice) -> "SegmentInputs":
        part = slice(tokens.start * self.max_length, tokens.stop * self.max_length)
        segments = self.segment_rows[part], self.odds[part]
        return SegmentInputs(self.rows[tokens], None, self.max_length, *segments)

    def squared(self) -> "SegmentInputs":
        """With the log odds squared."""
        return replace(self, odds=np.square(self.odds))


class SegmentParameters(Parameters):
    """Adds a matrix for the segments' predicates, and weights [odds templates, types]."""

    def __init__(
        self, structure: Structure, tokens: Predicates, segments: Predicates, odds: OddsTable
    ) -> None:
        shape = len(structure.candidates.odds_keys.templates), len(structure.tags.types)
        super().__init__(structure, [tokens, segments], others=shape[0] * shape[1])
        self._segments, self._odds = self.matrices[1], odds
        self._odds_weights = np.zeros(shape, np.float32)

    def encode(self, batch: Batch, odds: Floats | None = None) -> SegmentInputs:
        """The training set has `odds` of its own. Other text reads them from the table."""
        if odds is None:
            odds = self._odds.values(self.structure, batch, slice(0, len(batch)))
        make_keys = self.structure.candidates.keys
        rows = self._segments.find(make_keys, batch, (len(odds), len(make_keys.templates)))
        return SegmentInputs(super().encode(batch).rows, None, make_keys.max_length, rows, odds)

    def load(self, weights: Floats, workers: Workers) -> Transitions:
        self._odds_weights = self._by_type(weights)
        return super().load(weights, workers)

    def scores(self, inputs: Inputs) -> Floats:
        assert isinstance(inputs, SegmentInputs)
        by_segment = self._segments.scores(inputs.segment_rows)
        add_odds(by_segment, inputs.odds, self._odds_weights)
        return self.structure.candidates.states.combine(super().scores(inputs), by_segment)

    def separate(self, by_state: Floats) -> Sequence[Floats]:
        return self.structure.candidates.states.separate(by_state)

    def add(self, sums: Sums, inputs: Inputs, parts: Sequence[Floats], by_edge: np.ndarray) -> None:
        assert isinstance(inputs, SegmentInputs)
        super().add(sums, inputs, parts, by_edge)
        self._segments.add(inputs.segment_rows, parts[1], sums.tables[1], sums.vector)
        for by_type, values in zip(self._by_type(sums.vector), inputs.odds.T, strict=True):
            by_type += np.einsum("c,ck->k", values, parts[1])[: len(by_type)]

    def occurrences(self, inputs: Inputs) -> Floats:
        assert isinstance(inputs, SegmentInputs)
        counts = super().occurrences(inputs)
        counts[self._segments.span] = self._segments.occurrences(inputs.segment_rows)
        self._by_type(counts)[:] = np.square(inputs.odds).sum(axis=0)[:, None]
        return counts

    def export(self, weights: Floats) -> Model:
        matrix, odds_weights = self._segments.export(weights), self._by_type(weights).copy()
        segments = SegmentWeights(matrix, self._odds, odds_weights)
        return replace(super().export(weights), segments=segments)

    def _by_type(self, vector: Floats) -> Floats:
        return vector[self.other_span].reshape(self._odds_weights.shape)


class SegmentProblem(Problem):
    """A dataset made ready for training a semi-Markov model."""

    @classmethod
    def adapt(
        cls, structure: Structure, dataset: Dataset, settings: Settings, base: Model | None
    ) -> tuple[Structure, Dataset]:
        if base:
            raise SettingsError(
                "A semicrf model cannot be continued, as its log odds count one whole corpus. "
                "Train it anew on the old and the new data together."
            )
        dataset, limits = _limit_lengths(dataset, settings.max_length)
        return replace(structure, max_lengths=limits), dataset

    def _token_bytes(self) -> int:
        segments, odds = self.structure.candidates.keys, self.structure.candidates.odds_keys
        cells = len(segments.templates) + 10 * len(odds.templates)  # with the table that counts
        return super()._token_bytes() + 4 * cells * segments.max_length

    def _encode(
        self, predicates: Predicates, dataset: Dataset, settings: Settings, base: Model | None
    ) -> tuple[Parameters, Inputs]:
        table, odds = count_odds(self.structure, dataset)
        segments = _index_segments(self.structure, dataset, settings)
        parameters = SegmentParameters(self.structure, predicates, segments, table)
        return parameters, parameters.encode(dataset.batch, odds)


def _index_segments(structure: Structure, dataset: Dataset, settings: Settings) -> Predicates:
    """The predicates of gold segments. Those of all candidates would be too many."""
    make_keys, type_count = structure.candidates.keys, len(structure.tags.types)
    column_sets = np.eye(type_count, dtype=np.bool_) | (settings.support == "complete")
    scopes = np.ones((len(make_keys.templates), type_count), np.bool_)
    counter, start = PredicateCounter(column_sets, scopes, settings.min_count), 0
    candidates = gold_candidates(dataset, make_keys.max_length)
    for keys in keys_in_pieces(make_keys, dataset.batch, slice(0, len(dataset.batch))):
        chunks = slice(*np.searchsorted(candidates, [start, start + keys.shape[1]]))
        counter.add(keys.take(candidates[chunks] - start, axis=1), dataset.chunks[chunks, 2])
        start += keys.shape[1]
    return counter.predicates(
        unpaired(type_count), None, table=OPTIMIZERS[settings.optimizer].sweeps
    )


def _limit_lengths(dataset: Dataset, max_length: int) -> tuple[Dataset, list[int]]:
    """Each type's limit is twice its longest chunk, which keeps the short types cheap."""
    lengths = dataset.chunks[:, 1] - dataset.chunks[:, 0]
    longest = np.ones(len(dataset.types), np.int64)
    np.maximum.at(longest, dataset.chunks[:, 2], lengths)
    if dataset.hints:  # a chunk may be longer than any that is certain
        longest[:] = max_length
    too_long = lengths > max_length
    if too_long.any():
        warn(
            f"{too_long.sum():,} of {len(lengths):,} gold chunks are longer than max_length "
            f"({max_length}); the longest has {lengths.max()} tokens. Their tokens are trained "
            "as unknown, and such chunks cannot be found. Raise --max-length to find them."
        )
        dataset = dataset.forgetting(too_long)
    return dataset, np.minimum(2 * longest, max_length).tolist()
