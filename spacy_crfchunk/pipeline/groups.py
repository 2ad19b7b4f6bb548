"""A chunker's span groups: built only when read, and kept right when their Doc is retokenized.

Making a Span costs more than finding a chunk, and `doc.noun_chunks` makes its own. So a chunker
leaves a draft in `doc.spans`, which becomes a group when someone looks there.

spaCy leaves a retokenized group's token indices stale, though its character offsets hold. So a
group is checked when it is read, and mended from its offsets.

All that the package knows of the insides of span groups is here, and `test_groups.py` checks it.
"""

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import srsly
from spacy.attrs import IDX, ORTH
from spacy.strings import StringStore
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._dict_proxies import SpanGroups
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.sentence import HEADS, NOUN_PHRASE
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder, FoundChunks
from spacy_crfchunk.tasks.chunk.heads import attach_to_heads, write_heads

HAS_NOUN_CHUNKS = "noun_chunks"  # in a span group's attrs: do noun chunks come from it?

# In a longer Doc only the number of tokens is compared, so that reading a group takes no time.
_COMPARED_TOKENS = 2000

# In a longer group, a span that replaces another in place may be noticed late, for the same reason.
_SEARCHED_SPANS = 30
# A span in `SpanGroup.to_bytes`, which is the only way to read one that ends past the Doc's end.
_SAVED_SPAN = struct.Struct(">QQQllll")
_ORTH: Any = [int(ORTH)]  # the form that `to_array` reads fastest
_NP = StringStore()[NOUN_PHRASE]

Extents = Sequence[tuple[int, int, int]]  # the start, end and label of some spans


@dataclass(slots=True)
class _Record:
    """What is known of one span group."""

    words: bytes | None = None  # the Doc's, when the group was last right
    finder: Any = None  # the model that found the group, kept alive for its scores
    attached: int | None = None  # how many spans it had when their heads were last written
    state: Any = None  # the state of the group for which `owners` was made
    owners: Sequence[int] = ()  # the number of each token's span, or -1


@dataclass(slots=True)
class Draft:
    """Stands for the span group of one of the Docs in which a model found chunks."""

    found: FoundChunks
    number: int  # of the Doc
    attrs: dict[str, Any]  # those that all these Docs share
    finder: ChunkFinder
    _noun_phrases: Extents | None = None

    def words(self) -> bytes:
        """Return the Doc's ORTH array as it was when the chunks were found."""
        starts = self.found.doc_starts
        return self.found.words[8 * starts[self.number] : 8 * starts[self.number + 1]]

    def noun_phrases(self) -> Extents:
        """Return those of the chunks. They are kept, as spaCy asks again for every sentence."""
        if self._noun_phrases is None:
            starts, ends, _, _, labels, _ = self.found.columns
            own = range(self.found.cuts[self.number], self.found.cuts[self.number + 1])
            self._noun_phrases = [(starts[i], ends[i], _NP) for i in own if labels[i] == _NP]
        return self._noun_phrases

    def group(self, doc: Doc | None, name: str) -> SpanGroup:
        """Return the group. It copies what it is given, so one Span serves for all the chunks."""
        if doc is None:  # it has been freed, but `len(nlp(text).spans[name])` must still work
            doc = Doc(Vocab())
        starts, ends, start_chars, end_chars, labels, heads = self.found.columns
        first, stop = self.found.cuts[self.number : self.number + 2]
        group = SpanGroup(doc, name=name, attrs=self.attrs)
        if self.finder.model.tags.has_heads:
            group.attrs[HEADS] = heads[first:stop]
        span: Any = Span(doc, 0, 0)
        for i in range(first, stop):
            span.start, span.end, span.label = starts[i], ends[i], labels[i]
            span.start_char, span.end_char = start_chars[i], end_chars[i]
            group.append(span)
        return group


class WatchedGroups(SpanGroups):
    """`doc.spans`, once a chunker has written to it. Saving and copying read through it too."""

    records: dict[str, _Record]
    has_drafts = False

    @property
    def data(self) -> dict[str, SpanGroup]:
        """The dict behind every other method. Reading it turns any drafts into groups."""
        groups = self.__dict__["data"]
        if self.has_drafts:
            for key, draft in list(groups.items()):
                if type(draft) is Draft:
                    group = draft.group(self.doc_ref(), key)
                    record = _Record(draft.words(), draft.finder, len(group))
                    if groups.get(key) is draft:  # else another thread has handed its group out
                        self.records[key], groups[key] = record, group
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
        if record := self.records.get(key):
            record.state = record.attached = None
            checked_group(self._ensure_doc(), key)


def write_chunks(doc: Doc, key: str, draft: Draft, head_offsets: Hashes) -> None:
    """Write the chunks that a model has found to `doc.spans[key]`, and their heads to the Doc."""
    groups = _watched(doc)
    contents = groups.__dict__["data"]
    contents[key], groups.has_drafts = draft, True
    write_heads(doc, head_offsets)
    if len(contents) > 1 and sum(HAS_NOUN_CHUNKS in each.attrs for each in contents.values()) > 1:
        _attach_all(doc)  # another chunker's heads have just been overwritten


def groups_and_drafts(groups: SpanGroups) -> dict[str, Any]:
    """Return what `doc.spans` holds, past the property that would turn its drafts into groups."""
    return groups.__dict__["data"]


def noun_phrases_of(doc: Doc, key: str, group: SpanGroup | Draft) -> Extents:
    """Return the noun phrases of the group or draft that `doc.spans` has for a key, in order."""
    if type(group) is Draft and group.words() == doc.to_array(_ORTH).tobytes():
        return group.noun_phrases()
    return sorted([(s.start, s.end, _NP) for s in checked_group(doc, key) if s.label == _NP])


def finder_of(doc: Doc, key: str) -> Any:
    """Return the model that wrote a group, or None if the Doc has been copied or loaded since."""
    return _record_of(doc, key).finder


def checked_group(doc: Doc, key: str) -> SpanGroup:
    """Return a span group whose tokens and heads are right, wherever the Doc came from."""
    group, record, words = doc.spans.data[key], _record_of(doc, key), doc.to_array(_ORTH).tobytes()
    if record.words != words:
        if not _is_aligned(doc, group):
            _realign(doc, group)
        record.words, record.attached = words, None
    if record.attached != len(group):
        _attach_all(doc)
        record.attached = len(group)
    return group


def span_at(doc: Doc, key: str, token: int) -> Span | None:
    """Return the first span of a group that holds a token, or None.

    Users and other components may add spans in any order, and overlapping ones. So a short group
    is searched, and a long one has a table, which is made again when it is seen to have changed.
    """
    record = _record_of(doc, key)
    group = checked_group(doc, key) if record.words is None else doc.spans[key]
    if len(group) <= _SEARCHED_SPANS:
        return next((span for span in group if span.start <= token < span.end), None)
    last = group[-1]
    state = group, record.words, len(group), last.start, last.end
    owners = record.owners
    if record.state == state:
        span = group[owners[token]] if token < len(doc) and owners[token] >= 0 else None
        if span is None or span.start <= token < span.end:
            return span
    owners = [-1] * len(doc)
    for number, span in reversed(list(enumerate(group))):
        owners[span.start : span.end] = [number] * len(span)
    record.state, record.owners = state, owners
    return group[owners[token]] if token < len(doc) and owners[token] >= 0 else None


def _attach_all(doc: Doc) -> None:
    """A Doc has one HEAD for all its chunkers. The noun chunks have the first claim to it."""
    groups = _watched(doc)
    chunks = [
        group
        for key, group in groups.data.items()
        if (key in groups.records or HAS_NOUN_CHUNKS in group.attrs) and _is_aligned(doc, group)
    ]
    chunks.sort(key=lambda group: not group.attrs.get(HAS_NOUN_CHUNKS, True))
    attach_to_heads(doc, chunks)


def _watched(doc: Doc) -> WatchedGroups:
    groups: Any = doc.spans
    if type(groups) is not WatchedGroups:
        groups.__class__ = WatchedGroups  # the attribute `doc.spans` itself is read-only
        groups.records = {}
    return groups


def _record_of(doc: Doc, key: str) -> _Record:
    groups = _watched(doc)
    _ = groups.data  # a draft gets its record when it becomes a group
    return groups.records.get(key) or groups.records.setdefault(key, _Record())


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
    starts = doc.to_array(IDX).tolist()
    spans: list[Span] = []
    last_char = 0
    for saved in srsly.msgpack_loads(group.to_bytes())["spans"]:
        span_id, kb_id, label, _, _, start_char, end_char = _SAVED_SPAN.unpack(saved)
        start, end = max(bisect_right(starts, start_char) - 1, 0), bisect_left(starts, end_char)
        if spans and start < spans[-1].end and last_char <= start_char:
            earlier = spans.pop()
            start, label = earlier.start, label if label == _NP else earlier.label
        spans.append(Span(doc, start, max(start, end), label, kb_id=kb_id, span_id=span_id))
        last_char = end_char
    group.from_bytes(SpanGroup(doc, name=group.name, attrs=group.attrs, spans=spans).to_bytes())
