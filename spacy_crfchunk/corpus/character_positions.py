"""Characters that carry their place in a word, as in Weibo's corpus: 北0 京1 for 北京."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence

# The character may be a digit too, so "10" is a 1 at place 0. An emoji may have several parts.
_PLACED = re.compile(r"(.[^0-9]*)([0-9]{1,3})", re.S)
_NEARLY_ALL = 0.9
_SAMPLE_SENTENCES = 200

Pair = tuple[Sentence, Sentence]


def without_positions(sentences: Iterator[Sentence], context: Context) -> Iterator[Sentence]:
    """One file's sentences, with bare characters as their tokens if those carry their places.

    They are not joined, since a chunk may start or end inside a word. For a segmenter the words
    become the chunks, as in a file whose labels mark them.
    """
    sample = list(islice(sentences, _SAMPLE_SENTENCES))
    first = _first_position(sample, context)
    for sentence in chain(sample, sentences):
        if first is not None:
            sentence, starts = _bare(sentence, first, context)
            if context.options.learns("words"):
                extents = pairwise([*starts, len(sentence.words)])
                sentence.chunks = [Chunk(start, end, NOUN_PHRASE) for start, end in extents]
                sentence.partial = None
        yield sentence


def pairs_without_positions(pairs: Iterator[Pair], context: Context) -> Iterator[Pair]:
    """The same for gold and predicted sentences, whose labels all stay as they are."""
    sample = list(islice(pairs, _SAMPLE_SENTENCES))
    first = _first_position([gold for gold, _ in sample], context)
    for gold, predicted in chain(sample, pairs):
        if first is not None:
            gold, _ = _bare(gold, first, context)
            predicted = replace(predicted, words=gold.words, spaces=gold.spaces)
        yield gold, predicted


def _first_position(sample: Sequence[Sentence], context: Context) -> int | None:
    """The number of a word's first character, 0 or 1, if the sample's tokens carry numbers."""
    tokens = [token for sentence in sample for token in sentence.words if token]
    placed = [(match[1], int(match[2])) for match in map(_PLACED.fullmatch, tokens) if match]
    # Without letters of a script that needs segmenting, these are names such as x0 and x1.
    if not any(text.isalpha() and text >= "\u0e00" for text, _ in placed):
        return None
    first = min(place for _, place in placed)
    places = [first - 1, *(place for _, place in placed)]
    in_order = sum(place in (first, before + 1) for before, place in pairwise(places))
    singles = sum(len(text) == 1 for text, _ in placed)
    if first > 1 or in_order < _NEARLY_ALL * len(tokens) or singles <= len(tokens) / 2:
        return None
    context.guess("characters that carry their place in a word")
    return first


def _bare(sentence: Sentence, first: int, context: Context) -> tuple[Sentence, list[int]]:
    """The sentence without its numbers, and the tokens that start a word."""
    characters, starts = list(sentence.words), [0]
    for i, token in enumerate(sentence.words):
        if match := _PLACED.fullmatch(token):
            characters[i] = match[1]
        elif token:
            fault = "character without its place in a word"
            context.repair(sentence.line, fault, excerpt(token), "read as a word")
        if i and (not match or int(match[2]) == first):
            starts.append(i)
    spaces = [False] * len(characters)
    for i in starts[1:]:  # only two Latin words have a space between them
        seam = characters[i - 1][-1:] + characters[i][:1]
        spaces[i - 1] = seam.isascii() and seam.isalpha()
    return replace(sentence, words=characters, spaces=spaces), starts
