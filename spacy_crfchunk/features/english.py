"""Which parts of speech an English word can be, for models that have no tagger before them.

Saved models depend on english.txt as they do on a spelling function: it must not change.
"""

import functools
import re
from importlib import resources

LEXICON = resources.files(__package__) / "english.txt"

_GUESSES = {
    "CD": r"[-+.]?0[0.,:/]*",
    "?number": r".*0.*",
    "?address": r"@.+|.+[.@/].*\w\w.*",
    "?ing": r".+ing",
    "?ed": r".+ed",
    "?ly": r".+ly",
    "?adjective": r".+(al|ic|ous|ive|ble|ish|less|ful|an)",
    "?s": r".+[^isu]s",
    "?word": r".*\w.*",
}
_GUESS = re.compile("|".join(f"(?P<g{i}>{pattern})" for i, pattern in enumerate(_GUESSES.values())))
_GUESS_NAMES = {f"g{i}": name for i, name in enumerate(_GUESSES)}
_LONGEST_GUESSED = 40  # characters from the end of a word; it keeps the patterns' time bounded


@functools.cache
def _classes() -> dict[str, str]:
    """Each line of the lexicon is a class and then its words."""
    classes: dict[str, str] = {}
    for line in LEXICON.read_text("utf-8").splitlines():
        name, *words = line.split(" ")
        classes.update(dict.fromkeys(words, name))
    return classes


def word_class(plain: str) -> str:
    """The likeliest tag, then `|` and any common ones, then `~` and any rare: NN|VB~JJ.

    `plain` is a word as the spelling of that name gives it. Unknown words go by their form.
    """
    if known := _classes().get(plain):
        return known
    guess = _GUESS.fullmatch(plain[-_LONGEST_GUESSED:])
    return _GUESS_NAMES[str(guess.lastgroup)] if guess else "?symbol"


def common_tags(plain: str) -> str:
    return word_class(plain).partition("~")[0]


def likeliest_tag(plain: str) -> str:
    return common_tags(plain).partition("|")[0]
