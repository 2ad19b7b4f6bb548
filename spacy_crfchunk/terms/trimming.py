"""Cut noun chunks down to terms, and derive longer and shorter terms from those."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from spacy.attrs import IDX
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc, Span, Token

LONGEST_TERM = 16  # tokens. Anything longer is a list or a table that lost its punctuation.


def _parts_of_speech(names: str) -> frozenset[int]:
    return frozenset(IDS[name] for name in names.split())


NOUNS = _parts_of_speech("NOUN PROPN")
NAME, _VERB, _ADVERB = IDS["PROPN"], IDS["VERB"], IDS["ADV"]
_FUNCTION_WORDS = _parts_of_speech("ADP AUX CCONJ DET INTJ PART PRON PUNCT SCONJ SPACE SYM")
# English tags these as adjectives and nouns, but they do the work of determiners and pronouns.
_ENGLISH_DETERMINERS = frozenset(
    """certain few fewer former latter less many more most much numerous other own same several
    such various""".split()  # noqa: SIM905
)
_ENGLISH_PRONOUNS = frozenset({"one", "ones", "others", "lot", "lots", "etc", "etc.", "al", "al."})
_OBJECTS = frozenset({"dobj", "obj", "oa"})  # in spaCy's English, in UD and in spaCy's German
_HYPHENS = frozenset("-‐‑–/")
# Punctuation, an address or markup, none of which a term may cross.
_BARRIER = re.compile(
    r"""^[,;:!?.…—•*#"“”„«»，、；：。]+$|[()\[\]{}<>=|\\`（）「」]|\w@\w|^www\.|://"""
)
# The lookarounds spare ``this'' and `this' way of quoting.
_CODE = re.compile(r"(?<!`)`[^`\n]+`(?!(?!s\b)\w)")

OF_WORDS = {
    "da": {"af"},
    "de": {"von"},
    "en": {"of"},
    "es": {"de"},
    "fr": {"de", "d'", "d’"},
    "it": {"di", "d'", "d’"},
    "nb": {"av"},
    "nl": {"van"},
    "pt": {"de"},
    "ro": {"de"},
    "sv": {"av"},
}


class Candidate(NamedTuple):
    """The tokens from `start` up to `end`, of which the one at `head` is the main word."""

    start: int
    end: int
    head: int


def code_tokens(doc: Doc, text: str) -> set[int]:
    """Return the positions of the tokens between backticks, where documents have inline code."""
    if "`" not in text:
        return set()
    starts = doc.to_array(IDX)
    return {
        i
        for code in _CODE.finditer(text)
        for i in range(
            np.searchsorted(starts, code.start(), "right") - 1, np.searchsorted(starts, code.end())
        )
    }


def trimmed(chunk: Span, code: set[int]) -> Iterator[Candidate]:
    """Yield the terms in a chunk: one as a rule, and none if the chunk is a pronoun.

    Punctuation divides a chunk, and a part without its head must end in a noun. So "the pump's
    small, quiet fan" gives "pump" and "quiet fan".
    """
    doc, root = chunk.doc, chunk.root.i
    barriers = [token.i for token in chunk if token.i in code or _is_barrier(token)]
    for before, end in pairwise([chunk.start - 1, *barriers, chunk.end]):
        start = before + 1
        if _is_untagged_ideograph(doc[root]):
            start = _after_stop_words(doc, start, end)
        while start < end and _is_dispensable(doc[start]) and not _is_tied(doc, start + 1, end):
            start += 1
        while start < end and _is_loose_end(doc[end - 1]) and not _is_tied(doc, end - 2, end):
            end -= 1
        if start <= root < end:
            yield Candidate(start, end, _main_word(doc, root, end))
        elif start < end and doc[end - 1].pos in NOUNS:
            yield Candidate(start, end, end - 1)


def is_term(doc: Doc, candidate: Candidate) -> bool:
    """Tell whether a trimmed chunk is more than a number, a symbol or a pronoun like "new ones"."""
    start, end, head = candidate
    if end - start > LONGEST_TERM or (doc.lang_ == "en" and doc[head].lower_ in _ENGLISH_PRONOUNS):
        return False
    words = [doc[i].text for i in range(start, end)]
    letters = "".join(filter(str.isalpha, "".join(words)))
    return len(letters) > 1 or not letters.isascii() or (bool(letters) and len(words[0]) > 1)


def joined_by_of(doc: Doc, candidates: Iterable[Candidate]) -> list[Candidate]:
    """Make one of two terms that have nothing between them but the language's word for "of"."""
    joined: list[Candidate] = []
    for each in candidates:
        last = joined[-1] if joined else None
        if (
            last
            and last.end + 1 == each.start
            and doc[last.end].lower_ in OF_WORDS[doc.lang_]
            and each.end - last.start <= LONGEST_TERM
        ):
            joined[-1] = last._replace(end=each.end)
        else:
            joined.append(each)
    return joined


def nested_in(doc: Doc, term: Candidate) -> Iterator[Candidate]:
    """Yield each shorter run of words that has the head or ends in a noun. Names stay whole."""
    inner = [
        i
        for i in range(term.start + 1, term.end)
        if not (doc[i - 1].pos == doc[i].pos == NAME)
        and not (_is_tied(doc, i, term.end) or _is_tied(doc, i - 1, term.end))
    ]
    for start, end in combinations([term.start, *inner, term.end], 2):
        if (start, end) == term[:2] or _is_dispensable(doc[start]) or _is_loose_end(doc[end - 1]):
            continue
        if start <= term.head < end:
            yield Candidate(start, end, term.head)
        elif doc[end - 1].pos in NOUNS:
            yield Candidate(start, end, end - 1)


def verb_of(head: Token) -> Sequence[Token]:
    """Return the verb whose object this is, with any particle. A conjunct shares its verb."""
    while head.dep_ == "conj" and head.head.i < head.i:
        head = head.head
    if head.dep_ not in _OBJECTS or head.head.pos != _VERB:
        return ()
    return [head.head, *(child for child in head.head.rights if child.dep_.endswith("prt"))]


def _main_word(doc: Doc, root: int, end: int) -> int:
    """English inflects a compound's last noun, whichever of them is the chunk's root."""
    is_compound = root < end - 1 and doc.lang_ == "en" and doc[end - 1].pos in NOUNS
    return end - 1 if is_compound and all(t.pos_ != "ADP" for t in doc[root:end]) else root


def _is_barrier(token: Token) -> bool:
    if token.is_alpha:
        return False
    if token.tag_ == "POS" and token.i:  # "Moore's law" is one term, and "the pump's fan" two
        return token.nbor(-1).pos != NAME
    return bool(_BARRIER.search(token.text)) or token.text.count("\n") > 1 or token.like_url


def _is_dispensable(token: Token) -> bool:
    """Tell whether a term loses this word if it starts with it."""
    if _is_untagged_ideograph(token):
        return _is_loose_end(token)
    if token.like_num or (token.lower_ in _ENGLISH_DETERMINERS and token.lang_ == "en"):
        return token.pos != NAME
    return _is_loose_end(token) or (token.pos == _ADVERB and token.is_stop)


def _is_loose_end(token: Token) -> bool:
    """Without parts of speech, the language's stop words stand in for its function words."""
    if token.is_punct or token.is_space or token.is_currency:
        return True
    if token.pos:
        return token.pos in _FUNCTION_WORDS
    is_capitalised = token.is_title and token.i > 0 and token.nbor(-1).is_alpha  # as German nouns
    return token.is_stop and not is_capitalised and not _is_untagged_ideograph(token)


def _is_untagged_ideograph(token: Token) -> bool:
    """Such a token may be only part of a word: 上 is a stop word, but not in 上海, Shanghai."""
    return not token.pos and len(token) == 1 and "\u3400" <= token.text <= "\u9fff"


def _after_stop_words(doc: Doc, start: int, end: int) -> int:
    """Pass a stop word of several ideographs, or one that is all there is, and then any 的."""
    for stop in range(min(end, start + 4), min(start + 1, end - 1), -1):
        if doc.vocab[doc[start:stop].text].is_stop:
            return stop + (stop < end and doc[stop].text == "的")
    return start


def _is_tied(doc: Doc, i: int, end: int) -> bool:
    """Tell whether token i is a hyphen inside a word, as in "two-stage" and "add-on"."""
    return (
        0 < i < end - 1
        and doc[i].text in _HYPHENS
        and not (doc[i - 1].whitespace_ or doc[i].whitespace_ or doc[i - 1].is_punct)
    )
