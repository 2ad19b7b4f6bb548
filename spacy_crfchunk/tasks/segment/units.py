"""Cut text into the units that a word segmenter labels.

A unit is a character as a reader sees it, with its combining marks or the rest of its emoji, or
a whole run of letters and digits. No word boundary falls inside one.
"""

import sys
import unicodedata
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints


class Kind(IntEnum):
    """Saved models depend on these numbers."""

    SPACE = 1
    MARK = 2  # belongs to the character before it
    DIGIT = 3
    UPPER = 4
    LOWER = 5
    NUMERAL = 6
    HIRAGANA = 7
    KATAKANA = 8
    UNCASED = 9  # Han, Thai and the like
    PUNCTUATION = 10
    SYMBOL = 11
    FLAG_HALF = 12


# Plain numbers, which NumPy compares several times faster than members of an enum.
_SPACE, _MARK, _DIGIT, _LOWER = map(int, (Kind.SPACE, Kind.MARK, Kind.DIGIT, Kind.LOWER))

_KIND_OF_CATEGORY = {
    **dict.fromkeys(["Mn", "Mc", "Me"], Kind.MARK),
    **dict.fromkeys(["Pc", "Pd", "Ps", "Pe", "Pi", "Pf", "Po"], Kind.PUNCTUATION),
    **dict.fromkeys(["Lo", "Lm", "Cn", "Co"], Kind.UNCASED),  # most new characters are Han
    **{"Nd": Kind.DIGIT, "Lu": Kind.UPPER, "Lt": Kind.UPPER, "Ll": Kind.LOWER},
}
_KIND_OF_RANGE = (
    (0x1160, 0x11FF, Kind.MARK),  # the vowels and finals of decomposed Hangul
    (0x200C, 0x200D, Kind.MARK),  # joiners
    (0x1F3FB, 0x1F3FF, Kind.MARK),  # skin tones
    (0xE0020, 0xE007F, Kind.MARK),  # the tags that spell a region's flag
    (0x1F1E6, 0x1F1FF, Kind.FLAG_HALF),
    (0x1F000, 0x1FAFF, Kind.SYMBOL),  # emoji, even those newer than this Python
    (0x3041, 0x3096, Kind.HIRAGANA),
    (0x30A1, 0x30FF, Kind.KATAKANA),
)
_NUMERALS = "〇零一二两兩三四五六七八九十百千万萬亿億"
_VARIANTS = {
    "(": "[{〔【〖〈《",
    ")": "]}〕】〗〉》",
    '"': "“”‘「」『』«»",
    "'": "’",
    "-": "‐‒–−",
    "—": "―─",
    "·": "•‧・∙",
    "…": "⋯",
    "~": "〜",
    "〇": "○",
}
_PLAIN_FORM = {variant: plain for plain, variants in _VARIANTS.items() for variant in variants}
_JOINER = 0x200D
_LONGEST_RUN = 5  # longer runs look alike
_RUN = 1 << 32  # above every code point
_PLACE_VALUE = np.uint64(0x100000001B3)  # of a mark in its unit: any large odd number

# By code point, filled as each is first met: its plain form, shifted left by 8, and its kind.
_described = np.zeros(sys.maxunicode + 1, np.uint32)


class Units(NamedTuple):
    starts: Ints  # offsets in the text
    stops: Ints
    chars: Hashes  # the plain form; of a run, its first kind and its length
    kinds: Ints
    bounds: Ints  # [sequences + 1]: a sequence is the units between two stretches of whitespace


def find_units(text: str, *, join_runs: bool, cuts: Ints | None = None) -> Units:
    """`cuts` are offsets where a unit must start or the text ends."""
    plain, kinds = _characters(text)
    is_space = kinds == _SPACE
    after_space = np.append(True, is_space)[:-1]
    attached = _attached(plain, kinds) & ~after_space
    is_edge = np.append(~attached, True)
    if join_runs:
        bases = np.flatnonzero(~attached)
        is_edge[bases[_continues_run(kinds[bases])]] = False
    if cuts is not None:
        is_edge[cuts] = True

    edges = np.flatnonzero(is_edge)
    chars = plain[edges[:-1]]
    if attached.any():
        place = np.arange(len(text)) - np.repeat(edges[:-1], np.diff(edges))
        chars = np.add.reduceat(plain * _PLACE_VALUE ** place.astype(np.uint64), edges[:-1])
    visible = ~is_space[edges[:-1]]
    starts, stops, chars = edges[:-1][visible], edges[1:][visible], chars[visible]
    kinds = kinds[starts]
    if join_runs:
        runs = _RUN * kinds.astype(np.int64) + np.minimum(stops - starts, _LONGEST_RUN)
        chars = np.where(_is_alphanumeric(kinds), runs.astype(np.uint64), chars)
    return Units(starts, stops, chars, kinds, np.flatnonzero(np.append(after_space[starts], True)))


def is_alphabetic(text: str) -> bool:
    """Is it mostly cased letters and digits? Then its words must be sought inside their runs."""
    _, kinds = _characters(text)
    return bool(2 * _is_alphanumeric(kinds).sum() > (kinds != _SPACE).sum())


def _is_alphanumeric(kinds: Ints) -> Flags:
    return (kinds >= _DIGIT) & (kinds <= _LOWER)


def _attached(plain: Hashes, kinds: Ints) -> Flags:
    """Which code points continue the character before them."""
    attached: Flags = kinds == _MARK
    if attached.any():
        attached[1:] |= (plain[:-1] == _JOINER) & (kinds[1:] == int(Kind.SYMBOL))
    if (is_half := kinds == int(Kind.FLAG_HALF)).any():
        seen = np.cumsum(is_half)
        in_a_row = seen - np.maximum.accumulate(np.where(is_half, 0, seen))
        attached |= is_half & (in_a_row % 2 == 0)
    return attached


def _continues_run(kinds: Ints) -> Flags:
    """A run that changes once between letters and digits, as 10km does, may be cut there."""
    inside, is_digit = _is_alphanumeric(kinds), kinds == _DIGIT
    continues = inside & np.append(False, inside)[:-1]
    changes = np.flatnonzero(continues[1:] & (is_digit[1:] != is_digit[:-1])) + 1
    if len(changes):
        run = np.cumsum(~continues)[changes]
        continues[changes] = np.bincount(run)[run] > 1
    return continues


def _characters(text: str) -> tuple[Hashes, Ints]:
    """The plain form and the kind of each code point."""
    codes = np.frombuffer(text.encode("utf-32-le"), "<u4")
    described = _described[codes]
    if not described.all():
        for code in np.unique(codes[described == 0]).tolist():
            plain, kind = _describe(chr(code))
            _described[code] = plain << 8 | kind
        described = _described[codes]
    return (described >> 8).astype(np.uint64), described.astype(np.uint8)


def _describe(char: str) -> tuple[int, Kind]:
    if char.isspace():
        return ord(" "), Kind.SPACE
    if "VARIATION SELECTOR" in unicodedata.name(char, ""):
        return 0, Kind.MARK  # it picks a glyph, and the character stays the same
    folded = unicodedata.normalize("NFKC", char)
    # Circled digits and the like fold to letters and digits, but are no part of a run of them.
    if len(folded) == 1 and unicodedata.category(char) not in ("No", "Nl", "So"):
        char = folded
    char = _PLAIN_FORM.get(char, char)
    kind = _KIND_OF_CATEGORY.get(unicodedata.category(char), Kind.SYMBOL)
    kind = next((kind for low, high, kind in _KIND_OF_RANGE if low <= ord(char) <= high), kind)
    plain = "0" if kind == Kind.DIGIT else char.lower()[0]
    return ord(plain), Kind.NUMERAL if char in _NUMERALS else kind
