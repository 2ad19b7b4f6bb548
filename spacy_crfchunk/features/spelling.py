"""Functions of a string that templates may use: `suffix3[0]`, or `tag.prefix2[0]`.

Saved models depend on what these return. Add a function rather than change one.
"""

import functools
import re
import unicodedata
from collections.abc import Callable

from spacy_crfchunk.features import english
from spacy_crfchunk.features.lexicon import Lexicon

Spelling = Callable[[str], str]

_AFFIX = re.compile(r"(prefix|suffix)([1-9])")
_LONG_RUN = re.compile(r"(.)\1{4,}", re.DOTALL)
_RUN = re.compile(r"(.)\1+", re.DOTALL)
_DIGIT = re.compile(r"\d")
_TYPOGRAPHY = str.maketrans("“”„«»‘’´`—–−[]{}", '"""""\'\'\'\'---()()')
_PENN_ESCAPES = {"``": '"', "''": '"', "--": "-", "-lrb-": "(", "-rrb-": ")"}


def _character_class(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x"
    return "d" if character.isdigit() else character


def _classes(text: str) -> str:
    return "".join(map(_character_class, text))


@functools.lru_cache(maxsize=1)  # several spellings of one word begin with this
def plain(text: str) -> str:
    """Lower case, with one digit and one style of quote, dash and bracket."""
    text = text.lower()
    text = _PENN_ESCAPES.get(text, text).translate(_TYPOGRAPHY)
    return _DIGIT.sub("0", unicodedata.normalize("NFKC", text))


_SPELLINGS: dict[str, Spelling] = {
    "lower": str.lower,
    "plain": plain,
    "shape": lambda text: _LONG_RUN.sub(r"\1\1\1\1", _classes(text)),  # McDonald's: XxXxxxx'x
    "short_shape": lambda text: _RUN.sub(r"\1", _classes(text)),  # XxXx'x
    "all_caps": lambda text: str(text.isupper()),
    "has_hyphen": lambda text: str("-" in text),
    "has_digit": lambda text: str(bool(_DIGIT.search(text))),
    "capital_with_dot": lambda text: str(text[:1].isupper() and "." in text),
    "initial": lambda text: _classes(text[:1]) if text[:1].isalnum() else "",
    "en_tag": lambda text: english.likeliest_tag(plain(text)),  # runs: VBZ
    "en_tags": lambda text: english.common_tags(plain(text)),  # VBZ|NNS
    "en_class": lambda text: english.word_class(plain(text)),
}


# What each of these keeps of the class that the model's own lexicon gives a word.
LEXICON_SPELLINGS: dict[str, Spelling] = {
    "lex_tag": lambda name: name.partition("~")[0].partition("|")[0],  # NOUN
    "lex_tags": lambda name: name.partition("~")[0],  # NOUN|VERB
    "lex_class": lambda name: name,  # NOUN|VERB~ADJ
}


def spelling(name: str, lexicon: Lexicon | None = None) -> Spelling | None:
    """The function of that name, if there is one. With no `lexicon`, every word is unknown."""
    if shorten := LEXICON_SPELLINGS.get(name):
        word_class = (lexicon or Lexicon()).word_class
        return lambda text: shorten(word_class(plain(text)))
    if affix := _AFFIX.fullmatch(name):
        size = int(affix[2])
        part = slice(size) if affix[1] == "prefix" else slice(-size, None)
        return lambda text: text[part].lower()
    return _SPELLINGS.get(name)
