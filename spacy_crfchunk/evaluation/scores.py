"""Precision, recall and F over exact chunks, as conlleval counts them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacy_crfchunk.corpus import Chunk
from spacy_crfchunk.evaluation.alignment import Aligned


@dataclass
class Scores:
    gold: Counter[str] = field(default_factory=Counter)
    predicted: Counter[str] = field(default_factory=Counter)
    right: Counter[str] = field(default_factory=Counter)
    tokens: int = 0
    right_tokens: int = 0

    @classmethod
    def of(cls, texts: Iterable[Aligned]) -> "Scores":
        scores = cls()
        for text in texts:
            scores.add(*text)
        return scores

    def add(
        self,
        gold: Collection[Chunk],
        predicted: Collection[Chunk],
        token_starts: Sequence[int],
        unknown: Collection[int] = (),
    ) -> None:
        """Count one text. Offsets are in any unit: `token_starts` says where gold tokens begin.

        Tokens in `unknown`, by index, count neither way, nor do chunks that touch them.
        """
        agree = right_labels(gold, predicted, token_starts, unknown)
        self.tokens, self.right_tokens = self.tokens + len(agree), self.right_tokens + sum(agree)
        gold, predicted = (judged(chunks, token_starts, unknown) for chunks in (gold, predicted))
        self.gold.update(chunk.label for chunk in gold)
        self.predicted.update(chunk.label for chunk in predicted)
        self.right.update(chunk.label for chunk in gold if chunk in predicted)

    @property
    def f(self) -> float:
        return _measures(self.right.total(), self.predicted.total(), self.gold.total())["f"]

    def as_json(self) -> dict[str, Any]:
        return {
            **_measures(self.right.total(), self.predicted.total(), self.gold.total()),
            "accuracy": self.right_tokens / max(self.tokens, 1),
            "per_type": {
                name: _measures(self.right[name], self.predicted[name], self.gold[name])
                for name in sorted(self.gold | self.predicted)
            },
        }


def judged(
    chunks: Iterable[Chunk], token_starts: Sequence[int], unknown: Collection[int]
) -> set[Chunk]:
    """The chunks that touch no token of unknown label."""
    if not unknown:
        return set(chunks)
    return {c for c in chunks if not any(i in unknown for i in _tokens(c, token_starts))}


def right_labels(
    gold: Collection[Chunk],
    predicted: Collection[Chunk],
    token_starts: Sequence[int],
    unknown: Collection[int] = (),
) -> list[bool]:
    """For each token of known label: is its predicted IOB2 tag the gold one?"""
    tags = zip(token_tags(gold, token_starts), token_tags(predicted, token_starts), strict=True)
    return [ours == theirs for i, (ours, theirs) in enumerate(tags) if i not in unknown]


def token_tags(chunks: Collection[Chunk], token_starts: Sequence[int]) -> list[str]:
    """The IOB2 tag of each token."""
    tags = ["O"] * len(token_starts)
    for chunk in chunks:
        for i in _tokens(chunk, token_starts):
            tags[i] = f"{'B' if token_starts[i] == chunk.start else 'I'}-{chunk.label}"
    return tags


def _tokens(chunk: Chunk, token_starts: Sequence[int]) -> range:
    return range(bisect_left(token_starts, chunk.start), bisect_left(token_starts, chunk.end))


def _measures(right: int, predicted: int, gold: int) -> dict[str, float]:
    return {
        "precision": right / max(predicted, 1),
        "recall": right / max(gold, 1),
        "f": 2 * right / max(predicted + gold, 1),
        "gold": gold,
        "predicted": predicted,
    }
