"""Sort a system's errors into kinds, such as `NP _ NP` found as one `NP`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from spacy_crfchunk.corpus import Chunk
from spacy_crfchunk.evaluation.alignment import Aligned
from spacy_crfchunk.evaluation.scores import judged

OUTSIDE = "_"


class Mistake(NamedTuple):
    """A kind of error, how often it was made, and its commonest example."""

    times: int
    gold: str  # the types in a stretch of text, with OUTSIDE for words in no chunk
    predicted: str
    gold_example: str
    predicted_example: str


def commonest_mistakes(
    texts: Iterable[Aligned], words: Iterable[Sequence[str]], count: int
) -> list[Mistake]:
    """`words` holds each text's `visible_words`."""
    examples: defaultdict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    for text, its_words in zip(texts, words, strict=True):
        gold = judged(text.gold, text.token_starts, text.unknown)
        predicted = judged(text.predicted, text.token_starts, text.unknown)
        for wrong in _overlapping(gold ^ predicted):
            start, end = wrong[0].start, max(chunk.end for chunk in wrong)
            ours = _tiled([chunk for chunk in wrong if chunk in gold], start, end)
            theirs = _tiled([chunk for chunk in wrong if chunk in predicted], start, end)
            example = _bracketed(ours, its_words), _bracketed(theirs, its_words)
            examples[_shape(ours), _shape(theirs)][example] += 1
    mistakes = [
        Mistake(seen.total(), *kind, *seen.most_common(1)[0][0]) for kind, seen in examples.items()
    ]
    return sorted(mistakes, key=lambda mistake: -mistake.times)[:count]


def _overlapping(chunks: Iterable[Chunk]) -> Iterator[list[Chunk]]:
    """Chains of chunks that overlap. Each is one error, however many chunks it spoils."""
    chain: list[Chunk] = []
    end = 0
    for chunk in sorted(chunks):
        if chain and chunk.start >= end:
            yield chain
            chain = []
        chain.append(chunk)
        end = max(end, chunk.end)
    if chain:
        yield chain


def _tiled(chunks: Sequence[Chunk], start: int, end: int) -> list[Chunk]:
    """The chunks, and the gaps that they leave between `start` and `end`."""
    tiles = []
    for chunk in chunks:
        tiles += [Chunk(start, chunk.start, OUTSIDE), chunk]
        start = chunk.end
    return [tile for tile in [*tiles, Chunk(start, end, OUTSIDE)] if tile.start < tile.end]


def _shape(tiles: Sequence[Chunk]) -> str:
    return " ".join(tile.label for tile in tiles)


def _bracketed(tiles: Sequence[Chunk], words: Sequence[str]) -> str:
    characters, word_ends = "".join(words), set(accumulate(map(len, words)))
    parts = []
    for start, end, label in tiles:
        text = "".join(characters[i] + " " * (i + 1 in word_ends) for i in range(start, end))
        parts.append(text.rstrip() if label == OUTSIDE else f"[{text.rstrip()}]")
    return " ".join(parts)
