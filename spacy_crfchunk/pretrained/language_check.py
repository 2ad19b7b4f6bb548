"""Tell when a text is in another language than a model's, from its commonest words."""

import functools
import math
import re
import unicodedata
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from spacy_crfchunk.pretrained.languages import LANGUAGES

COMMON_WORDS = Path(__file__).with_name("common_words.txt")
"""Each line is a language's code and then its commonest words, the most frequent first."""
WORDS_LISTED = 300

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"  # kana, Han and Hangul go by characters
_MARKS = "\u0900-\u0963"  # Devanagari's vowel signs, which `\w` leaves out
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W\d_{_UNSPACED}]|[{_MARKS}])+")
_CODE = re.compile(r"\S*(?:[/\\@=_]|[a-z]\.[a-z])\S*")  # addresses, paths and identifiers
_SAMPLE = 2000  # characters
_MARGIN, _RATIO = 7.0, 1.4  # how far a rival's score must exceed the expected language's
_LEAST_LETTERS = 12
_LEAST_IN_SCRIPT = 0.1


class Mismatch(NamedTuple):
    """A text is in another language. `likely` is its code, or None if it has no bundled model."""

    likely: str | None


def check_language(text: str, lang: str) -> Mismatch | None:
    """Return a Mismatch if the start of the text is clearly not in the language `lang`.

    By Zipf's law a word's frequency is inverse to its rank. So each distinct word adds the
    logarithm of (twice the list's length / its rank) to every language that lists it. Text with too
    few common words passes unless its script is wrong, and so does any text if `lang` is unlisted.
    """
    weights, scripts = _tables()
    if lang not in scripts:
        return None
    tokens = _CODE.sub(" ", text[:_SAMPLE]).split()
    words = split_words(" ".join(t for t in tokens if not t.istitle()))  # names show no language
    scores: dict[str, float] = defaultdict(float)
    for word in dict.fromkeys(words):
        for code, weight in weights.get(word, {}).items():
            scores[code] += weight
    best = max(scores, key=scores.__getitem__, default=lang)
    if scores[best] >= _RATIO * scores[lang] + _MARGIN:
        return Mismatch(best if best in LANGUAGES else None)
    letters = Counter(map(_script, "".join(words)))
    if letters.total() < _LEAST_LETTERS:
        return None
    if sum(letters[script] for script in scripts[lang]) >= _LEAST_IN_SCRIPT * letters.total():
        return None
    script = letters.most_common(1)[0][0]
    writers = [code for code in LANGUAGES if script in scripts.get(code, ())]
    return Mismatch(max(writers, key=scores.__getitem__, default=None))


def split_words(text: str) -> list[str]:
    """The words of a text as the lists spell them."""
    return _WORD.findall(unicodedata.normalize("NFC", text).casefold())


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


@functools.cache
def _tables() -> tuple[dict[str, dict[str, float]], dict[str, set[str]]]:
    """Each word's weight in each language, and the scripts in which each language is written."""
    weights: dict[str, dict[str, float]] = defaultdict(dict)
    scripts: dict[str, set[str]] = defaultdict(set)
    for line in COMMON_WORDS.read_text("utf-8").splitlines():
        code, *words = line.split(" ")
        for rank, word in enumerate(words, 1):
            weights[word][code] = math.log(2 * WORDS_LISTED / rank)
        initials = Counter(_script(word[0]) for word in words)
        scripts[code].update(name for name, n in initials.items() if n > len(words) / 20)
    return weights, dict(scripts)
