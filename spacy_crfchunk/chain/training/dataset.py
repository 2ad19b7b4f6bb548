"""Sequences with their gold chunks, wholly or partly known."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.measures import f_measure
from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.kernels.arrays import Doubles, Flags, Ints, offsets_of, run_indices
from spacy_crfchunk.linear.predicates.batch import Batch

UNKNOWN = "?"

# A token's role in its chunk, as a row of `TagSet.role_sets`, and the roles that a hint allows.
_ONLY, _FIRST, _INNER, _LAST = range(4)
_ROLES = {"B": [_ONLY, _FIRST], "I": [_INNER, _LAST], "E": [_LAST], "S": [_ONLY]}


@dataclass(frozen=True, eq=False)
class Dataset:
    """What a model learns from. A token in no chunk and with no hint is outside every chunk."""

    batch: Batch
    types: tuple[str, ...]
    chunks: Ints  # [chunks, 3]: start, stop and type, sorted; only those that are certain
    # Tokens whose tag the chunks leave open: UNKNOWN, or such as "B-NP", which starts some NP.
    hints: dict[int, str] = field(default_factory=dict)
    # [sequences]: a sequence of weight 2 counts in the loss as two copies would. None means 1.
    weights: Doubles | None = None
    # [tokens]: which head their chunks. A chunk without exactly one leaves its head open.
    heads: Flags | None = None

    def __post_init__(self) -> None:
        count, weights = len(self.batch.bounds) - 1, self.weights
        if weights is not None and not (
            np.shape(weights) == (count,) and np.all(np.isfinite(weights) & np.greater(weights, 0))
        ):
            raise CorpusError(f"Give one finite weight above 0 for each of {count:,} sequences.")

    @classmethod
    def join(cls, datasets: Sequence["Dataset"]) -> "Dataset":
        """The sequences of all `datasets` in turn, which must have the same attributes.

        Types are numbered in the order in which they are first listed. Where only some datasets
        have weights or heads, the others' sequences weigh 1 and their heads are open.
        """
        types = tuple(dict.fromkeys(name for part in datasets for name in part.types))
        hints: dict[int, str] = {}
        chunks, start = [], 0
        for part in datasets:
            chunks.append(part.with_types(types).chunks + np.array([start, start, 0]))
            hints |= {start + token: hint for token, hint in part.hints.items()}
            start += len(part.batch)
        weights = heads = None
        if any(part.weights is not None for part in datasets):
            weights = np.concatenate([part.sequence_weights for part in datasets])
        if any(part.heads is not None for part in datasets):
            heads = np.concatenate([part.head_flags for part in datasets])
        batch = Batch.join([part.batch for part in datasets])
        return cls(batch, types, np.concatenate(chunks), hints, weights, heads)

    @property
    def sequence_weights(self) -> Doubles:
        """[sequences]: `weights`, or ones if there are none."""
        if self.weights is None:
            return np.ones(len(self.batch.bounds) - 1)
        return np.asarray(self.weights, np.float64)

    @property
    def head_flags(self) -> Flags:
        """[tokens]: `heads`, or no token if there are none."""
        return np.zeros(len(self.batch), np.bool_) if self.heads is None else self.heads

    @property
    def open_heads(self) -> Flags:
        """[chunks]: which have several tokens, and do not say which one is the head."""
        start, stop, _ = self.chunks.T
        heads_before = offsets_of(self.head_flags)
        return (stop - start > 1) & (heads_before[stop] - heads_before[start] != 1)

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
        """Which of the `predicted` chunks [chunks, 3] are right, and which count at all.

        A chunk that touches a token with a hint counts neither as right nor as wrong.
        """
        counts = self._hints_before[predicted[:, 1]] == self._hints_before[predicted[:, 0]]
        return counts & (self.gold_at[predicted[:, 0]] == predicted).all(axis=1), counts

    def f_score(self, predicted: Ints) -> float:
        """F, from 0 to 1, of the `predicted` chunks [chunks, 3]. Weights and heads play no part."""
        right, counts = self.judge(predicted)
        return f_measure(int(right.sum()), int(counts.sum()), len(self.chunks))

    def with_types(self, types: Sequence[str]) -> "Dataset":
        """The same chunks, numbered by a list of types that starts with `types`."""
        merged = tuple(dict.fromkeys([*types, *self.types]))
        number = {name: i for i, name in enumerate(merged)}
        chunks = self.chunks.copy()
        chunks[:, 2] = np.array([number[name] for name in self.types], np.int64)[chunks[:, 2]]
        return replace(self, types=merged, chunks=chunks)

    def forgetting(self, which: Flags) -> "Dataset":
        """The same data without the chunks flagged in `which`, whose tokens become unknown."""
        start, stop, _ = self.chunks[which].T
        hidden = dict.fromkeys(run_indices(start, stop - start).tolist(), UNKNOWN)
        return replace(self, chunks=self.chunks[~which], hints=self.hints | hidden)

    def select(self, sequences: Ints) -> "Dataset":
        """The sequences with these numbers, in this order. None may be named twice."""
        batch, tokens = self.batch.select(sequences)
        moved = np.full(len(self.batch), -1)
        moved[tokens] = np.arange(len(tokens))
        start, stop, kind = self.chunks[moved[self.chunks[:, 0]] >= 0].T
        chunks = np.column_stack([moved[start], moved[start] + stop - start, kind])
        return Dataset(
            batch,
            self.types,
            chunks[np.argsort(chunks[:, 0])],
            {int(moved[t]): hint for t, hint in self.hints.items() if moved[t] >= 0},
            None if self.weights is None else self.sequence_weights[sequences],
            None if self.heads is None else self.heads[tokens],
        )

    def gold(self, tags: TagSet) -> TagChoices:
        """The tags that each token may have. Set i is tag i alone; sets of several tags follow."""
        sets = list(np.eye(len(tags), dtype=np.bool_))
        is_open = self.open_heads & tags.has_heads
        heads = self.head_flags if tags.has_heads else None
        choices = tags.encode(self.chunks[~is_open], len(self.batch), heads)
        if is_open.any():  # each token keeps its role, and the grammar allows one head a chunk
            start, stop, kind = self.chunks[is_open].T
            number = len(sets) + np.arange(4 * len(tags.types)).reshape(4, -1)
            sets.extend(tags.role_sets.reshape(-1, len(tags)))
            choices[run_indices(start, stop - start)] = number[_INNER, kind].repeat(stop - start)
            choices[start], choices[stop - 1] = number[_FIRST, kind], number[_LAST, kind]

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
    return np.logical_or.reduce(tags.role_sets[_ROLES[prefix], tags.types.index(name)])
