"""A model's own table of word classes, which templates read as lex_tag, lex_tags and lex_class.

A class is written as in the English lexicon: the likeliest tag, then `|` before each other common
one, then `~` before each rare one, as in NOUN|VERB~ADJ. A guessed class ends in `~?`.
"""

import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from spacy_crfchunk.linear.container import Damaged, require

GUESSED = "~?"
LONGEST_SUFFIX = 5

_TABLES = ("lexicon.words", "lexicon.suffixes")
_LARGEST_TABLE = 1 << 28  # bytes of text


@dataclass(frozen=True, eq=False)
class Lexicon:
    """The classes of known words, and of suffixes for all other words.

    Keys are what `lexicon_key` gives, and hold no tab or line feed.
    """

    words: Mapping[str, str] = field(default_factory=dict)
    suffixes: Mapping[str, str] = field(default_factory=dict)

    def word_class(self, plain: str) -> str:
        """The class of a word in its `plain` spelling, or else that of its longest known suffix."""
        key = lexicon_key(plain)
        if known := self.words.get(key):
            return known
        suffix, suffixes = key[-LONGEST_SUFFIX:], self.suffixes
        while suffix and suffix not in suffixes:
            suffix = suffix[1:]
        return suffixes.get(suffix, "") + GUESSED

    def as_tables(self) -> dict[str, np.ndarray]:
        """Arrays for a model's `tables`: compressed lines, each a class and then its keys."""
        return dict(zip(_TABLES, map(_pack, (self.words, self.suffixes)), strict=True))

    @classmethod
    def from_tables(cls, tables: Mapping[str, np.ndarray]) -> "Lexicon | None":
        """The lexicon in a model's `tables`, if there is one. Raises `Damaged`."""
        if tables.keys().isdisjoint(_TABLES):
            return None
        require(tables.keys() >= set(_TABLES), "it lacks a part of its lexicon")
        return cls(*(_unpack(tables[name]) for name in _TABLES))


def lexicon_key(plain: str) -> str:
    """Fold what word lists fold beyond case: ß, the final sigma, and the dot left by Turkish İ."""
    return plain.casefold().replace("\u0307", "")


def _pack(classes: Mapping[str, str]) -> np.ndarray:
    members = defaultdict(list)
    for key in sorted(classes):
        members[classes[key]].append(key)
    text = "\n".join("\t".join([name, *members[name]]) for name in sorted(members))
    return np.frombuffer(zlib.compress(text.encode(), 9), np.uint8)


def _unpack(table: np.ndarray) -> dict[str, str]:
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(table.tobytes(), _LARGEST_TABLE).decode()
    except (zlib.error, UnicodeError):
        raise Damaged("its lexicon cannot be read") from None
    require(inflater.eof, "its lexicon is cut short")
    classes: dict[str, str] = {}
    for line in text.split("\n"):
        name, *keys = line.split("\t")
        classes.update(dict.fromkeys(keys, name))
    return classes
