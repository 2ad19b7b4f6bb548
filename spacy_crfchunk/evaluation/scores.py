"""Precision, recall and F over exact chunks, as conlleval counts them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacy.tokens import Span
from spacy.training import Example

from spacy_crfchunk.chain.measures import f_measure
from spacy_crfchunk.corpus import Chunk
from spacy_crfchunk.errors import warn
from spacy_crfchunk.evaluation.alignment import Aligned, align


@dataclass
class Scores:
    """Running counts of chunks by type, of token labels, and of heads."""

    gold: Counter[str] = field(default_factory=Counter)
    predicted: Counter[str] = field(default_factory=Counter)
    right: Counter[str] = field(default_factory=Counter)
    tokens: int = 0
    right_tokens: int = 0
    heads: list[bool] = field(default_factory=list)

    @classmethod
    def of(cls, texts: Iterable[Aligned]) -> "Scores":
        """Return the counts over some texts."""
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
        heads: Iterable[bool] = (),
    ) -> None:
        """Count one text. Offsets are in any unit: `token_starts` says where gold tokens begin.

        Tokens in `unknown`, by index, count neither way, nor do chunks that touch them.
        `heads` says of some rightly found chunks whether their heads are right too.
        """
        self.heads += heads
        agree = right_labels(gold, predicted, token_starts, unknown)
        self.tokens, self.right_tokens = self.tokens + len(agree), self.right_tokens + sum(agree)
        gold, predicted = (judged(chunks, token_starts, unknown) for chunks in (gold, predicted))
        self.gold.update(chunk.label for chunk in gold)
        self.predicted.update(chunk.label for chunk in predicted)
        self.right.update(chunk.label for chunk in gold if chunk in predicted)

    @property
    def f(self) -> float:
        """F over all types, from 0 to 1."""
        return f_measure(self.right.total(), self.predicted.total(), self.gold.total())

    def as_json(self) -> dict[str, Any]:
        """Return every measure, overall and by type, and head accuracy if heads were judged."""
        heads = {"head_accuracy": sum(self.heads) / len(self.heads)} if self.heads else {}
        return {
            **_measures(self.right.total(), self.predicted.total(), self.gold.total()),
            "accuracy": self.right_tokens / max(self.tokens, 1),
            **heads,
            "per_type": {
                name: _measures(self.right[name], self.predicted[name], self.gold[name])
                for name in sorted(self.gold | self.predicted)
            },
        }


def score_examples(
    examples: Iterable[Example],
    spans_key: str,
    gold_of: Callable[..., tuple[Sequence[Span], Collection[int]] | None],
    types: Collection[str] | None,
) -> dict[str, Any]:
    """Score a span group as spaCy's span categorizer reports it, under `spans_{spans_key}_f` etc.

    `gold_of` returns a reference Doc's chunks of some types and its uncertain tokens, or None.
    """
    scores, prefix = Scores(), f"spans_{spans_key}"
    for example in examples:
        reference, doc = example.reference, example.predicted
        if gold := gold_of(reference, types):
            found = doc.spans.get(spans_key, ())
            scores.add(*align(reference, gold[0], doc, found, unknown=gold[1], types=types))
    if not scores.tokens:
        warn(
            "No example has gold chunks, so the chunker has no score. spaCy's own reader "
            "drops span groups under gold_preproc and max_length: train with the reader "
            "crfchunk.Corpus.v1, and score gold tokens with `crfchunk evaluate`."
        )
        return dict.fromkeys(f"{prefix}_{name}" for name in ("p", "r", "f", "per_type"))

    def short(measures: dict[str, float]) -> dict[str, float]:
        return {name[0]: measures[name] for name in ("precision", "recall", "f")}

    result = scores.as_json()
    per_type = {name: short(measures) for name, measures in result["per_type"].items()}
    return {f"{prefix}_{k}": value for k, value in (short(result) | {"per_type": per_type}).items()}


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
        "f": f_measure(right, predicted, gold),
        "gold": gold,
        "predicted": predicted,
    }
