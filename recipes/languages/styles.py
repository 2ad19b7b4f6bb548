"""Rewrite labelled sentences as the kinds of text that people paste, in any language."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from recipes.english import styles
from recipes.english.passages import Passage
from recipes.english.prose import excerpt, inserted, without
from recipes.languages.tokenizers import Tokenizer, tokenizers
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.pretrained.languages import LANGUAGES

_FINAL_MARK = re.compile(r"[.!?…。！？।؟۔։]\W*$")
_PASSAGE = 6  # sentences


def unpunctuated(sentences: Sequence[Sentence], _: Random) -> Passage:
    """A line each with no final mark, as titles, queries and messages are."""
    return Passage.of([_unstopped(sentence) for sentence in sentences], "\n")


def phrases(sentences: Sequence[Sentence], random: Random) -> Passage:
    """The sentences' noun chunks alone, often with no article: a line each, or parted by commas."""
    items, is_bare = [], random.random() < 0.6
    for sentence in sentences:
        pos = sentence.pos or []
        for start, end, _ in sentence.chunks or ():
            if {"NOUN", "PROPN"} & set(pos[start:end]):
                items.append(excerpt(sentence, start + (is_bare and pos[start] == "DET"), end))
    if random.random() < 0.4:
        return Passage.of(items or sentences, "\n\n")  # so each is a text of its own
    if random.random() < 0.3:
        return Passage.of(items or sentences, ", ")
    if bullet := random.choice(["", "", "", "-", "*", "•", "{}."]):
        items = [inserted(item, 0, bullet.format(n)) for n, item in enumerate(items, 1)]
    return Passage.of(items or sentences, "\n")


def marked_inside(sentences: Sequence[Sentence], random: Random) -> Passage:
    """Some nouns have a mark before their ending, as in "Lehrer:innen" and "étudiant·es"."""

    def marked(word: str, pos: str) -> str:
        if pos != "NOUN" or len(word) < 7 or not word.isalpha() or random.random() > 0.6:
            return word
        cut = random.randint(4, len(word) - 2)
        return word[:cut] + random.choice("::*/_·") + word[cut:]

    return Passage.of(
        [replace(s, words=list(map(marked, s.words, s.pos or ()))) for s in sentences]
    )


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
    styles.paragraph: 0.63,
    marked_inside: 0.03,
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


def running_text(code: str, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """Passages of several sentences on the pipeline's tokens, with the start of each.

    A sentence with no final mark ends its line, since a senter that learned to split where nothing
    is written would cut many sentences in two. Only Thai, which has no such marks, must do so.
    """
    random, tokenizer = Random(0), next(iter(tokenizers(code).values()))
    has_marks = 2 * sum(bool(_FINAL_MARK.search(s.text)) for s in sentences) > len(sentences)
    for first in range(0, len(sentences), _PASSAGE):
        text, starts, style = "", [], random.random()
        for sentence in sentences[first : first + _PASSAGE]:
            line = sentence.text if style > 0.08 else _unstopped(sentence).text  # a list
            if has_marks and not _FINAL_MARK.search(line):
                line += "\n"
            elif line[-1] not in "。！？」" or style < 0.15:
                line += "\n" if style < 0.15 else " "
            starts.append(len(text))
            text += line.lower() if 0.25 < style < 0.32 else line
        if 0.15 < style < 0.25:  # wrapped lines
            text = re.sub(rf"(.{{{random.randint(40, 90)},}}?) ", "\\1\n", text)
        doc = tokenizer(text.rstrip())
        words, spaces = [t.text for t in doc], [bool(t.whitespace_) for t in doc]
        yield Sentence(words, spaces, sent_starts=[t.i for t in doc if t.idx in starts])


def on_tokens(code: str, passage: Passage, tokenizer: Tokenizer) -> Sentence:
    """A split head passes to its stem, which comes first, but in Chinese and Japanese last."""
    doc = tokenizer(passage.text)
    sentence = passage.on_tokens(doc)
    if "characters" in LANGUAGES[code].tokenizers:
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
