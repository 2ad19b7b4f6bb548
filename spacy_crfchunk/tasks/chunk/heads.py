"""Which token heads a chunk: the one that the model or the corpus chose, or else one by rule.

The rule ranks a noun or pronoun above any other word, and a word above punctuation.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.tokens import Doc, Span, SpanGroup, Token

from spacy_crfchunk.corpus.sentence import HEADS
from spacy_crfchunk.features.reader import IS_WORD, DocBatch, DocReader, is_word, texts_of
from spacy_crfchunk.features.spelling_cache import SpellingCache
from spacy_crfchunk.kernels.arrays import Hashes

_NOUN_RANK = 2
_OTHER_TAG, _NOUN_TAG, _POSSESSIVE_TAG = range(3)
# [kinds of Penn tag, universal tags]: do the two make a token a noun?
_IS_NOUN = np.zeros((3, max(UNIVERSAL_TAGS.values()) + 1), np.bool_)
_IS_NOUN[_OTHER_TAG, [UNIVERSAL_TAGS[name] for name in ("NOUN", "PROPN", "PRON")]] = True
_IS_NOUN[_NOUN_TAG] = True

_DEP, _HEAD = int(DEP), [int(HEAD)]  # the forms that spaCy reads fastest


def _kind_of(tag: str) -> int:
    if tag.endswith("$"):
        return _POSSESSIVE_TAG
    return _NOUN_TAG if tag.startswith(("NN", "PRP", "WP")) else _OTHER_TAG


class HeadRule:
    """Ranks the tokens of a whole batch, for a model that has not learned heads."""

    reads = ("tag", "pos")

    def __init__(self, reader: DocReader) -> None:
        self._tag, self._pos = map(reader.column_of, self.reads)
        self._kinds = SpellingCache([], [_kind_of])

    def ranks(self, docs: Sequence[Doc], batch: DocBatch) -> Hashes:
        """Return the rank [all tokens] of each token."""
        kinds = self._kinds(batch.matrix, self._tag, partial(texts_of, docs, batch.doc_starts))
        is_noun = _IS_NOUN[kinds[:, 0], batch.matrix[:, self._pos]]
        return np.where(is_noun, np.uint64(_NOUN_RANK), batch.word_types[:, IS_WORD])


def head_by_rule(chunk: Span, *, first: bool = False) -> Token:
    """Return the last of the chunk's tokens that have the highest rank, or the `first` of them."""

    def rank(token: Token) -> int:
        return _NOUN_RANK if _IS_NOUN[_kind_of(token.tag_), token.pos] else is_word(token.text)

    return max(chunk if first else reversed(chunk), key=rank)


def stored_head(chunk: Span, group: SpanGroup) -> Token | None:
    """Return the token of the chunk that its group records as a head, if there is one.

    Heads are recorded as character offsets, which stay right when the Doc is retokenized.
    """
    offsets = group.attrs.get(HEADS, ())
    last = bisect_left(offsets, chunk.end_char) - 1
    if last < 0 or offsets[last] < chunk.start_char:
        return None
    return next(token for token in reversed(chunk) if token.idx <= offsets[last])


def write_heads(doc: Any, offsets: Hashes) -> None:
    """Set the Doc's HEAD, unless it has a parse. `Span.root` then finds a chunk's head by itself.

    With no DEP beside it, the array leaves sentences as they are and the Doc unparsed.
    """
    if not doc.has_annotation(_DEP):
        doc.from_array(_HEAD, offsets)


def attach_to_heads(doc: Any, groups: Iterable[SpanGroup]) -> None:
    """Make each token of the groups' chunks lead to its head. Where they overlap, the first wins.

    This serves chunks that no model has just found: those that were loaded, joined or edited.
    """
    if doc.has_annotation(_DEP):
        return
    offsets = doc.to_array(_HEAD).view(np.int64)
    present = offsets.tolist()
    for group in reversed(list(groups)):
        for chunk in reversed(list(filter(len, group))):
            tokens = range(chunk.start, chunk.end)
            targets = {i + present[i] for i in tokens}
            if stored := stored_head(chunk, group):
                head = stored.i
            elif len(targets) > 1 or (head := targets.pop()) not in tokens:
                head = head_by_rule(chunk).i
            offsets[chunk.start : chunk.end] = [head - i for i in tokens]
    doc.from_array(_HEAD, offsets.view(np.uint64))
