"""Sequences of tokens as one matrix of attribute values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints, offsets_of, run_indices


@dataclass(eq=False)
class Batch:
    """What a model reads of some sequences of tokens. Its length is the number of tokens."""

    values: Hashes  # [attributes, tokens], in the order of `attributes_of(templates)`
    bounds: Ints  # int64 [sequences + 1]; no sequence is empty

    def __len__(self) -> int:
        return self.values.shape[1]

    @cached_property
    def before(self) -> Ints:
        """[tokens]: how many tokens of its sequence come before each."""
        return np.arange(len(self)) - np.repeat(self.bounds[:-1], np.diff(self.bounds))

    def within_sequence(self, chunks: Ints) -> Flags:
        """Which (start, stop) hold at least one token, and all of them in one sequence."""
        start, stop = chunks[:, 0], chunks[:, 1]
        sequence = self.bounds.searchsorted(start, side="right")
        return (start < stop) & (sequence == self.bounds.searchsorted(stop))

    def select(self, sequences: Ints) -> tuple["Batch", Ints]:
        """Some sequences as a batch, which may be this one, and the positions of their tokens."""
        if len(sequences) == 1 and len(self.bounds) == 2:  # a whole book may be one: spare a copy
            return self, np.arange(len(self))
        sizes = self.bounds[sequences + 1] - self.bounds[sequences]
        tokens = run_indices(self.bounds[sequences], sizes)
        return Batch(self.values.take(tokens, axis=1), offsets_of(sizes)), tokens

    @classmethod
    def join(cls, batches: Sequence["Batch"]) -> "Batch":
        """The sequences of several batches with the same attributes, one after another."""
        sizes = np.concatenate([np.diff(batch.bounds) for batch in batches])
        return cls(np.concatenate([batch.values for batch in batches], axis=1), offsets_of(sizes))


def blocks(bounds: Ints, size: int) -> Iterator[tuple[slice, Ints]]:
    """Runs of whole sequences, about `size` tokens each: their tokens, and bounds from 0."""
    first = 0
    while first < len(bounds) - 1:
        stop = min(int(bounds.searchsorted(bounds[first] + size)), len(bounds) - 1)
        yield slice(int(bounds[first]), int(bounds[stop])), bounds[first : stop + 1] - bounds[first]
        first = stop
