"""Segmented text as taggers see it: a character on each row, labelled B, I, M, E or S."""

from collections.abc import Sequence
from itertools import pairwise

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.formats.segmented import unspaced
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Sentence
from spacy_crfchunk.errors import CorpusError


def chunks_are_words(sample: Sequence[Sentence], context: Context) -> bool:
    """Whether the tokens of a file's first sentences are parts of words, and its chunks the words.

    Raises a CorpusError if they are characters, and their labels mark something else.
    """
    units = [unit for sentence in sample for unit in sentence.words]
    types = {chunk.label for sentence in sample for chunk in sentence.chunks or ()}
    if not types:
        return False
    singles = sum(len(unit) <= 1 for unit in units) / len(units)
    is_covered = all(map(_covers_letters, sample))
    if singles >= 0.8:  # a number or a Latin word may be one unit
        are_words = is_covered or types == {NOUN_PHRASE}  # which is what a bare B means
    else:
        are_words = is_covered and len(types) == 1 and unspaced(units) is not None
    if are_words:
        context.guess("labels that join characters into words")
    elif singles > 0.95:
        raise CorpusError(
            f"{context.source} has a character for each token, but its labels "
            f"({', '.join(sorted(types)[:4])}) do not mark words; "
            "label each word's characters B, I or B, M, E, S"
        )
    return are_words


def join_characters(sentence: Sentence, context: Context) -> Sentence:
    """The sentence with a word for each chunk. A type, as in B-NN, becomes the word's tag."""
    if sentence.partial:
        raise context.error(sentence.line, "a character's label is unknown; label them all")
    chunks = {chunk.start: chunk for chunk in sentence.chunks or ()}
    inner = {i for start, end, _ in chunks.values() for i in range(start + 1, end)}
    starts = [i for i, unit in enumerate(sentence.words) if i not in inner]
    words = ["".join(sentence.words[a:b]) for a, b in pairwise([*starts, len(sentence.words)])]
    tags = [chunks[i].label if i in chunks else "" for i in starts]
    return Sentence(
        words,
        unspaced(words) or [False] * len(words),
        tags=None if {*tags} <= {NOUN_PHRASE, ""} else tags,
        line=sentence.line,
    )


def _covers_letters(sentence: Sentence) -> bool:
    inside = {i for start, end, _ in sentence.chunks or () for i in range(start, end)}
    return all(i in inside for i, unit in enumerate(sentence.words) if unit.isalpha())
