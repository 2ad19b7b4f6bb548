"""One JSON record's chunks: spans with character offsets, or a tag for each token."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.records import (
    BadRecord,
    Offsets,
    Record,
    are_chunk_tags,
    strings_in,
    token_list,
)
from spacy_crfchunk.corpus.labels import leave_unknown, set_spans
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.schemes import chunk_type, parse_tag, set_partial, set_unknown
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, ENTITIES, NOUN_PHRASE, Chunk, Sentence
from spacy_crfchunk.errors import CorpusError

_SPAN_KEYS = ("chunks", "spans", "entities", "ents", "label", "labels")
_TAG_KEYS = ("chunk_tags", "chunks", "labels", "ner_tags", "tags")

Tags = list[str | None]


class ChunkFields:
    """Where a file's records keep their chunks, as far as its first ones show."""

    def __init__(self, sample: Iterable[Record], context: Context) -> None:
        self._context, key = context, context.options.spans_key
        self._is_named = key not in (CHUNKS_KEY, ENTITIES)
        self._keys = list(dict.fromkeys([key, *_SPAN_KEYS, *_TAG_KEYS]))
        layers = [self._layers(record) for record in sample]
        self.exist = any(layers)
        if self._is_named and layers and not self.exist and context.options.needs_chunks:
            raise CorpusError(f"{context.source} has no chunks in {key!r}; check --spans-key")
        # Only fields that stand in one record are rivals. Others are two names for one layer.
        rivals: dict[str, set[str]] = defaultdict(set)
        for each in layers:
            for name, items in each.items() if len(each) > 1 else ():
                rivals[name].update(filter(None, map(_type_of, items)))
        if rivals:
            chosen = choose_layer(rivals, context.options)
            self._keys = [name for name in self._keys if name == chosen or name not in rivals]
            others = [name for name, types in rivals.items() if types - rivals[chosen]]
            if others and context.options.needs_chunks:
                context.notice(f"read {chosen!r}, not {others[0]!r}; choose with --spans-key")

    def read(self, record: Record, sentence: Sentence, offsets: Offsets | None) -> Tags | None:
        """Set the sentence's chunks, or return its tags for a `TagReader` to set them from."""
        length, layers = len(sentence.words), self._layers(record)
        if record.get("partial") is not None:
            partial = strings_in(record, "partial", length)
            if not all(map(parse_tag, partial)):
                raise BadRecord('"partial" must hold tags such as B-NP and O, or null')
            set_partial(sentence, partial)
        elif layers:
            key = next((key for key, items in layers.items() if items), next(iter(layers)))
            if _are_spans(layers[key]):
                _set_spans(sentence, layers[key], record.get("text"), offsets, self._context)
            elif key == "spans":
                raise BadRecord('each of "spans" must be {"start": 0, "end": 7, "label": "NP"}')
            else:
                return strings_in(record, key, length)
        elif self.exist and record.get("answer") == "accept":  # Prodigy leaves an empty list out
            sentence.chunks = []
        elif self.exist and self._context.options.needs_chunks:
            leave_unknown(sentence, "unannotated record", "no spans or labels", self._context)
        return None

    def _layers(self, record: Record) -> dict[str, list[Any]]:
        """The record's lists of spans or of tags."""
        layers, named = {}, self._context.options.spans_key
        for key in self._keys:
            items = record.get(key)
            if isinstance(items, dict):  # span groups, as Doc.to_json writes them
                items = items.get(named)
            elif self._is_named and key != named:
                continue
            if not isinstance(items, list):
                continue
            if _are_spans(items):
                fits = key in (named, *_SPAN_KEYS)
            elif key == "tags":
                fits = are_chunk_tags(items)
            else:
                fits = key == "spans" or (key in (named, *_TAG_KEYS) and bool(token_list(record)))
            if fits:
                layers[key] = items
        return layers


def _are_spans(items: list[Any]) -> bool:
    return all(isinstance(item, dict | list) for item in items)


def _type_of(item: Any) -> str:
    """Of a span or a tag. It is checked when it is read."""
    if isinstance(item, list):
        item = dict(zip(("start", "end", "label"), item, strict=False))
    if isinstance(item, dict):
        return str(item.get("label", item.get("type", NOUN_PHRASE)) or "")
    return (parse_tag(item if isinstance(item, str) else None) or ("", ""))[1]


def _set_spans(
    sentence: Sentence,
    spans: list[Any],
    text: str | None,
    offsets: Offsets | None,
    context: Context,
) -> None:
    if spans and text is not None and offsets is None:
        raise BadRecord('"tokens" do not spell "text", so spans cannot be placed; mend either')
    starts, ends = [start for start, _ in offsets or ()], [end for _, end in offsets or ()]
    chunks, unknown = [], set[int]()
    for span in spans:
        start, end, label = _span_fields(span, text, len(sentence.words))
        if text is None:
            context.notice('with no "text", span offsets are read as token indices, end excluded')
        else:
            covered = text[start:end]
            if covered.strip() and not _is_aligned(start, end, starts, ends):
                start += len(covered) - len(covered.lstrip())
                end -= len(covered) - len(covered.rstrip())
            aligned = _is_aligned(start, end, starts, ends)
            start, end = bisect_right(ends, start), bisect_left(starts, end)
            if not aligned:
                if label is not None and context.wants(label):
                    action = "the labels of their tokens left unknown"
                    context.repair(sentence.line, "span cuts a token", excerpt(covered), action)
                    unknown.update(range(start, end))
                continue
        if label is None:
            unknown.update(range(start, end))
        else:
            chunks.append(Chunk(start, end, label))
    set_spans(sentence, chunks, context)
    set_unknown(sentence, unknown)


def _is_aligned(start: int, end: int, starts: list[int], ends: list[int]) -> bool:
    first, last = bisect_left(starts, start), bisect_left(ends, end)
    return starts[first : first + 1] == [start] and ends[last : last + 1] == [end]


def _span_fields(span: Any, text: str | None, token_count: int) -> tuple[int, int, str | None]:
    if isinstance(span, list):
        span = dict(zip(("start", "end", "label"), span, strict=False))
    start, end = (
        span.get("start", span.get("start_offset")),
        span.get("end", span.get("end_offset")),
    )
    start, end = (int(n) if type(n) is float and n.is_integer() else n for n in (start, end))
    label = span.get("label", span.get("type", NOUN_PHRASE))
    limit = token_count if text is None else len(text)
    if not (type(start) is int and type(end) is int and 0 <= start < end <= limit):
        raise BadRecord(f"the span {excerpt(span)} needs whole numbers 0 <= start < end <= {limit}")
    if not isinstance(label, str | None):
        raise BadRecord(f"the label {excerpt(label)} must be a string, or null if it is unknown")
    if text is not None and isinstance(span.get("text"), str):
        found = text[start:end]
        if found.strip() != span["text"].strip():
            raise BadRecord(
                f"the span {excerpt(span['text'])} points at {excerpt(found)}; "
                "count offsets in Unicode characters, the end excluded"
            )
    return start, end, None if label is None else chunk_type(label)
