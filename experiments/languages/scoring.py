"""Score a pipeline's noun chunks from raw text, by exact character spans."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import NamedTuple

from spacy.tokens import Doc

from recipes.english.passages import Passage
from recipes.english.styles import Style
from spacy_crfchunk.corpus import Sentence


class Accuracy(NamedTuple):
    """Percentages. `heads` is over the chunks of several words that were found exactly."""

    precision: float
    recall: float
    f: float
    heads: float


def score(pipe: Callable[[Iterable[str]], Iterable[Doc]], passages: Sequence[Passage]) -> Accuracy:
    """Compare `doc.noun_chunks` and their roots with the passages' chunks."""
    right = found = gold = right_heads = judged_heads = 0
    for passage, doc in zip(passages, pipe(passage.text for passage in passages), strict=True):
        wanted = {(start, end) for start, end, _ in passage.chunks}
        heads = [(word.start, word.end) for word in passage.words if word.is_head]
        gold += len(wanted)
        for chunk in doc.noun_chunks:
            found += 1
            if (extent := (chunk.start_char, chunk.end_char)) in wanted:
                right += 1
                if extent not in heads:
                    start, end = chunk.root.idx, chunk.root.idx + len(chunk.root)
                    right_heads += any(a < end and start < b for a, b in heads)
                    judged_heads += 1
    shares = (right, found), (right, gold), (2 * right, found + gold), (right_heads, judged_heads)
    return Accuracy(*(100 * part / max(whole, 1) for part, whole in shares))


def singly(sentences: Sequence[Sentence]) -> list[Passage]:
    """A passage for each sentence."""
    return [Passage.of([sentence]) for sentence in sentences]


def in_style(style: Style, sentences: Sequence[Sentence], size: int = 5) -> list[Passage]:
    """A passage for each run of so many sentences."""
    random = Random(0)
    return [style(sentences[i : i + size], random) for i in range(0, len(sentences), size)]
