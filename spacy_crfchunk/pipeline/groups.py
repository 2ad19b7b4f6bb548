"""Span groups that stay right when their Doc is retokenized.

spaCy leaves a group's token indices stale, though its character offsets hold, and offers no hook
on retokenizing. So a group is checked when it is read, and mended from its offsets.
"""

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import srsly
from spacy.attrs import IDX, ORTH
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._dict_proxies import SpanGroups
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import NOUN_PHRASE
from spacy_crfchunk.tasks.chunk.tabulating import SPAN_FIELDS

# In a longer Doc only the number of tokens is compared, so that reading a group takes no time.
_COMPARED_TOKENS = 2000

# In a longer group, a span that replaces another in place may be noticed late, for the same reason.
_SEARCHED_SPANS = 30
# A span in `SpanGroup.to_bytes`, which is the only way to read one that ends past the Doc's end.
_SAVED_SPAN = struct.Struct(">QQQllll")
_ORTH: Any = [int(ORTH)]  # the form that `to_array` reads fastest


@dataclass(slots=True)
class _Record:
    """What is known of one span group."""

    words: bytes | None = None  # the Doc's, when the group was last right
    finder: Any = None  # the model that found the group, kept alive for its scores
    state: Any = None  # the state of the group for which `owners` was made
    owners: Sequence[int] = ()  # the number of each token's span, or -1


@dataclass(slots=True)
class _Draft:
    """Stands for a chunker's span group until that is asked for, which `noun_chunks` never does."""

    attrs: dict[str, Any]
    # Each chunk's SPAN_FIELDS in turn, since a list for each would keep the garbage collector busy.
    fields: Sequence[int]

    def group(self, doc: Doc | None, name: str) -> SpanGroup:
        """Making a Span costs more than finding a chunk does, so one is copied for them all."""
        if doc is None:  # it has been freed, but `len(nlp(text).spans[name])` must still work
            doc = Doc(Vocab())
        group, each = SpanGroup(doc, name=name, attrs=self.attrs), iter(self.fields)
        span: Any = Span(doc, 0, 0)
        for span.start, span.end, span.start_char, span.end_char, span.label in zip(
            each, each, each, each, each, strict=False
        ):
            group.append(span)
        return group


class WatchedGroups(SpanGroups):
    """`doc.spans`, once a chunker has written to it. Saving and copying read through it too."""

    records: dict[str, _Record]
    has_drafts = False

    @property
    def data(self) -> dict[str, SpanGroup]:
        """The dict behind every other method. Reading it turns any drafts into groups."""
        groups = groups_and_drafts(self)
        if self.has_drafts:
            for key, draft in list(groups.items()):
                if type(draft) is _Draft:
                    group = draft.group(self.doc_ref(), key)
                    if groups.get(key) is draft:  # else another thread has handed its group out
                        groups[key] = group
            self.has_drafts = False
        return groups

    @data.setter
    def data(self, groups: dict[str, SpanGroup]) -> None:
        self.__dict__["data"] = groups

    def __getitem__(self, key: str) -> SpanGroup:
        group, record, doc = self.data[key], self.records.get(key), self.doc_ref()
        if record is None or record.words is None or doc is None:
            return group
        if len(doc) > _COMPARED_TOKENS and len(record.words) == 8 * len(doc):
            return group
        return checked_group(doc, key)

    def __setitem__(self, key: str, value: SpanGroup | Iterable[Span]) -> None:
        """A list of spans that replaces a group, as after filtering, keeps the group's attrs."""
        attrs = self.data[key].attrs if key in self.data else {}
        super().__setitem__(key, value)
        if not isinstance(value, SpanGroup):
            self.data[key].attrs = dict(attrs)
        if key in self.records:
            self.records[key].state = None


def write_group(
    doc: Doc, key: str, fields: Sequence[int], attrs: dict[str, Any], words: bytes, finder: Any
) -> None:
    """Write the chunks that `finder` found to `doc.spans[key]`. `words` is the Doc's ORTH array."""
    groups = _watched(doc)
    groups_and_drafts(groups)[key] = _Draft(attrs, fields)
    groups.records[key], groups.has_drafts = _Record(words, finder), True


def groups_and_drafts(groups: SpanGroups) -> dict[str, Any]:
    """Return what `doc.spans` holds, past the property that would turn its drafts into groups."""
    return groups.__dict__["data"]


def extents_of(doc: Doc, key: str, label: int) -> list[tuple[int, int, int]]:
    """Return the start, end and label of a group's spans that have this label, in order."""
    groups: Any = doc.spans
    draft = groups_and_drafts(groups)[key]
    if type(draft) is _Draft and groups.records[key].words == doc.to_array(_ORTH).tobytes():
        fields, firsts = draft.fields, range(0, len(draft.fields), SPAN_FIELDS)
        return [(fields[i], fields[i + 1], label) for i in firsts if fields[i + 4] == label]
    return sorted((s.start, s.end, label) for s in checked_group(doc, key) if s.label == label)


def finder_of(doc: Doc, key: str) -> Any:
    """Return the model that wrote a group, or None if the Doc has been copied or loaded since."""
    return _record_of(doc, key).finder


def checked_group(doc: Doc, key: str) -> SpanGroup:
    """Return a span group that is right, whatever the Doc's length and wherever it came from."""
    group, record, words = doc.spans.data[key], _record_of(doc, key), doc.to_array(_ORTH).tobytes()
    if record.words != words and not _is_aligned(doc, group):
        _realign(doc, group)
    record.words = words
    return group


def span_at(doc: Doc, key: str, token: int) -> Span | None:
    """Return the first span of a group that holds a token, or None.

    Users and other components may add spans in any order, and overlapping ones. So each token's
    span is looked up in a table, which is made again when the group is seen to have changed.
    """
    record = _record_of(doc, key)
    group = checked_group(doc, key) if record.words is None else doc.spans[key]
    last = group[-1] if len(group) else None
    state = group, record.words, len(group), last and (last.start, last.end)
    owners = record.owners
    if record.state == state:
        span = group[owners[token]] if token < len(doc) and owners[token] >= 0 else None
        if len(group) > _SEARCHED_SPANS if span is None else span.start <= token < span.end:
            return span
    owners = [-1] * len(doc)
    for number, span in reversed(list(enumerate(group))):
        owners[span.start : span.end] = [number] * len(span)
    record.state, record.owners = state, owners
    return group[owners[token]] if token < len(doc) and owners[token] >= 0 else None


def _watched(doc: Doc) -> WatchedGroups:
    groups: Any = doc.spans
    if type(groups) is not WatchedGroups:
        groups.__class__ = WatchedGroups  # the attribute `doc.spans` itself is read-only
        groups.records = {}
    return groups


def _record_of(doc: Doc, key: str) -> _Record:
    records = _watched(doc).records
    return records.get(key) or records.setdefault(key, _Record())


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
