"""A sentence's annotation as one label a token in each of the teacher's outputs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from recipes.languages.conventions import FEATURES
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.teaching.targets import gold_labels

WORD_STARTS = "starts"  # the output for characters, whose labels are these two:
STARTS, CONTINUES = "starts", "continues"
NO_FEATURE = "_"


class Example(NamedTuple):
    """Tokens, and their labels in some of the outputs. None stands for one that is not known."""

    sentence: Sentence
    labels: dict[str, Sequence[str | None]]


def annotated(sentence: Sentence, features: Collection[str]) -> Example:
    """`features` are those that its treebank marks. Of the others it says nothing."""
    labels: dict[str, Sequence[str | None]] = {
        output: gold_labels(sentence, output) for output in ("chunks", "heads", "pos", "relations")
    }
    morphs = list(map(parse_morph, sentence.morphs or ()))
    for feature in features:
        labels[feature] = [morph.get(feature, NO_FEATURE) for morph in morphs]
    return Example(sentence, labels)


def segmented(sentence: Sentence) -> Example:
    """The sentence's characters, labelled by whether they start a word."""
    labels = [
        CONTINUES if i else STARTS
        for word in sentence.words
        for i, character in enumerate(word)
        if not character.isspace()
    ]
    return Example(characters(sentence.text), {WORD_STARTS: labels})


def characters(text: str) -> Sentence:
    """A token for each character but the spaces, which must be single."""
    places = [i for i, character in enumerate(text) if not character.isspace()]
    return Sentence([text[i] for i in places], [text[i + 1 : i + 2].isspace() for i in places])


def parse_morph(morph: str) -> dict[str, str]:
    """Return the values in a string such as "Case=Gen|Number=Plur"."""
    return {name: value for name, _, value in (p.partition("=") for p in morph.split("|") if p)}


def marked_features(sentences: Sequence[Sentence]) -> list[str]:
    """Those of FEATURES that any word of the sentences has."""
    morphs = {morph for sentence in sentences for morph in sentence.morphs or ()}
    return sorted({name for morph in morphs for name in parse_morph(morph)} & set(FEATURES))
