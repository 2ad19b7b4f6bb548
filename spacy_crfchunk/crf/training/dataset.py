"""Sequences with their gold chunks, wholly or partly known."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Flags, Ints, offsets_of, run_indices
from spacy_crfchunk.crf.model.model import TagChoices
from spacy_crfchunk.crf.model.tags import TagSet
from spacy_crfchunk.crf.predicates.batch import Batch

UNKNOWN = "?"

# The rows of `TagSet.by_role` (only, first, inner, last) that a hint's prefix leaves open.
_ROLES = {"B": [0, 1], "I": [2, 3], "E": [3], "S": [0]}


@dataclass(frozen=True, eq=False)
class Dataset:
    """A token that is in no chunk and has no hint is outside every chunk."""

    batch: Batch
    types: tuple[str, ...]
    chunks: Ints  # [chunks, 3]: start, stop and type, sorted; only those that are certain
    # Tokens whose tag the chunks leave open: UNKNOWN, or such as "B-NP", which starts some NP.
    hints: dict[int, str] = field(default_factory=dict)

    @cached_property
    def _hints_before(self) -> Ints:
        """[tokens + 1]: how many of the tokens before each have a hint."""
        has_hint = np.zeros(len(self.batch), np.bool_)
        has_hint[list(self.hints)] = True
        return offsets_of(has_hint)

    @cached_property
    def gold_at(self) -> Ints:
        """[tokens, 3]: the chunk that starts at each token, or -1s."""
        chunks = np.full((len(self.batch), 3), -1)
        chunks[self.chunks[:, 0]] = self.chunks
        return chunks

    def judge(self, predicted: Ints) -> tuple[Flags, Flags]:
        """Which chunks are right, and which count: those on unknown labels count neither way."""
        counts = self._hints_before[predicted[:, 1]] == self._hints_before[predicted[:, 0]]
        return counts & (self.gold_at[predicted[:, 0]] == predicted).all(axis=1), counts

    def f_score(self, predicted: Ints) -> float:
        right, counts = self.judge(predicted)
        return 2 * int(right.sum()) / max(int(counts.sum()) + len(self.chunks), 1)

    def with_types(self, types: Sequence[str]) -> "Dataset":
        """The same chunks, numbered by a list of types that starts with `types`."""
        merged = tuple(dict.fromkeys([*types, *self.types]))
        number = {name: i for i, name in enumerate(merged)}
        chunks = self.chunks.copy()
        chunks[:, 2] = np.array([number[name] for name in self.types], np.int64)[chunks[:, 2]]
        return replace(self, types=merged, chunks=chunks)

    def forgetting(self, which: Flags) -> "Dataset":
        """With the tokens of some chunks made unknown."""
        start, stop, _ = self.chunks[which].T
        hidden = dict.fromkeys(run_indices(start, stop - start).tolist(), UNKNOWN)
        return replace(self, chunks=self.chunks[~which], hints=self.hints | hidden)

    def select(self, sequences: Ints) -> "Dataset":
        batch, tokens = self.batch.select(sequences)
        moved = np.full(len(self.batch), -1)
        moved[tokens] = np.arange(len(tokens))
        start, stop, kind = self.chunks[moved[self.chunks[:, 0]] >= 0].T
        chunks = np.column_stack([moved[start], moved[start] + stop - start, kind])
        hints = {int(moved[t]): hint for t, hint in self.hints.items() if moved[t] >= 0}
        return Dataset(batch, self.types, chunks[np.argsort(chunks[:, 0])], hints)

    def gold(self, tags: TagSet) -> TagChoices:
        """Set i is tag i alone, for each tag. Sets with several tags follow those."""
        choices = tags.encode(self.chunks, len(self.batch))
        sets = list(np.eye(len(tags), dtype=np.bool_))
        # BIO tags do not say that a chunk has ended, so the unknown token after one must.
        chunk_stops = set(self.chunks[:, 1].tolist()) if self.hints else set()
        numbers: dict[tuple[str, bool], int] = {}
        for token, hint in self.hints.items():
            case = hint, token in chunk_stops or self.hints.get(token - 1, "O")[0] in "ES"
            if case not in numbers:
                allowed = _tags_for(hint, tags) & ~(tags.grammar.continues & case[1])
                numbers[case] = int(allowed.argmax()) if allowed.sum() == 1 else len(sets)
                sets.append(allowed)
            choices[token] = numbers[case]
        return TagChoices(np.array(sets), choices)


def _tags_for(hint: str, tags: TagSet) -> Flags:
    if hint == UNKNOWN:
        return np.ones(len(tags), np.bool_)
    prefix, _, name = hint.partition("-")
    return np.isin(np.arange(len(tags)), tags.by_role[_ROLES[prefix], tags.types.index(name)])
