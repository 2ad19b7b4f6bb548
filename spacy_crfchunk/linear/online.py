"""An averaged perceptron for many classes, which finds its predicates as it learns.

A parser's predicates depend on its own decisions, so they cannot be listed beforehand. Here a
predicate gets a row of weights when it first takes part in a mistake. That also keeps the model
small, since most predicates never do.

The result is the mean of the weights over all steps (Collins, 2002). Summing them at each step
would take a pass over all of them. But an update d at step t is missing from just the t steps
before it, so after T steps

    mean = weights - (sum of t * d over all updates) / T

and only the rows that are updated need be touched.
"""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Doubles, Flags, Floats, Hashes, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import prefetch
from spacy_crfchunk.linear.emissions import unpaired
from spacy_crfchunk.linear.predicates.hashing import mix
from spacy_crfchunk.linear.predicates.index import key_mask
from spacy_crfchunk.linear.weights import WeightMatrix

_ROWS, _STEPS, _UPDATES = range(3)  # the counts of a perceptron's state
_KEY, _ROW = range(2)  # the columns of its slots
_EXAMPLES_AT_ONCE = 2048


class PerceptronState(NamedTuple):
    """A `Perceptron` as kernels read it."""

    slots: Hashes  # [a power of two, 2]: open addressing. Row 0 is for unknown keys, and stays 0.
    weights: Floats  # [rows, classes]
    lags: Doubles  # [rows, classes]: the sum of t * d
    counts: Ints
    salt: Hashes  # [1]: chooses the predicates that this step drops
    key_mask: np.uint64
    margin: float
    dropout: float


class Perceptron:
    """Learns to score classes by the sum of their weights for some hashed predicates.

    Args:
        classes: How many there are.
        margin: It also learns from a right answer that wins by no more than this.
        dropout: The share of an example's predicates that are hidden, so that the rest can do
            without them.
        seed: The start of its random numbers.
        base: Weights to start from, for the first of the classes.
    """

    def __init__(
        self,
        classes: int,
        margin: float,
        dropout: float = 0.0,
        seed: int = 0,
        base: WeightMatrix | None = None,
    ) -> None:
        self._key_bits = base.key_bits if base else 64
        self.state = PerceptronState(
            np.zeros((1, 2), np.uint64),
            np.zeros((1, classes), np.float32),
            np.zeros((1, classes)),
            np.array([1, 0, 0], np.int64),
            np.array([seed], np.uint64),
            key_mask(self._key_bits),
            float(margin),
            float(dropout),
        )
        if base:
            self.reserve(len(base.keys))
            rows = np.arange(1, len(base.keys) + 1)
            _insert(np.column_stack([base.keys, rows.astype(np.uint64)]), self.state.slots)
            self.state.weights[rows.repeat(base.sizes), base.columns] = base.values
            self.state.counts[_ROWS] += len(rows)

    @property
    def mistakes(self) -> int:
        """How many examples it has got wrong so far, or right by too little."""
        return int(self.state.counts[_UPDATES])

    def reserve(self, predicates: int) -> None:
        """Make room for so many new predicates, since a kernel cannot."""
        old, used = self.state, int(self.state.counts[_ROWS])
        if used + predicates > len(old.weights):
            rows = 1 << (used + predicates).bit_length()
            shape = rows, old.weights.shape[1]
            slots = np.zeros((2 * rows, 2), np.uint64)
            weights, lags = np.zeros(shape, np.float32), np.zeros(shape)
            weights[:used], lags[:used] = old.weights[:used], old.lags[:used]
            _insert(old.slots, slots)
            self.state = old._replace(slots=slots, weights=weights, lags=lags)

    def train(self, keys: Hashes, answers: Ints, rivals: Flags) -> None:
        """Learn from examples in order.

        Args:
            keys: [examples, templates], the predicates that hold in each.
            answers: [examples], the right classes.
            rivals: [examples, classes], the classes that the right one must beat.
        """
        scores = np.empty(rivals.shape[1], np.float32)
        for start in range(0, len(keys), _EXAMPLES_AT_ONCE):
            part = slice(start, start + _EXAMPLES_AT_ONCE)
            self.reserve(keys[part].size)
            _train(self.state, keys[part].copy(), answers[part], rivals[part], scores)

    def averaged(self, most_weights: int | None = None) -> WeightMatrix:
        """Return the mean weights over all steps, or the largest `most_weights` of them."""
        slots, weights, lags, counts = self.state[:4]
        used = counts[_ROWS]
        mean = (weights[:used] - lags[:used] / max(counts[_STEPS], 1)).astype(np.float32)
        sizes = np.abs(mean[mean != 0])
        if most_weights is not None and len(sizes) > most_weights:
            mean[np.abs(mean) <= np.partition(sizes, -most_weights - 1)[-most_weights - 1]] = 0
        keys = np.zeros(used, np.uint64)
        keys[slots[:, _ROW]] = slots[:, _KEY]
        rows, columns = np.nonzero(mean)
        return WeightMatrix(
            keys,
            np.bincount(rows, minlength=used),
            columns.astype(np.uint16),
            mean[rows, columns],
            unpaired(mean.shape[1]),
            self._key_bits,
        ).rounded(steps_per_rms=8)


@helper
def _home(key: np.uint64, slots: Hashes) -> np.int64:
    return np.int64(key >> np.uint64(32)) & (len(slots) - 1)  # every key keeps its first 32 bits


@helper
def _slot(key: np.uint64, slots: Hashes) -> np.int64:
    """The slot that has the key, or else the empty one that it would get."""
    slot = _home(key, slots)
    while slots[slot, _ROW] != 0 and slots[slot, _KEY] != key:
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@helper
def _is_dropped(state: PerceptronState, key: np.uint64) -> bool:
    """A hash of the key and the step decides, so scoring and updating drop the same keys."""
    return mix(key, state.salt[0]) >> np.uint64(40) < state.dropout * 2**24


@helper
def score(state: PerceptronState, keys: Hashes, scores: Floats) -> None:
    """Write the classes' `scores` for the predicates that have these keys."""
    for key in keys:
        prefetch(state.slots, 2 * _home(key, state.slots))
    for c in range(len(scores)):
        scores[c] = 0
    for key in keys:
        row = state.slots[_slot(key & state.key_mask, state.slots), _ROW]
        weights = state.weights[np.uint64(0) if _is_dropped(state, key) else row]
        for c in range(len(scores)):
            scores[c] += weights[c]


@helper
def update(state: PerceptronState, keys: Hashes, column: int, change: float) -> None:
    """Add `change` to the weights that these predicates have for one class."""
    for key in keys:
        if not _is_dropped(state, key):
            slot = state.slots[_slot(key & state.key_mask, state.slots)]
            if slot[_ROW] == 0:
                slot[_KEY], slot[_ROW] = key & state.key_mask, state.counts[_ROWS]
                state.counts[_ROWS] += 1
            state.weights[slot[_ROW], column] += change
            state.lags[slot[_ROW], column] += change * state.counts[_STEPS]


@helper
def finish_step(state: PerceptronState, was_updated: bool) -> None:
    """Count an example, whether or not it changed any weight."""
    state.counts[_STEPS] += 1
    state.counts[_UPDATES] += was_updated
    state.salt[0] = mix(state.salt[0], np.uint64(state.counts[_STEPS]))


@kernel
def _train(
    state: PerceptronState, keys: Hashes, answers: Ints, rivals: Flags, scores: Floats
) -> None:
    for i in range(len(keys)):
        score(state, keys[i], scores)
        right = rival = answers[i]
        scores[right] -= state.margin
        for c in range(len(scores)):
            if rivals[i, c] and c != right and scores[c] >= scores[rival]:
                rival = c
        if rival != right:
            update(state, keys[i], right, 1.0)
            update(state, keys[i], rival, -1.0)
        finish_step(state, rival != right)


@kernel
def _insert(entries: Hashes, slots: Hashes) -> None:
    for entry in entries:
        if entry[_ROW] != 0:
            slot = slots[_slot(entry[_KEY], slots)]
            slot[_KEY], slot[_ROW] = entry[_KEY], entry[_ROW]
