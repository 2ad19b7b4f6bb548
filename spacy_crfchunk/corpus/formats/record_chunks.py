"""One JSON record's chunks: spans with character offsets, or a tag for each token."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.offsets import TextSpan, locate, place_spans
from spacy_crfchunk.corpus.formats.records import (
    LABEL_KEYS,
    POS_KEYS,
    SPAN_KEYS,
    BadRecord,
    Offsets,
    Record,
    are_chunk_tags,
    strings_in,
    token_list,
)
from spacy_crfchunk.corpus.labels import Tags, leave_unknown, set_spans
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.schemes import chunk_type, parse_tag, set_partial, set_unknown, types_of
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence
from spacy_crfchunk.errors import CorpusError

_STARTS = ("start", "start_offset", "start_char", "begin")
_ENDS = ("end", "end_offset", "end_char")
_TYPES = ("label", "labels", "type", "entity_type", "entity_group", "category", "tag", "entity")
_NOT_TYPES = frozenset({"text", "id", "kb_id", "head", "answer", "source", "score"})
_TYPE_WORD = re.compile("label|type|class|cat|tag|kind|ent")
_NOT_LAYERS = frozenset({"tokens", "words", "partial", *POS_KEYS}) - {"tags"}
REJECTED = ("reject", "ignore")  # Prodigy's answers, to a record or to one of its spans
_SPAN_VIEWS = ("ner", "spans")  # where Prodigy asks only whether the spans that it shows are right
_TEXT_VIEWS = ("classification", "choice", "text", "text_input")  # and where it asks nothing of any


class ChunkFields:
    """Where a file's records keep their chunks, as far as its first ones, `sample`, show."""

    def __init__(self, sample: Sequence[Record], context: Context) -> None:
        self._context, options = context, context.options
        self._named = options.named_layer
        self._keys = [self._named] if self._named else [options.spans_key, *SPAN_KEYS, *LABEL_KEYS]
        sample = list(map(_flattened, sample))
        if not self._named and not any(any(self._layers(record).values()) for record in sample):
            self._keys += [key for record in sample for key in _annotation_fields(record)]
        self._keys = list(dict.fromkeys(self._keys))
        self._known = set(self._keys)
        layers = [self._layers(record) for record in sample]
        self._exist = any(layers)
        self._has_heads = any(_heads(record) for record in sample)
        if self._named and layers and not self._exist and options.needs_chunks:
            raise CorpusError(
                f"{context.source} has no chunks in {self._named!r}; check --spans-key"
            )
        self._choose_between([each for each in layers if len(each) > 1])

    def read(self, record: Record, sentence: Sentence, offsets: Offsets | None) -> Tags | None:
        """Set the sentence's chunks, or return its tags for a `TagReader` to set them from."""
        context, record = self._context, _flattened(record)
        length, layers = len(sentence.words), self._layers(record)
        if not self._named and context.options.task == "chunk":
            for key in _annotation_fields(record, without=self._known):
                context.pass_over(f'the field "{key}" (see --spans-key)')
        if record.get("_view_id") in _TEXT_VIEWS:
            if context.options.needs_chunks:
                leave_unknown(sentence, "unannotated record", "its task was not spans", context)
        elif record.get("partial") is not None:
            partial = strings_in(record, "partial", length)
            if not all(map(parse_tag, partial)):
                raise BadRecord('"partial" must hold tags such as B-NP and O, or null')
            set_partial(sentence, partial)
        elif layers:
            key = next((key for key, items in layers.items() if items), next(iter(layers)))
            if not self._named and key != "spans":
                context.guess(f'the chunks in "{key}"')
            if _are_spans(layers[key]):
                _set_spans(sentence, layers[key], record.get("text"), offsets, context)
            elif key == "spans":
                raise BadRecord('each of "spans" must be {"start": 0, "end": 7, "label": "NP"}')
            else:
                return strings_in(record, key, length)
        elif self._exist and record.get("answer") == "accept":  # Prodigy leaves an empty list out
            sentence.chunks = []
        elif self._exist and context.options.needs_chunks:
            leave_unknown(sentence, "unannotated record", "no spans or labels", context)
        if sentence.chunks is not None and _is_binary(record):
            context.guess("Prodigy's binary answers")
            set_unknown(sentence, range(length))
        if offsets and ((heads := _heads(record)) or self._has_heads):
            _set_heads(sentence, heads, offsets)
        return None

    def _choose_between(self, rival_layers: list[dict[str, list[Any]]]) -> None:
        """Keep one of the fields that stand in one record. Others are two names for one layer."""
        rivals: dict[str, set[str]] = defaultdict(set)
        for layers in rival_layers:
            for name, items in layers.items():
                rivals[name].update(_types_in(items))
        if rivals:
            chosen = choose_layer(rivals, self._context.options)
            self._keys = [name for name in self._keys if name == chosen or name not in rivals]
            others = [name for name, types in rivals.items() if types and name != chosen]
            if others and self._context.options.needs_chunks:
                unread = " or ".join(map(repr, others))
                self._context.notice(f"read {chosen!r}, not {unread}; choose with --spans-key")

    def _layers(self, record: Record) -> dict[str, list[Any]]:
        """The record's lists of spans or of tags, by the name of their field."""
        layers = {}
        for key in self._keys:
            items = record.get(key)
            if not isinstance(items, list):
                continue
            if _are_spans(items):
                fits = bool(items) or key in SPAN_KEYS or key not in LABEL_KEYS
            elif key == "tags":
                fits = are_chunk_tags(items)
            else:
                fits = key == "spans" or bool(token_list(record))
                fits = fits and (key != "label" or are_chunk_tags(items))
            if fits:
                layers[key] = items
        if len(layers) > 1 and not _are_spans(layers.get("spans", [])):
            del layers["spans"]  # WikiANN's only quotes what its tags mark
        return layers


def _flattened(record: Record) -> Record:
    """The record with each span group, as `Doc.to_json` nests them, as a field of its own."""
    for key in SPAN_KEYS:
        if isinstance(groups := record.get(key), dict):
            record = record | {key: None} | groups
    return record


def _annotation_fields(record: Record, without: set[str] | None = None) -> list[str]:
    """The fields, under any name, that hold labelled spans or a chunk tag for each token."""

    def is_annotation(items: Any) -> bool:
        match items:
            case [dict(span), *_]:
                return not (span.keys().isdisjoint(_STARTS) or span.keys().isdisjoint(_TYPES))
            case [[int(), int(), str(), *_], *_]:
                return True
        return are_chunk_tags(items) and any(tag and "-" in tag for tag in items)

    keys = record.keys() - _NOT_LAYERS - (without or set())
    return [key for key in record if key in keys and is_annotation(record[key])]


def _is_binary(record: Record) -> bool:
    is_binary = record.get("_is_binary", record.get("_view_id") in _SPAN_VIEWS)
    return bool(is_binary) and not record.get("no_missing")


def _are_spans(items: list[Any]) -> bool:
    return all(isinstance(item, dict | list) for item in items)


def _types_in(items: list[Any]) -> set[str]:
    """The types of some spans or tags. Faulty ones are refused later, when they are read."""
    if not _are_spans(items):
        return types_of(item for item in items if isinstance(item, str))
    labels = [_first(_as_object(span, None), _TYPES, NOUN_PHRASE) for span in items]
    return {str(each) for x in labels for each in (x if isinstance(x, list) else [x]) if each}


def _first(span: Record, keys: Sequence[str], default: Any = None) -> Any:
    return next((span[key] for key in keys if key in span), default)


def _as_object(span: Record | list[Any], text: str | None) -> Record:
    match span:
        case [int(start), int(end), quoted, label, *_] if text and quoted == text[start:end]:
            return {"start": start, "end": end, "label": label}
        case list():
            return dict(zip(("start", "end", "label"), span, strict=False))
    return span


def _set_spans(
    sentence: Sentence,
    items: list[Any],
    text: str | None,
    offsets: Offsets | None,
    context: Context,
) -> None:
    if items and text is not None and offsets is None:
        raise BadRecord('"tokens" do not spell "text", so spans cannot be placed; mend either')
    spans = [_read_span(_as_object(item, text), text, sentence, context) for item in items]
    if text is not None:
        place_spans(sentence, spans, text, offsets or [], context)
        return
    if spans:
        context.notice('with no "text", span offsets are read as token indices, end excluded')
    chunks = [Chunk(start, end, label) for start, end, label in spans if label is not None]
    unknown = [i for start, end, label in spans if label is None for i in range(start, end)]
    set_spans(sentence, chunks, context, unknown)


def _read_span(span: Record, text: str | None, sentence: Sentence, context: Context) -> TextSpan:
    start, end = _first(span, _STARTS), _first(span, _ENDS)
    start, end = (int(n) if type(n) is float and n.is_integer() else n for n in (start, end))
    limit = len(sentence.words) if text is None else len(text)
    are_offsets = type(start) is int and type(end) is int and 0 <= start < end
    if are_offsets and text is not None and isinstance(span.get("text"), str):
        start, end = locate(text, start, end, span["text"], sentence.line, context)
    if not are_offsets or end > limit:
        raise BadRecord(f"the span {excerpt(span)} needs whole numbers 0 <= start < end <= {limit}")
    if span.get("answer") in REJECTED:
        context.pass_over("the rejected spans, whose tokens' labels are unknown")
        return TextSpan(start, end, None)
    return TextSpan(start, end, _span_type(span, text and text[start:end], sentence.line, context))


def _span_type(span: Record, covered: str | None, line: int, context: Context) -> str | None:
    """The span's type, or None if it is unknown. A span that has only offsets is a noun phrase."""
    # Some tools keep the span's own text under "entity".
    key = next((k for k in _TYPES if k in span and (k != "entity" or span[k] != covered)), None)
    if key is None:
        for name, value in span.items():
            may_be_type = isinstance(value, str | list | dict) or _TYPE_WORD.match(name)
            if may_be_type and name not in _NOT_TYPES and value != covered:
                raise BadRecord(
                    f'the span has no "label", but has "{name}": {excerpt(value)}; '
                    'rename the field that holds its type to "label"'
                )
        context.guess(f"the type {NOUN_PHRASE} for spans that name none")
        return NOUN_PHRASE
    if key != "label":
        context.guess(f'the types in "{key}"')
    labels = span[key] if isinstance(span[key], list) else [span[key]]
    if labels in ([], [None]):
        return None
    if not all(isinstance(label, str) for label in labels):
        raise BadRecord(f"the label {excerpt(span[key])} must be a string, or null if unknown")
    labels = list(dict.fromkeys(map(chunk_type, labels)))
    wanted = list(filter(context.wants, labels)) or labels[:1]
    if len(wanted) > 1:
        action = "the labels of their tokens left unknown (--types chooses one)"
        context.repair(line, "span with several types", ", ".join(wanted), action)
        return None
    return wanted[0]


def _heads(record: Record) -> dict[tuple[int, int], int]:
    """Where each span's head starts, by the span's own offsets."""
    heads, spans = {}, record.get("spans")
    for span in spans if isinstance(spans, list) else ():
        match span:
            case {"start": int(start), "end": int(end), "head": {"start": int(head)}}:
                if not start <= head < end:
                    continue
                heads[start, end] = head
    return heads


def _set_heads(sentence: Sentence, heads: dict[tuple[int, int], int], offsets: Offsets) -> None:
    ends = [end for _, end in offsets]
    extents = ((offsets[start][0], ends[end - 1]) for start, end, _ in sentence.chunks or ())
    sentence.heads = [bisect_right(ends, heads[extent]) for extent in extents if extent in heads]
