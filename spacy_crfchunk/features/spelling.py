"""Functions of a string that templates may use: `suffix3[0]`, or `tag.prefix2[0]`.

Saved models depend on what these return. Add a function rather than change one.
"""

import functools
import re
import unicodedata
from collections.abc import Callable
from operator import itemgetter

from spacy_crfchunk.features import english
from spacy_crfchunk.features.lexicon import Lexicon

Step = Callable[[str], str]
# A spelling is some steps, taken in order. Spellings that start alike share that work.
Spelling = tuple[Step, ...]

_LONG_RUN = re.compile(r"(.)\1{4,}", re.DOTALL)
_RUN = re.compile(r"(.)\1+", re.DOTALL)
_DIGIT = re.compile(r"\d")
_ROLE_FEATURE = re.compile(r"(?:Case|VerbForm)=[^|]+|Voice=Pass|PronType=[^|]*Rel")
_AGREEMENT_FEATURE = re.compile(r"(?:Gender|Number)=[^|]+")
_TYPOGRAPHY = str.maketrans("“”„«»‘’´`—–−[]{}", '"""""\'\'\'\'---()()')
_PENN_ESCAPES = {"``": '"', "''": '"', "--": "-", "-lrb-": "(", "-rrb-": ")"}
# A text that `plain` changes, other than by case and normal form, has one of these characters.
_VARIES = re.compile(rf"[-'\d{re.escape(''.join(map(chr, _TYPOGRAPHY)))}]")


class _CharacterClasses(dict[int, str]):
    """Fills itself for `str.translate`: X for a capital, x for another letter, d for a digit."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        if character.isalpha():
            return self.setdefault(code, "X" if character.isupper() else "x")
        return self.setdefault(code, "d" if character.isdigit() else character)


def plain(text: str) -> str:
    """Lower case, with one digit and one style of quote, dash and bracket."""
    text = text.lower()
    if (text.isalpha() or not _VARIES.search(text)) and unicodedata.is_normalized("NFKC", text):
        return text
    text = _PENN_ESCAPES.get(text, text).translate(_TYPOGRAPHY)
    return _DIGIT.sub("0", unicodedata.normalize("NFKC", text))


def _classes(text: str) -> str:
    is_small_letters = text.isalpha() and (text + "a").islower()  # so in scripts with no case too
    return "x" * len(text) if is_small_letters else text.translate(_CHARACTER_CLASSES)


_CHARACTER_CLASSES = _CharacterClasses()
_remembered = functools.lru_cache(maxsize=4096)  # for steps that see few distinct strings

_SPELLINGS: dict[str, Spelling] = {
    "lower": (str.lower,),
    "plain": (plain,),
    **{f"prefix{size}": (itemgetter(slice(size)), str.lower) for size in range(1, 10)},
    **{f"suffix{size}": (itemgetter(slice(-size, None)), str.lower) for size in range(1, 10)},
    # McDonald's has the shape XxXxxxx'x, and the short shape XxXx'x.
    "shape": (_classes, _remembered(lambda classes: _LONG_RUN.sub(r"\1\1\1\1", classes))),
    "short_shape": (_classes, _remembered(lambda classes: _RUN.sub(r"\1", classes))),
    "all_caps": (lambda text: str(text.isupper()),),
    "has_hyphen": (lambda text: str("-" in text),),
    "has_digit": (lambda text: str(bool(_DIGIT.search(text))),),
    "capital_with_dot": (lambda text: str(text[:1].isupper() and "." in text),),
    "initial": (_classes, _remembered(lambda classes: classes[:1] * classes[:1].isalnum())),
    # For `morph`: what says a word's role in its clause, and what must agree with its neighbours.
    "role_features": (lambda morph: " ".join(_ROLE_FEATURE.findall(morph)),),
    "agreement_features": (lambda morph: " ".join(_AGREEMENT_FEATURE.findall(morph)),),
    "en_tag": (plain, english.likeliest_tag),  # runs: VBZ
    "en_tags": (plain, english.common_tags),  # VBZ|NNS
    "en_class": (plain, english.word_class),
}

# What each of these keeps of the class that the model's own lexicon gives a word.
LEXICON_SPELLINGS: dict[str, Spelling] = {
    "lex_tag": (_remembered(lambda name: name.partition("~")[0].partition("|")[0]),),  # NOUN
    "lex_tags": (_remembered(lambda name: name.partition("~")[0]),),  # NOUN|VERB
    "lex_class": (),  # NOUN|VERB~ADJ
}


def spelling(name: str, lexicon: Lexicon | None = None) -> Spelling:
    """The spelling of that name, or () if there is none. With no `lexicon`, no word is known."""
    if name in LEXICON_SPELLINGS:
        return plain, (lexicon or Lexicon()).word_class, *LEXICON_SPELLINGS[name]
    return _SPELLINGS.get(name, ())


def spelled(text: str, steps: Spelling) -> str:
    """Apply a spelling to the text."""
    return functools.reduce(lambda result, step: step(result), steps, text)
