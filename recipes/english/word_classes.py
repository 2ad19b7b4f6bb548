"""What the bundled models' lexicons count: a class for each token, and a dictionary's entries."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable

from recipes.english.dictionary import possible_tags
from spacy_crfchunk.corpus import Sentence

_MERGED = {
    "VBP": "VB", "NNPS": "NNP", "``": '"', "''": '"', "HYPH": "-", "JJS": "JJR", "RBS": "RBR",
    "WP$": "PRP$", "GW": "", "_SP": "",
}  # fmt: skip
_FORMS_OF_BE = {"be", "am", "is", "are", "was", "were", "been", "being", "'m", "'re", "’m", "’re"}
# A dictionary's tag counts as this share of a word's tokens, which makes it a rare one at least.
_DICTIONARY_SHARE = 0.05


def word_class(word: str, tag: str, pos: str = "") -> str:
    """A Penn tag, merged with others where that costs nothing, or split for "be" and pronouns."""
    lower = word.lower()
    if tag.startswith("NNP") and lower in _common_words():
        return ""  # "States" says little about "states"
    if lower in _FORMS_OF_BE:
        return "BE"
    if pos == "PRON" and tag == "NN":
        return "PRP"
    return _MERGED.get(tag, tag)


def with_classes(sentence: Sentence) -> Sentence:
    """With classes for tags, and with no chunks, so that it feeds the lexicon alone."""
    tags, pos = sentence.tags or [], sentence.pos or [""] * len(sentence.words)
    return Sentence(sentence.words, tags=list(map(word_class, sentence.words, tags, pos)))


def dictionary_entries(
    counted: Iterable[Sentence], class_of: Callable[[str, str], str]
) -> list[Sentence]:
    """Each word with the class of each tag that it can have, as often as the text calls for."""
    counts = Counter(word.lower() for sentence in counted for word in sentence.words)
    entries = []
    for word, name in sorted({(word, class_of(word, tag)) for word, tag in possible_tags()}):
        repeats = 1 + int(_DICTIONARY_SHARE * counts[word])
        entries.append(Sentence([word] * repeats, tags=[name] * repeats))
    return entries


@functools.cache
def _common_words() -> set[str]:
    return {word for word, _ in possible_tags()}
