"""Span groups that stay right when their Doc is retokenized.

spaCy leaves a group's token indices stale, though its character offsets hold, and offers no hook
on retokenizing. So a group is checked when it is read, and mended from its offsets.
"""

from bisect import bisect_left, bisect_right

from spacy.attrs import IDX, ORTH
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._dict_proxies import SpanGroups

from spacy_crfchunk.corpus.sentence import NOUN_PHRASE

# In a longer Doc only the number of tokens is compared, so that reading a group takes no time.
_COMPARED_TOKENS = 2000


class WatchedGroups(SpanGroups):
    """`doc.spans`, once a chunker has written to it. Saving and copying read through it too."""

    watched: dict[str, bytes]  # by key: the Doc's words when its group was last right

    def __getitem__(self, key: str) -> SpanGroup:
        words, doc = self.watched.get(key), self.doc_ref()
        if words is not None and doc is not None and key in self.data:
            same_length = len(words) == 8 * len(doc)
            if not same_length or (len(doc) <= _COMPARED_TOKENS and words != _words(doc)):
                self.watched[key] = _words(doc)
                self.data[key] = _realigned(doc, self.data[key])
        return super().__getitem__(key)


def write_group(doc: Doc, key: str, spans: list[Span], words: bytes) -> None:
    """`words` are the bytes of the Doc's ORTH array."""
    groups = doc.spans
    if type(groups) is WatchedGroups:
        groups.watched[key] = words
    else:
        groups.__class__, groups.watched = WatchedGroups, {key: words}  # type: ignore[attr-defined]
    groups.data[key] = SpanGroup(doc, name=key, spans=spans)


def checked_group(doc: Doc, key: str) -> SpanGroup:
    """The group, compared span by span: right for long Docs and deserialized ones too."""
    group = doc.spans[key]
    if not all(is_aligned(span) for span in group):
        doc.spans[key] = group = _realigned(doc, group)
    return group


def is_aligned(span: Span) -> bool:
    doc = span.doc
    if not span.start < span.end <= len(doc):
        return False
    last = doc[span.end - 1]
    return doc[span.start].idx == span.start_char and last.idx + len(last) == span.end_char


def _words(doc: Doc) -> bytes:
    return doc.to_array(ORTH).tobytes()


def _realigned(doc: Doc, group: SpanGroup) -> SpanGroup:
    """Each chunk grows to whole tokens. Chunks that come to share one fuse, as a noun phrase if
    either was: a merged "Bank of America" is one."""
    starts = doc.to_array(IDX).tolist()
    extents: list[tuple[int, int, str, int]] = []
    for span in group:
        if span.start_char == span.end_char:
            continue
        start, end = bisect_right(starts, span.start_char) - 1, bisect_left(starts, span.end_char)
        label = span.label_
        if extents and start < extents[-1][1] and extents[-1][3] <= span.start_char:
            start, _, earlier, _ = extents.pop()
            label = label if label == NOUN_PHRASE else earlier
        extents.append((start, end, label, span.end_char))
    spans = [Span(doc, start, end, label) for start, end, label, _ in extents]
    return SpanGroup(doc, name=group.name, attrs=group.attrs, spans=spans)
