"""JSON Lines: a record a line, with character offsets or with lists of tokens and tags."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.class_numbers import with_class_names
from spacy_crfchunk.corpus.formats.label_studio import with_spans, with_texts
from spacy_crfchunk.corpus.formats.record_chunks import ChunkFields
from spacy_crfchunk.corpus.formats.record_spans import REJECTED
from spacy_crfchunk.corpus.formats.records import (
    LABEL_KEYS,
    POS_KEYS,
    SPAN_KEYS,
    Offsets,
    Record,
    Records,
    at_line,
    read_tokens,
)
from spacy_crfchunk.corpus.formats.rows import FENCE
from spacy_crfchunk.corpus.labels import Labelled, annotated, note_blank_tokens
from spacy_crfchunk.corpus.options import ReadOptions
from spacy_crfchunk.corpus.sentence import TOKEN_FIELDS, Sentence

_SAMPLE_RECORDS = 200
_BATCH_RECORDS = 1000  # whose spans are weighed together, to find what their offsets count
_REMARKS = ("#", "//")
_BETWEEN_RECORDS = re.compile(r"[\s,]*")
_ARRAY_OPENING = re.compile(r"\s*\[(?=\s*([\[{]|$))")


def read_jsonl(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each record that has tokens and was not rejected."""
    return annotated(_labelled(lines, context), context)


def _labelled(lines: Iterator[str], context: Context) -> Iterator[Labelled]:
    records = with_spans(_accepted(json_records(lines, context), context), context)
    records = with_class_names(records, context, _needed_fields(context.options))
    sample = list(islice(records, _SAMPLE_RECORDS))
    fields = ChunkFields([record for _, record in sample], context)
    tokenized = _tokenized(chain(sample, records), fields, context)
    while batch := list(islice(tokenized, _BATCH_RECORDS)):
        unit = fields.unit_of(batch)
        for record, sentence, offsets in batch:
            with at_line(sentence.line, context):
                tags = fields.read(record, sentence, offsets, unit)
            yield sentence, tags


def _tokenized(
    records: Records, fields: ChunkFields, context: Context
) -> Iterator[tuple[Record, Sentence, Offsets | None]]:
    """Each record that has tokens, with those and their places in its text."""
    for line, record in records:
        with at_line(line, context):
            sentence, offsets = read_tokens(record, context)
        sentence.line = line
        note_blank_tokens(sentence, context)
        if sentence.words:
            yield record, sentence, offsets
        elif fields.is_annotated(record):
            context.pass_over("the records that have labels but no text")


def _needed_fields(options: ReadOptions) -> Sequence[str]:
    if not options.learns("chunks"):
        return POS_KEYS if options.learns("tags") else ()
    return [options.named_layer] if options.named_layer else [*LABEL_KEYS, *SPAN_KEYS]


def _accepted(records: Records, context: Context) -> Records:
    for line, record in records:
        if record.get("answer") in REJECTED:
            context.pass_over('the records whose "answer" is "reject" or "ignore"')
        else:
            yield line, record


def json_records(lines: Iterator[str], context: Context) -> Records:
    """Each record, with its text under "text" if it has one, and the line that it starts on."""
    return with_texts(_objects(_unfenced(lines, context), context), context)


def _unfenced(lines: Iterator[str], context: Context) -> Iterator[str]:
    """The lines, with blank ones for Markdown's fences, the prose around them and any title."""
    is_inside = in_json = False
    for line in lines:
        if FENCE.fullmatch(line):
            in_json = is_inside = not is_inside
            line = ""
        elif not in_json and line.strip() and not line.lstrip().startswith(_REMARKS):
            in_json = line.lstrip()[0] in "[{"
            if not in_json:
                context.notice(f"skipped {excerpt(line)}, which is outside the JSON")
                line = ""
        yield line


def _objects(lines: Iterator[str], context: Context) -> Records:
    for line, record in _json_values(lines, context):
        match record:
            case [str(text), dict(annotation)]:  # spaCy's pairs of text and annotation
                record = {"text": text, **annotation}
        if not isinstance(record, dict):
            raise context.error(line, f"expected a JSON object but found {excerpt(record)}")
        try:
            json.dumps(record, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise context.error(line, "half of a surrogate pair; remove or complete it") from None
        yield line, record


def _json_values(lines: Iterator[str], context: Context) -> Iterator[tuple[int, Any]]:
    """Each value and its line. Values may also be indented, or be the items of one array."""
    decode = json.JSONDecoder().raw_decode
    for number, text in enumerate(lines, 1):
        if not text.strip() or text.lstrip().startswith(_REMARKS):
            continue
        if _ARRAY_OPENING.match(text):
            text = "\n".join([text, *lines]).lstrip()[1:].rstrip().removesuffix("]")
        elif text.strip() == "{":
            text = "\n".join([text, *lines])
        position = counted = 0
        while (gap := _BETWEEN_RECORDS.match(text, position)) and gap.end() < len(text):
            number += text.count("\n", counted, gap.end())
            counted = gap.end()
            try:
                value, position = decode(text, counted)
            except (ValueError, RecursionError) as error:
                number += text.count("\n", counted, getattr(error, "pos", 0))
                cause = getattr(error, "msg", "a value is too large")
                raise context.error(number, f"not valid JSON ({cause}); mend the record") from None
            yield number, value


def format_jsonl(sentence: Sentence, scores: Sequence[float] | None = None) -> str:
    """One line with the text, its spans and its tokens. `scores` has one number per chunk."""
    text, offsets = sentence.text, sentence.offsets()
    tokens = [{"text": text[a:b], "start": a, "end": b} for a, b in offsets]
    record: Record = {**sentence.identity, "text": text}
    if sentence.chunks is not None:
        record["spans"] = []
        for i, chunk in enumerate(sentence.chunks):
            start, end = offsets[chunk.start][0], offsets[chunk.end - 1][1]
            span: Record = {"start": start, "end": end, "label": chunk.label}
            span["text"] = text[start:end]
            for head in sentence.heads_in(chunk):
                span["head"] = dict(tokens[head])
            if scores is not None:
                span["score"] = float(scores[i])
            record["spans"].append(span)
    record["tokens"] = tokens
    for key, attribute in TOKEN_FIELDS.items():
        for token, value in zip(tokens, getattr(sentence, attribute) or (), strict=False):
            token[key] = value
    if sentence.sent_starts:
        record["sent_starts"] = list(sentence.sent_starts)
    if sentence.partial:
        record["partial"] = sentence.partial
    line = json.dumps(record, ensure_ascii=False)
    for separator in "\x85\u2028\u2029":  # other programs end a line at these
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line + "\n"
