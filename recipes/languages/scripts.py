"""Respell text in the other script of a language that has two."""

import functools
import re
from collections.abc import Callable

from spacy_crfchunk.pretrained.languages import LANGUAGES

_LATIN = "dž lj nj a b c č ć d đ e f g h i j k l m n o p r s š t u v z ž"
_CYRILLIC = dict(zip(_LATIN.split(), "џљњабцчћдђефгхијклмнопрсштувзж", strict=True))
_LETTER = re.compile("|".join(_CYRILLIC), re.IGNORECASE)


def other_script(code: str) -> Callable[[str], str] | None:
    """What respells a word of the language, if it has a second script."""
    respellers = {"": None, "Cyrillic": to_cyrillic, "traditional characters": to_traditional}
    return respellers[LANGUAGES[code].second_script]


@functools.cache
def to_traditional(text: str) -> str:
    """Simplified Chinese characters as traditional ones."""
    return _converter()(text)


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
