"""Brackets, quotes and Markdown in a sequence of tokens, and what they mean for its chunks.

`read_marks` studies the text, which is slow. `word_traits` and `may_break_marks` tell, a word at
a time, where it could find anything against a chunking, so that most text is never studied.
"""

import functools
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.features.colour_codes import ESCAPE, blanked
from spacy_crfchunk.kernels.jit import helper

DEEPEST = 3  # a chunk may hold pairs within pairs to this depth
_PLUS_ONE = bytes([*range(1, 256), 0])  # with this table, `translate` adds one to each byte

# Any quote may close any other of its family, since languages differ: “a”, „a“, ”a”, «a», »a«.
_FAMILIES = '"“”„‟〝〞〟＂', "'‘’‚‛", "«»", "‹›", "`"
_QUOTES = {mark: family[0] for family in _FAMILIES for mark in family}
_APOSTROPHE = "'"  # the name of that family
_EMOTICON = re.compile(r"[:;=][-^']?[()\[\]]+|[()][-^']?[:;=]")
_PUNCTUATION = re.compile(r"[^a-z ,.\w\s]")  # the commonest characters are named for speed

_ADDRESS = re.compile(
    r"""
    \]\( (?: [^()\n] | \([^()\n]*\) ){0,2000} \) | \]\(\S*     # the tail of a link
    | !(?=\[)                                                  # the head of an image
    | <? [A-Za-z]{1,10}:// (?: [^\s()\[\]<>"'`“”»（），。] | \([^\s()]*\) )* >?
    """,
    re.VERBOSE,
)
_MARKUP = re.compile(
    r"""
    `{3,}\S*                                                   # a fence
    | (?P<code> `[^`\n]+` )                                    # where nothing is markup
    | ^[ \t]* (?: (?:\#{1,6}|[-+]|[-=]{3,}) (?!\S) | >+ )    # headings, bullets, quotes, rules
    | (?<!\S) \[[^\[\]\n]*\] (?P<reference> \[[^\[\]\n]*\] )
    | (?<![A-Za-z0-9])\* | \*(?![A-Za-z0-9]) | (?<!\w)_+ | _{1,3}(?!\w) | ~~ | \|
    """,
    re.VERBOSE | re.MULTILINE,
)
# Every match of that holds a match of this, which is much quicker to look for.
_SIGN_OF_MARKUP = re.compile(r"[-`#>*_~|\]+=](?<![^ \t\n=-]-)")
# Box drawing, blocks, shapes, dingbats and emoji, which decorate a text and name nothing in it.
_PICTURES = re.compile("[\u2500-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff]")
# A line that ends within a word. "pre-" before "and post-war" is a whole word.
_BROKEN_WORD = re.compile(r"(?<=[^\W\d_])-[ \t]*\r?\n\s*(?!(?:and|or)\s)(?=[^\W\d_])")

# A word's traits, as bits. These may break a mark wherever it is, or if a chunk holds it.
_ANYWHERE, _IN_CHUNK, _DASHES = 1, 2, 4
# These are about its start, and may break one if it touches a word with the matching end:
# a word or closer then an opener, a closer then a word, or a part of :// or ``` then another.
_STARTS_OPEN, _STARTS_WORD, _STARTS_RUN = 8, 16, 32
_BEFORE_OPEN, _ENDS_CLOSED, _BEFORE_RUN = 64, 128, 256
_STARTS, _END_TO_START = 8 | 16 | 32, 3  # a mask, and a shift
HAS_ESCAPE = 512  # it may hold a colour code


class Marks(NamedTuple):
    """What a sequence's marks demand of each token. Only pairs that span tokens count.

    Each field has a byte for each token. On a sentence, NumPy's calls would outweigh their work.
    """

    barred: bytearray  # 1 if no chunk may hold it
    joined: bytearray  # 1 if no chunk may start or end between it and the token before
    depth: bytearray  # how many pairs are open after it
    around: bytearray  # how many pairs open before it and close after it

    def allow(self, chunks: Iterable[Sequence[int]]) -> bool:
        """Tell whether every chunk, given by its start and stop, meets these demands."""
        joined, depth = self.joined + b"\0", b"\0" + self.depth
        for start, stop in chunks:
            if joined[start] or joined[stop] or 1 in self.barred[start:stop]:
                return False
            if not depth[start] == depth[stop] <= min(self.around[start:stop]):
                return False
        return True


class _Mark(NamedTuple):
    position: int
    family: str
    opens: bool  # may it?
    closes: bool
    optional: bool = False  # with no partner it is an apostrophe or an inch mark


def read_marks(text: str, starts: Sequence[int]) -> Marks:
    """Pair the marks of one sequence. `starts` are the offsets of its tokens, from 0.

    A token is barred if it has a mark with no partner, Markdown's syntax or an address, or if it
    is a picture. Brackets that are written onto a word, with no space inside them, are joined to
    it, and so are the parts of a word that a hyphen breaks over lines.
    """
    text = blanked(text) if ESCAPE in text else text
    barred, joined, depth, around = (bytearray(len(starts)) for _ in Marks._fields)

    def token(position: int) -> int:
        return bisect_right(starts, position) - 1

    is_syntax = bytearray(len(text))  # marks within it have no partners
    for start, stop in _syntax(text):
        _set(barred, token(start), token(stop - 1) + 1)
        _set(is_syntax, start, stop)

    for found in _BROKEN_WORD.finditer(text) if "\n" in text else ():
        joined[token(found.end())] = token(found.end()) > token(found.start())

    marks = []
    for found in _PUNCTUATION.finditer(text):
        is_picture = _PICTURES.match(found[0])
        if (is_picture or _family(found[0])) and not is_syntax[found.start()]:
            t = token(found.start())
            word = text[starts[t] : starts[t + 1] if t + 1 < len(starts) else None].rstrip()
            if is_picture and not _family(found[0]):
                barred[t] |= not any(map(str.isalnum, word))
            elif _EMOTICON.fullmatch(word):
                barred[t] = True
            elif word == "''" and found.start() > starts[t]:
                continue  # the two are one double quote
            elif mark := _mark(text, found.start(), word):
                marks.append(mark)

    for opener, closer in _pairs(marks):  # inner pairs come first
        first = token(opener.position)
        if closer is None:
            barred[first] |= not opener.optional
            continue
        last = token(closer.position)
        if depth.find(DEEPEST, first, last) >= 0:
            barred[first] = barred[last] = True
            continue
        depth[first:last] = depth[first:last].translate(_PLUS_ONE)
        around[first + 1 : last] = around[first + 1 : last].translate(_PLUS_ONE)
        if opener.family not in _QUOTES and 1 not in barred[first : last + 1]:
            start, stop = _with_word(text, opener.position, closer.position + 1)
            if stop - start > closer.position + 1 - opener.position:
                _set(joined, token(start) + 1, token(stop - 1) + 1)
    return Marks(barred, joined, depth, around)


def _set(flags: bytearray, start: int, stop: int) -> None:
    flags[start:stop] = b"\1" * (stop - start)


def _syntax(text: str) -> Iterator[tuple[int, int]]:
    """The extents of addresses and of Markdown's syntax."""
    if "](" in text or "![" in text or "://" in text:
        yield from (found.span() for found in _ADDRESS.finditer(text))
    for found in _MARKUP.finditer(text) if _SIGN_OF_MARKUP.search(text) else ():
        if found["reference"]:
            yield found.start("reference") - 1, found.end()
        elif not found["code"]:
            yield found.end() - len(found[0].lstrip()), found.end()


@functools.lru_cache(maxsize=4096)
def _family(character: str) -> str:
    """The name that a mark shares with its partners, or "" if the character is no mark."""
    if character in _QUOTES:
        return _QUOTES[character]
    if unicodedata.category(character) not in ("Ps", "Pe"):
        return ""
    name = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "")
    return re.sub("LEFT|RIGHT|OPENING|CLOSING| GYON| GYAS|REVERSED ", "", name)


def _mark(text: str, start: int, word: str) -> _Mark | None:
    """A bracket's shape shows which end it is. A quote's is shown by the spaces around it."""
    family, stop = ('"', start + 2) if word == "''" else (_family(text[start]), start + 1)
    category = unicodedata.category(text[start])
    if category in ("Ps", "Pe"):
        return _Mark(start, family, category == "Ps", category == "Pe")
    if family == "`":
        return _Mark(start, family, True, True)
    before, after = text[start - 1 : start] or " ", text[stop : stop + 1] or " "
    leads = before.isspace() or unicodedata.category(before) in ("Ps", "Pd")
    trails = after.isspace() or after in ".,;:!?" or unicodedata.category(after) == "Pe"
    inside_word = _is_letter(before) and _is_letter(after)
    if family == _APOSTROPHE:
        if inside_word or after.isdigit() or any(map(str.isalnum, word)):  # it's, '90s, l'
            return None
        opens = not trails and not _is_letter(before)
        is_plural = before.isalnum() or (leads and trails)  # dogs' bowls, however it is spaced
        return _Mark(start, family, opens, not (opens and leads), optional=is_plural)
    if before.isdigit():
        return _Mark(start, family, False, True, optional=True)
    if inside_word and unicodedata.bidirectional(before) == "R":  # Hebrew abbreviates so
        return _Mark(start, family, True, False, optional=True)
    if leads != trails:
        return _Mark(start, family, leads, trails)
    return _Mark(start, family, category != "Pf", True)


def _pairs(marks: Sequence[_Mark]) -> Iterator[tuple[_Mark, _Mark | None]]:
    """Each pair as it closes, and each mark that has no partner. Pairs never cross."""
    stack: list[_Mark] = []
    waiting = dict.fromkeys((mark.family for mark in marks), 0)
    for mark in marks:
        if mark.closes and waiting[mark.family]:
            while True:
                opener = stack.pop()
                waiting[opener.family] -= 1
                yield opener, mark if opener.family == mark.family else None
                if opener.family == mark.family:
                    break
        elif mark.opens:
            stack.append(mark)
            waiting[mark.family] += 1
        else:
            yield mark, None
    yield from ((mark, None) for mark in stack)


def _with_word(text: str, start: int, stop: int) -> tuple[int, int]:
    """Widen a pair of brackets by a character on each side where it is written onto a word."""
    if len(text[start:stop].split(maxsplit=1)) > 1:
        return start, stop
    return start - _is_letter(text[start - 1 : start]), stop + _is_letter(text[stop : stop + 1])


def _is_letter(character: str) -> bool:
    """A letter or digit of a script that has spaces, in which touching one means something."""
    return character.isalnum() and unicodedata.east_asian_width(character) not in "WF"


class _Outline(dict[int, str]):
    """Fills itself for `str.translate`, so that words with the same traits come to look alike."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        is_accent = unicodedata.category(character).startswith("M")
        return self.setdefault(
            code, "x" if character.isalnum() else "^" if is_accent else character
        )


_OUTLINE = _Outline()


def word_traits(word: str) -> int:
    """Return the bits that `may_break_marks` needs to know of a word."""
    return _STARTS_WORD | _BEFORE_OPEN if word.isalnum() else _traits(word.translate(_OUTLINE))


@functools.lru_cache(maxsize=4096)
def _traits(word: str) -> int:
    first, last = word[:1], word[-1:]
    families = set(map(_family, word)) - {""}
    if any(map(str.isalnum, word)):
        families.discard(_APOSTROPHE)
    closed = bool(last) and unicodedata.category(last) == "Pe"
    holds_bracket = len(word) > 1 and families - _QUOTES.keys()
    may_be_broken = last == "-" and word[-2:-1].isalnum()
    traits = {
        _ANYWHERE: "://" in word or may_be_broken or holds_bracket,
        _IN_CHUNK: families or not set(word).isdisjoint("*_~|#<>!") or _PICTURES.search(word),
        HAS_ESCAPE: ESCAPE in word,
        _DASHES: first in "-+=" and not word[1:2].isalnum(),
        _STARTS_OPEN: first and unicodedata.category(first) == "Ps",
        _STARTS_WORD: first.isalnum(),
        _STARTS_RUN: first in "/`",
        _BEFORE_OPEN: last.isalnum() or closed,
        _ENDS_CLOSED: closed,
        _BEFORE_RUN: last in ":/`",
    }
    return sum(bit for bit, holds in traits.items() if holds)


@helper
def may_break_marks(traits: np.int64, touched: np.int64, in_chunk: bool) -> bool:
    """Tell whether a chunking could be against what `read_marks` finds at or near a token.

    `touched` are the traits of the token before, or 0 if a space or nothing comes before it.
    """
    if traits & _ANYWHERE or touched >> _END_TO_START & traits & _STARTS:
        return True
    loose_dashes = traits & _DASHES != 0 and touched & _BEFORE_OPEN == 0
    return in_chunk and (traits & _IN_CHUNK != 0 or loose_dashes)
