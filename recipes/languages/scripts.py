"""Respell text in the other script of a language that has two."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.pretrained.languages import LANGUAGES

_LATIN = "dž lj nj a b c č ć d đ e f g h i j k l m n o p r s š t u v z ž"
_CYRILLIC = dict(zip(_LATIN.split(), "џљњабцчћдђефгхијклмнопрсштувзж", strict=True))
_LETTER = re.compile("|".join(_CYRILLIC), re.IGNORECASE)


def other_script(code: str) -> Callable[[str], str] | None:
    """What respells a word of the language, if it has a second script."""
    respellers = {"": None, "Cyrillic": to_cyrillic, "traditional characters": to_traditional}
    return respellers[LANGUAGES[code].second_script]


def in_each_script(code: str, sentences: Sequence[Sentence]) -> list[Sequence[Sentence]]:
    """The sentences as they are and, if the language has a second script, respelled in that."""
    if (respell := other_script(code)) is None:
        return [sentences]
    respelled = [
        replace(s, words=[*map(respell, s.words)], lemmas=s.lemmas and [*map(respell, s.lemmas)])
        for s in sentences
    ]
    return [sentences, respelled]


@functools.cache
def to_traditional(text: str) -> str:
    """Simplified Chinese characters as traditional ones."""
    return _converter()(text)


@functools.cache
def to_cyrillic(text: str) -> str:
    """Serbian's Latin letters as Cyrillic ones."""

    def respell(match: re.Match[str]) -> str:
        letter = _CYRILLIC.get(match[0].lower(), match[0])
        return letter.upper() if match[0][0].isupper() else letter

    return _LETTER.sub(respell, text)


@functools.cache
def _converter() -> Callable[[str], str]:
    import opencc

    return opencc.OpenCC("s2t").convert
