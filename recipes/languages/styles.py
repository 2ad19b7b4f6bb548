"""Rewrite labelled sentences as the kinds of text that people paste, in any language."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from recipes.english import styles
from recipes.english.passages import Passage
from recipes.english.prose import excerpt, inserted, without
from recipes.languages.tokenizers import Tokenizer
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.pretrained.languages import LANGUAGES


def unpunctuated(sentences: Sequence[Sentence], _: Random) -> Passage:
    """A line each with no final mark, as titles, queries and messages are."""
    return Passage.of([_unstopped(sentence) for sentence in sentences], "\n")


def phrases(sentences: Sequence[Sentence], random: Random) -> Passage:
    """The sentences' noun chunks alone: a line each, or parted by commas."""
    items = [
        excerpt(sentence, start, end)
        for sentence in sentences
        for start, end, _ in sentence.chunks or ()
        if {"NOUN", "PROPN"} & set((sentence.pos or ())[start:end])
    ]
    if random.random() < 0.3:
        return Passage.of(items or sentences, ", ")
    if bullet := random.choice(["", "", "", "-", "*", "•", "{}."]):
        items = [inserted(item, 0, bullet.format(n)) for n, item in enumerate(items, 1)]
    return Passage.of(items or sentences, "\n")


def unspaced_paragraph(sentences: Sequence[Sentence], _: Random) -> Passage:
    """Chinese and Japanese put no space between sentences."""
    return Passage.of(sentences, "")


def wrapped_anywhere(sentences: Sequence[Sentence], random: Random) -> Passage:
    """Nor do they need a space at which to break a line."""
    width = random.randint(15, 40)
    spaced = [
        replace(s, spaces=[i % width == width - 1 for i in range(len(s.words))]) for s in sentences
    ]
    passage = Passage.of(spaced, "")
    return passage._replace(text=passage.text.replace(" ", "\n"))


# Each style's share of the training passages.
_SPACED_MIX: dict[styles.Style, float] = {
    styles.paragraph: 0.66,
    styles.hard_wrapped: 0.05,
    styles.lower_case: 0.10,
    unpunctuated: 0.05,
    styles.listed: 0.02,
    phrases: 0.04,
    styles.markdown: 0.03,
    styles.headlines: 0.02,
    styles.with_addresses: 0.02,
    styles.upper_case: 0.01,
}
_UNSPACED_MIX: dict[styles.Style, float] = {
    unspaced_paragraph: 0.8,
    wrapped_anywhere: 0.08,
    unpunctuated: 0.06,
    phrases: 0.04,
    styles.markdown: 0.02,
}


def restyled(
    code: str, sentences: Sequence[Sentence], tokenizer: Tokenizer, seed: int
) -> list[Sentence]:
    """Every sentence once, in order, in passages of mixed styles on the tokenizer's tokens."""
    mix = _SPACED_MIX if LANGUAGES[code].spaced else _UNSPACED_MIX
    return [on_tokens(code, passage, tokenizer) for passage in styles.mixed(sentences, seed, mix)]


def on_tokens(code: str, passage: Passage, tokenizer: Tokenizer) -> Sentence:
    """A split head passes to its stem, which comes first, but in Chinese and Japanese last."""
    doc = tokenizer(passage.text)
    sentence = passage.on_tokens(doc)
    if not LANGUAGES[code].spaced:
        heads = [
            max((i for i in range(start, end) if sentence.words[i].isalnum()), default=end - 1)
            for start, end, _ in sentence.chunks or ()
        ]
    else:
        stems = [word._replace(end=word.start + 1) for word in passage.words if word.is_head]
        heads = passage._replace(words=stems).on_tokens(doc).heads or []
    return replace(sentence, heads=heads)


def _unstopped(sentence: Sentence) -> Sentence:
    *others, last = sentence.words
    return without(sentence, [False] * len(others) + [last in ".!?。！？।؟"])
