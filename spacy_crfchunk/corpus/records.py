"""One JSON record to a Sentence, under the field names that common tools use."""

from bisect import bisect_left, bisect_right
from functools import cache
from typing import Any

from spacy.util import get_lang_class

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.schemes import chunk_type, parse_tag, set_partial
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, TOKEN_FIELDS, Chunk, Sentence

_LISTS = {
    "tags": ("pos_tags", "xpos", "tags"),
    "pos": ("pos", "upos"),
    "lemmas": ("lemmas",),
    "morphs": ("morphs",),
}
_SPAN_KEYS = ("spans", "chunks", "entities", "ents", "label", "labels")
_LABEL_KEYS = ("chunk_tags", "chunks", "labels", "ner_tags", "tags")

Offsets = list[tuple[int, int]]
Record = dict[str, Any]


class _BadRecord(Exception):
    """Says what is wrong and what to do. `read_record` adds the file and line."""


def read_record(
    record: Record, line: int, context: Context
) -> tuple[Sentence, list[str | None] | None]:
    """The sentence, and its chunk tags if it has those and not spans."""
    try:
        return _read(record, line, context)
    except _BadRecord as error:
        raise context.error(line, str(error)) from None


def _read(record: Record, line: int, context: Context) -> tuple[Sentence, list[str | None] | None]:
    sentence, offsets = _tokens(record, context)
    sentence.line, length = line, len(sentence.words)
    spans = _span_list(record, context.options.spans_key)
    label_key = next((key for key in _LABEL_KEYS if _holds_labels(record, key)), None)
    for attribute, keys in _LISTS.items():
        for key in keys:
            if record.get(key) is not None and not _holds_labels(record, key):
                values = [(value or "").strip() for value in _strings(record, key, length)]
                setattr(sentence, attribute, values)
                break
    if sentence.pos and not sentence.tags and not all(map(str.isupper, filter(None, sentence.pos))):
        sentence.tags, sentence.pos = sentence.pos, None
    starts = record.get("sent_starts")
    if isinstance(starts, list) and all(type(i) is int and 0 <= i < length for i in starts):
        sentence.sent_starts = tuple(starts)

    if record.get("partial") is not None:
        partial = _strings(record, "partial", length)
        if not all(map(parse_tag, partial)):
            raise _BadRecord('"partial" must hold tags such as B-NP and O, or null')
        set_partial(sentence, partial)
    elif label_key and not spans:
        return sentence, _strings(record, label_key, length)
    elif spans is not None:
        _set_spans(sentence, spans, record.get("text"), offsets, context)
    return sentence, None


def _holds_labels(record: Record, key: str) -> bool:
    values = record.get(key)
    if key not in _LABEL_KEYS or not isinstance(values, list) or not values:
        return False
    if key == "tags":  # either part-of-speech tags or chunk tags
        return all(tag is None or (isinstance(tag, str) and parse_tag(tag)) for tag in values)
    return not isinstance(values[0], dict | list) and ("tokens" in record or "words" in record)


def _strings(record: Record, key: str, length: int) -> list[Any]:
    values = record[key]
    if not isinstance(values, list) or not all(isinstance(v, str | None) for v in values):
        raise _BadRecord(f'"{key}" must be a list of strings; replace class numbers by their names')
    if len(values) != length:
        raise _BadRecord(f'"{key}" has {len(values)} items for {length} tokens; give one for each')
    return values


@cache
def _tokenizer(lang: str) -> Any:
    try:
        return get_lang_class(lang)().tokenizer
    except ImportError as error:
        raise _BadRecord(f'spaCy has no tokenizer for {lang!r} here; give "tokens"') from error


def _tokens(record: Record, context: Context) -> tuple[Sentence, Offsets | None]:
    """The tokens, and their places in the record's text if they can be found there."""
    text, tokens = record.get("text"), record.get("tokens", record.get("words"))
    if not isinstance(text, str | None) or not isinstance(tokens, list | None):
        raise _BadRecord('"text" must be a string and "tokens" a list')
    if tokens is None:
        if text is None:
            raise _BadRecord(f'the record needs "text" or "tokens", but has {excerpt([*record])}')
        doc = _tokenizer(context.options.lang or "xx")(text)
        sentence = Sentence([token.text for token in doc], sent_starts=())
        sentence.spaces = [bool(token.whitespace_) for token in doc]
        return sentence, sentence.offsets()

    tokens = [token if isinstance(token, dict) else {"text": token} for token in tokens]
    sentence = Sentence([_token_text(token, text or "") for token in tokens])
    if text is not None and "start" in (tokens or [{}])[0]:
        sentence.sent_starts = ()
    for key, attribute in TOKEN_FIELDS.items():
        if any(key in token for token in tokens):
            values = _strings({key: [token.get(key) for token in tokens]}, key, len(tokens))
            setattr(sentence, attribute, [value or "" for value in values])
    offsets = None if text is None else _align(sentence.words, tokens, text)
    spaces = record.get("spaces")
    if text is not None and offsets:
        starts = [start for start, _ in offsets[1:]] + [len(text)]
        sentence.spaces = [end < start for (_, end), start in zip(offsets, starts, strict=True)]
    elif isinstance(spaces, list) and len(spaces) == len(tokens):
        sentence.spaces = [bool(space) for space in spaces]
    return sentence, offsets


def _token_text(token: Record, text: str) -> str:
    word, start, end = token.get("text"), token.get("start"), token.get("end")
    if word is None and type(start) is int and type(end) is int:
        word = text[start:end]
    if not isinstance(word, str) or not word:
        raise _BadRecord(f"the token {excerpt(word)} must be a string that is not empty")
    return word


def _align(words: list[str], tokens: list[Record], text: str) -> Offsets | None:
    offsets, end = [], 0
    for word, token in zip(words, tokens, strict=True):
        given = token.get("start")
        start = text.find(word, max(given, end) if type(given) is int else end)
        if start < 0 or text[end:start].strip():
            return None
        end = start + len(word)
        offsets.append((start, end))
    return None if text[end:].strip() else offsets


def _span_list(record: Record, spans_key: str) -> list[Any] | None:
    found = None
    for key in (spans_key, *_SPAN_KEYS):
        spans = record.get(key)
        if isinstance(spans, dict):  # span groups, as Doc.to_json writes them
            spans = spans.get(spans_key)
        if isinstance(spans, list) and all(isinstance(span, dict | list) for span in spans):
            found = found or spans
        elif isinstance(spans, list) and key == "spans":
            raise _BadRecord('each of "spans" must be {"start": 0, "end": 7, "label": "NP"}')
    return found


def _set_spans(
    sentence: Sentence,
    spans: list[Any],
    text: str | None,
    offsets: Offsets | None,
    context: Context,
) -> None:
    if spans and text is not None and offsets is None:
        raise _BadRecord('"tokens" do not spell "text", so spans cannot be placed; mend either')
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
    unknown.difference_update(
        i for start, end, _ in sentence.chunks or () for i in range(start, end)
    )
    sentence.unknown = sorted(unknown)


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
        raise _BadRecord(
            f"the span {excerpt(span)} needs whole numbers 0 <= start < end <= {limit}"
        )
    if not isinstance(label, str | None):
        raise _BadRecord(f"the label {excerpt(label)} must be a string, or null if it is unknown")
    if text is not None and isinstance(span.get("text"), str):
        found = text[start:end]
        if found.strip() != span["text"].strip():
            raise _BadRecord(
                f"the span {excerpt(span['text'])} points at {excerpt(found)}; "
                "count offsets in Unicode characters, the end excluded"
            )
    return start, end, None if label is None else chunk_type(label)
