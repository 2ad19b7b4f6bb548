"""The spans of a JSON record: their offsets, types and heads, under the names that tools use."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.offset_units import Extent, in_characters
from spacy_crfchunk.corpus.formats.offsets import (
    Claim,
    TextSpan,
    locate,
    place_spans,
    quotes_in_any_unit,
)
from spacy_crfchunk.corpus.formats.records import BadRecord, Offsets, Record
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.schemes import chunk_type
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence

_STARTS = ("start", "start_offset", "start_char", "begin")
_ENDS = ("end", "end_offset", "end_char")
_TYPES = ("label", "labels", "type", "entity_type", "entity_group", "category", "tag", "entity")
_NOT_TYPES = frozenset({"text", "id", "kb_id", "head", "answer", "source", "score"})
_TYPE_WORD = re.compile("label|type|class|cat|tag|kind|ent")
_QUOTES = ("word", "entity", "value", "mention", "surface")  # may hold the span's text, or not
REJECTED = ("reject", "ignore")  # Prodigy's answers, to a record or to one of its spans

Span = Record | list[Any]


def is_labelled_span(value: Any) -> bool:
    """Whether a value has an offset and a type."""
    match value:
        case dict():
            return not (value.keys().isdisjoint(_STARTS) or value.keys().isdisjoint(_TYPES))
        case [int(), int(), str(), *_]:
            return True
    return False


def span_types(spans: list[Span]) -> set[str]:
    """The types of some spans. Faulty ones are refused later, when they are read."""
    labels = [_first(_as_object(span, None), _TYPES, NOUN_PHRASE) for span in spans]
    return {str(each) for x in labels for each in (x if isinstance(x, list) else [x]) if each}


def claims(spans: list[Span], text: str, line: int) -> Iterator[Claim]:
    """What each span with whole-number offsets says of its place in the text."""
    return filter(None, (_claim(_as_object(span, text), text, line) for span in spans))


def read_spans(
    sentence: Sentence,
    items: list[Span],
    text: str | None,
    offsets: Offsets | None,
    unit: str,
    context: Context,
) -> None:
    """Set the sentence's chunks from spans whose offsets count `unit`, or tokens with no text."""
    if items and text is not None and offsets is None:
        raise BadRecord('"tokens" do not spell "text", so spans cannot be placed; mend either')
    spans = [_read_span(_as_object(item, text), text, unit, sentence, context) for item in items]
    if text is not None:
        place_spans(sentence, spans, text, offsets or [], context)
        return
    if spans:
        context.notice('with no "text", span offsets are read as token indices, end excluded')
    chunks = [Chunk(start, end, label) for start, end, label in spans if label is not None]
    unknown = [i for start, end, label in spans if label is None for i in range(start, end)]
    set_spans(sentence, chunks, context, unknown)


def _first(span: Record, keys: Sequence[str], default: Any = None) -> Any:
    return next((span[key] for key in keys if key in span), default)


def _as_object(span: Span, text: str | None) -> Record:
    match span:
        case [int(start), int(end), str(quoted), label, *_] if text:
            if quotes_in_any_unit(text, start, end, quoted):
                return {"start": start, "end": end, "label": label, "text": quoted}
    if isinstance(span, list):
        return dict(zip(("start", "end", "label"), span, strict=False))
    return span


def _claim(span: Record, text: str | None, line: int) -> Claim | None:
    start, end = _first(span, _STARTS), _first(span, _ENDS)
    start, end = (int(n) if type(n) is float and n.is_integer() else n for n in (start, end))
    if type(start) is not int or type(end) is not int:
        return None
    if isinstance(span.get("text"), str):
        return Claim(start, end, span["text"], line)
    if text is None or span.keys().isdisjoint(_QUOTES):
        return Claim(start, end, None, line)
    values = (span[key] for key in _QUOTES if isinstance(span.get(key), str))
    quoted = (value for value in values if quotes_in_any_unit(text, start, end, value))
    return Claim(start, end, next(quoted, None), line)


def _read_span(
    span: Record, text: str | None, unit: str, sentence: Sentence, context: Context
) -> TextSpan:
    claim, tokens = _claim(span, text, sentence.line), len(sentence.words)
    if claim and text is not None:
        start, end = locate(claim, text, unit, context)
    elif claim and 0 <= claim.start < claim.end <= tokens:
        start, end = claim.start, claim.end
    else:
        limit = tokens if text is None else len(text)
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


def heads_of(record: Record, unit: str) -> dict[Extent, int]:
    """Where each span's head starts, by the span's own offsets. All are put in characters."""
    heads, spans, text = {}, record.get("spans"), record.get("text")
    for span in spans if isinstance(spans, list) and isinstance(text, str) else ():
        match span:
            case {"start": int(start), "end": int(end), "head": {"start": int(head)}}:
                before = in_characters(str(text), start, head, unit)
                rest = in_characters(str(text), head, end, unit)
                if before and rest and head < end:
                    heads[before[0], rest[1]] = rest[0]
    return heads


def set_heads(sentence: Sentence, heads: dict[Extent, int], offsets: Offsets) -> None:
    """Give the sentence's chunks the heads that `heads_of` found."""
    ends = [end for _, end in offsets]
    extents = ((offsets[start][0], ends[end - 1]) for start, end, _ in sentence.chunks or ())
    sentence.heads = [bisect_right(ends, heads[extent]) for extent in extents if extent in heads]
