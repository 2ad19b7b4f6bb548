"""Span groups that stay right when their Doc is retokenized.

spaCy leaves a group's token indices stale, though its character offsets hold, and offers no hook
on retokenizing. So a group is checked when it is read, and mended from its offsets.
"""

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

import srsly
from spacy.attrs import IDX, ORTH
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._dict_proxies import SpanGroups

from spacy_crfchunk.corpus.sentence import NOUN_PHRASE

# In a longer Doc only the number of tokens is compared, so that reading a group takes no time.
_COMPARED_TOKENS = 2000

# A span in `SpanGroup.to_bytes`, which is the only way to read one that ends past the Doc's end.
_SAVED_SPAN = struct.Struct(">QQQllll")

Chunks = Sequence[Sequence[int]]  # each one's start, end, start_char, end_char and label


class WatchedGroups(SpanGroups):
    """`doc.spans`, once a chunker has written to it. Saving and copying read through it too."""

    watched: dict[str, bytes]  # by key: the Doc's words when its group was last right
    finders: dict[str, Any]  # by key: the model that found the group, kept alive for its scores
    owners: dict[str, tuple[Any, list[int]]]  # by key: a state of the group, and each token's span
    unread: dict[str, tuple[SpanGroup, Chunks]]  # by key: a group that nobody could yet change

    def __getitem__(self, key: str) -> SpanGroup:
        group, words, doc = self.data[key], self.watched.get(key), self.doc_ref()
        self.unread.pop(key, None)
        if words is None or doc is None:
            return group
        if len(doc) > _COMPARED_TOKENS and len(words) == 8 * len(doc):
            return group
        return checked_group(doc, key)

    def __setitem__(self, key: str, value: SpanGroup | Iterable[Span]) -> None:
        """A list of spans that replaces a group, as after filtering, keeps the group's attrs."""
        attrs = self.data[key].attrs if key in self.data else {}
        super().__setitem__(key, value)
        if not isinstance(value, SpanGroup):
            self.data[key].attrs = dict(attrs)
        self.owners.pop(key, None)
        self.unread.pop(key, None)


def write_group(doc: Doc, key: str, chunks: Chunks, words: bytes, finder: Any) -> SpanGroup:
    """Write the chunks that `finder` found to `doc.spans[key]`, and return that group.

    `words` is the Doc's ORTH array. Making a Span costs more than finding a chunk does. A group
    keeps only a copy of its fields, so one Span serves for all.
    """
    groups = _watched(doc)
    groups.watched[key], groups.finders[key] = words, finder
    groups.data[key] = group = SpanGroup(doc, name=key)
    groups.unread[key] = group, chunks
    span: Any = Span(doc, 0, 0)
    for span.start, span.end, span.start_char, span.end_char, span.label in chunks:
        group.append(span)
    return group


def extents_of(doc: Doc, key: str, label: int) -> list[tuple[int, int, int]]:
    """Return the start, end and label of a group's spans that have this label, in order."""
    groups = _watched(doc)
    group, chunks = groups.unread.get(key, (None, ()))
    if group is groups.data[key] and groups.watched[key] == doc.to_array(ORTH).tobytes():
        return [(start, end, label) for start, end, _, _, kind in chunks if kind == label]
    return sorted((s.start, s.end, label) for s in checked_group(doc, key) if s.label == label)


def finder_of(doc: Doc, key: str) -> Any:
    """Return the model that wrote a group, or None if the Doc has been copied or loaded since."""
    return _watched(doc).finders.get(key)


def checked_group(doc: Doc, key: str) -> SpanGroup:
    """Return a span group that is right, whatever the Doc's length and wherever it came from."""
    groups, words = _watched(doc), doc.to_array(ORTH).tobytes()
    group = groups.data[key]
    groups.unread.pop(key, None)
    if groups.watched.get(key) != words:
        if not _is_aligned(doc, group):
            _realign(doc, group)
        groups.watched[key] = words
    return group


def span_at(doc: Doc, key: str, token: int) -> Span | None:
    """Return the first span of a group that holds a token, or None.

    Users and other components may add spans in any order, and overlapping ones. So each token's
    span is looked up in a table, which is made again when the group is seen to have changed.
    """
    groups = _watched(doc)
    group = groups[key] if key in groups.watched else checked_group(doc, key)
    last = group[-1] if len(group) else None
    state = group, groups.watched[key], len(group), last and (last.start, last.end)
    known, owners = groups.owners.get(key, (None, []))
    if known == state:
        span = group[owners[token]] if token < len(doc) and owners[token] >= 0 else None
        if span is None or span.start <= token < span.end:
            return span
    owners = [-1] * len(doc)
    for number, span in reversed(list(enumerate(group))):
        owners[span.start : span.end] = [number] * len(span)
    groups.owners[key] = state, owners
    return group[owners[token]] if token < len(doc) and owners[token] >= 0 else None


def _watched(doc: Doc) -> WatchedGroups:
    groups: Any = doc.spans
    if type(groups) is not WatchedGroups:
        groups.__class__ = WatchedGroups  # the attribute `doc.spans` itself is read-only
        groups.watched, groups.finders, groups.owners, groups.unread = {}, {}, {}, {}
    return groups


def _is_aligned(doc: Doc, group: SpanGroup) -> bool:
    try:
        spans = list(group)
    except IndexError:
        return False
    fresh = (doc[span.start : span.end] for span in spans)
    return all(
        (a.start_char, a.end_char) == (b.start_char, b.end_char)
        for a, b in zip(spans, fresh, strict=True)
    )


def _realign(doc: Doc, group: SpanGroup) -> None:
    """Each chunk grows to whole tokens. Chunks that come to share one fuse, as a noun phrase if
    either was: a merged "Bank of America" is one."""
    starts, noun_phrase = doc.to_array(IDX).tolist(), doc.vocab.strings[NOUN_PHRASE]
    spans: list[Span] = []
    last_char = 0
    for saved in srsly.msgpack_loads(group.to_bytes())["spans"]:
        span_id, kb_id, label, _, _, start_char, end_char = _SAVED_SPAN.unpack(saved)
        start, end = max(bisect_right(starts, start_char) - 1, 0), bisect_left(starts, end_char)
        if spans and start < spans[-1].end and last_char <= start_char:
            earlier = spans.pop()
            start, label = earlier.start, label if label == noun_phrase else earlier.label
        spans.append(Span(doc, start, max(start, end), label, kb_id=kb_id, span_id=span_id))
        last_char = end_char
    group.from_bytes(SpanGroup(doc, name=group.name, attrs=group.attrs, spans=spans).to_bytes())
