"""Terms from a user's own patterns, such as "ADJ* NOUN+", on spaCy's Matcher."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from spacy.matcher import Matcher
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc, Span
from spacy.util import filter_spans
from spacy.vocab import Vocab

from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.terms.trimming import LONGEST_TERM, NOUNS, Candidate

Pattern = str | list[dict[str, Any]]

_TAGS = sorted(set(IDS) - {"", "CONJ", "EOL", "SPACE"})
_ANNOTATIONS = {"POS", "TAG", "LEMMA", "MORPH", "DEP"}
_ITEM = re.compile(r"\(?([\w'’|-]+?)\)?([?*+]|\{\d*,?\d*\})?")
_WINDOW = 200  # tokens. The Matcher lists every match, and n nouns in a row hold n² / 2.


class TermPatterns:
    """Patterns that are the Matcher's own, their JSON, or strings of parts of speech and words.

    Attributes:
        annotations: Those that a Doc must have, such as "POS".
    """

    def __init__(self, vocab: Vocab, patterns: Sequence[Pattern]) -> None:
        self._matcher, self.annotations = Matcher(vocab, validate=True), set[str]()
        for pattern in patterns:
            try:
                tokens = _parsed(pattern) if isinstance(pattern, str) else pattern
                self._matcher.add("term", [tokens])
            except (ValueError, re.error) as error:
                raise SettingsError(
                    f"Cannot read the pattern {pattern!r}: {' '.join(str(error).split())} "
                    'Write one such as "ADJ* NOUN|PROPN+", or one for spaCy\'s Matcher.'
                ) from None
            self.annotations |= _ANNOTATIONS & {key.upper() for token in tokens for key in token}

    def matches(self, doc: Doc, code: set[int]) -> Iterator[Candidate]:
        """Yield the longest matches that do not overlap, each within one sentence."""
        for sentence in doc.sents if doc.has_annotation("SENT_START") else [doc[:]]:
            starts = range(sentence.start, sentence.end, _WINDOW - LONGEST_TERM)
            windows = (doc[start : min(start + _WINDOW, sentence.end)] for start in starts)
            found = [
                span
                for window in windows
                for span in self._matcher(window, as_spans=True, allow_missing=True)
                if len(span) <= LONGEST_TERM and not any(t.i in code or t.like_url for t in span)
            ]
            for span in filter_spans(found):
                yield Candidate(span.start, span.end, _head_of(span))


def _head_of(span: Span) -> int:
    """The head ends the first run of nouns, as in "heat pumps of Norway"."""
    head = next((token.i for token in span if token.pos in NOUNS), span.end - 1)
    while head + 1 < span.end and span.doc[head + 1].pos_ in ("NOUN", "PROPN", "PUNCT"):
        head += 1
    return head


def _parsed(pattern: str) -> list[dict[str, Any]]:
    if pattern.lstrip().startswith("["):
        return json.loads(pattern)
    tokens: list[dict[str, Any]] = []
    for item in re.sub(r"\s*\|\s*", "|", pattern).split():
        match = _ITEM.fullmatch(item)
        if match is None or item.count("(") != item.count(")"):
            raise ValueError(f"{item} is not a part of speech or a word, with ?, * or + after it.")
        choices, repeat = match[1].split("|"), {"OP": match[2]} if match[2] else {}
        if match[1] == match[1].lower():
            tokens.append({"LOWER": {"IN": choices}, **repeat})
        elif unknown := [name for name in choices if name not in _TAGS]:
            raise ValueError(f"{unknown[0]!r} is none of {', '.join(_TAGS)}.")
        else:
            tokens.append({"POS": {"IN": choices}, **repeat})
    return tokens
