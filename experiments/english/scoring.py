"""Score chunks by their characters, on text as it was written and rewritten."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np
from spacy.tokens import Span

from recipes.english import styles
from recipes.english.passages import Passage
from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.evaluation.scores import Scores

_PARAGRAPH = 5  # sentences
STYLES = {
    "paragraphs": styles.paragraph,
    "paragraphs, hard-wrapped": styles.hard_wrapped,
    "paragraphs, lower case": styles.lower_case,
    "chat": styles.chat,
}
_BINS = (0.0, 0.5, 0.7, 0.9, 0.97, 1.0)
_THRESHOLDS = (0.0, 0.5, 0.7, 0.9, 0.97)


class Result(NamedTuple):
    scores: Scores
    probabilities: np.ndarray  # of each predicted chunk
    is_right: np.ndarray

    def percent(self, measure: str = "f", label: str | None = None) -> str:
        measures = self.scores.as_json()
        return f"{100 * (measures['per_type'][label] if label else measures)[measure]:.1f}"


def score(
    passages: Sequence[Passage], found: Sequence[Sequence[Span]], types: Sequence[str]
) -> Result:
    """A chunk is right if it has the type and the very characters of a gold one."""
    scores, is_right = Scores(), []
    for passage, spans in zip(passages, found, strict=True):
        gold = {chunk for chunk in passage.chunks if chunk.label in types}
        predicted = [Chunk(span.start_char, span.end_char, span.label_) for span in spans]
        scores.add(gold, predicted, token_starts=[])
        is_right += [chunk in gold for chunk in predicted]
    return Result(scores, np.zeros(0), np.array(is_right))


def one_by_one(sentences: Sequence[Sentence]) -> list[Passage]:
    return [Passage.of([sentence]) for sentence in sentences]


def in_style(sentences: Sequence[Sentence], style: styles.Style) -> list[Passage]:
    random, starts = Random(0), range(0, len(sentences), _PARAGRAPH)
    return [style(sentences[start : start + _PARAGRAPH], random) for start in starts]


def reliability(results: Sequence[Result]) -> Iterator[list[str]]:
    for low, high in pairwise(_BINS):
        row = [f"{low:g} to {high:g}"]
        for _, probabilities, is_right in results:
            inside = (low < probabilities) & (np.minimum(probabilities, 1) <= high)
            claimed, observed = probabilities[inside].mean(), is_right[inside].mean()
            row.append(f"{claimed:.3f} / {observed:.3f} ({inside.sum():,})")
        yield row


def by_threshold(results: Sequence[Result]) -> Iterator[list[str]]:
    for threshold in _THRESHOLDS:
        row = [f"{threshold:g}"]
        for scores, probabilities, is_right in results:
            kept = is_right[probabilities >= threshold]
            row.append(f"{100 * kept.mean():.1f} / {100 * kept.sum() / scores.gold.total():.1f}")
        yield row
