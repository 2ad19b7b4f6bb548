"""The log odds that a string is a chunk (Andrew 2006, section 2.4).

A training sentence sees odds counted without it. Otherwise every gold chunk would look
familiar, and the model would trust the feature far more than new text allows.
"""

import math

import numpy as np

from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.semimarkov.segment_weights import OddsTable
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.kernels.arrays import Flags, Floats, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.linear.predicates.counting import KeyCounter
from spacy_crfchunk.linear.predicates.keys import keys_in_pieces

# Nearly every long string occurs once, and not as a chunk. One that was never a chunk counts as
# unseen until it has occurred this often, which keeps the table to a small part of them.
_OCCURRENCES_TO_MATTER = 3


def gold_candidates(dataset: Dataset, max_length: int) -> Ints:
    """[chunks]: each one's number among the candidates, which go by last token, then length."""
    start, stop, _ = dataset.chunks.T
    return (stop - 1) * max_length + stop - start - 1


def count_odds(structure: Structure, dataset: Dataset) -> tuple[OddsTable, Floats]:
    """The table for new text, and leave-one-out values [candidates, templates] for `dataset`."""
    make_keys, batch = structure.candidates.odds_keys, dataset.batch
    limit, counter = make_keys.max_length, KeyCounter()
    pieces = keys_in_pieces(make_keys, batch, slice(0, len(batch)))
    numbers = np.concatenate([counter.add(keys) for keys in pieces])
    numbers[~make_keys.fits(batch)] = 0
    is_chunk = np.zeros(len(numbers), np.uint8)
    is_chunk[gold_candidates(dataset, limit)] = 1
    counted = np.ones((len(batch), limit), np.bool_)
    for token in dataset.hints:
        for distance in range(min(limit, len(batch) - token)):
            counted[token + distance, distance:] = False

    counts = np.zeros((counter.size, 2), np.int32)
    values, log_odds = np.empty(numbers.shape, np.float32), np.empty(counter.size, np.float32)
    bounds = batch.bounds * limit
    _leave_one_out(numbers, is_chunk, counted.reshape(-1), bounds, counts, values, log_odds)
    kept = np.flatnonzero(log_odds)
    return OddsTable(counter.keys[kept], log_odds[kept]), values


@helper
def _log_odds(counts: Ints, number: int) -> float:
    not_chunk, chunk = counts[number, 0], counts[number, 1]
    if number == 0 or (chunk == 0 and not_chunk < _OCCURRENCES_TO_MATTER):
        return 0.0
    return math.log((chunk + 1) / (not_chunk + 1))


@helper
def _tally(numbers: Ints, is_chunk: Ints, counted: Flags, change: int, counts: Ints) -> None:
    for candidate in range(len(numbers)):
        if counted[candidate]:
            for k in range(numbers.shape[1]):
                counts[numbers[candidate, k], is_chunk[candidate]] += change


@kernel
def _leave_one_out(
    numbers: Ints,
    is_chunk: Ints,
    counted: Flags,
    bounds: Ints,
    counts: Ints,
    values: Floats,
    log_odds: Floats,
) -> None:
    _tally(numbers, is_chunk, counted, 1, counts)
    for i in range(len(bounds) - 1):
        start, stop = bounds[i], bounds[i + 1]
        _tally(numbers[start:stop], is_chunk[start:stop], counted[start:stop], -1, counts)
        for candidate in range(start, stop):
            for k in range(numbers.shape[1]):
                values[candidate, k] = _log_odds(counts, numbers[candidate, k])
        _tally(numbers[start:stop], is_chunk[start:stop], counted[start:stop], 1, counts)
    for number in range(len(counts)):
        log_odds[number] = _log_odds(counts, number)
