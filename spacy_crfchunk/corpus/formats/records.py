"""One JSON record's tokens and their attributes, under the field names that common tools use."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from spacy.util import get_lang_class

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.offset_units import CHARACTERS, in_characters
from spacy_crfchunk.corpus.options import OFFSET_UNITS
from spacy_crfchunk.corpus.schemes import is_label
from spacy_crfchunk.corpus.sentence import TOKEN_FIELDS, Sentence

_LISTS = {
    "tags": ("pos_tags", "xpos", "tags"),
    "pos": ("pos", "upos"),
    "lemmas": ("lemmas",),
    "morphs": ("morphs",),
}
SPAN_KEYS = ("chunks", "spans", "entities", "ents", "label", "labels")
LABEL_KEYS = ("chunk_tags", "chunks", "labels", "ner_tags", "tags")
POS_KEYS = (*_LISTS["tags"], *_LISTS["pos"])

Offsets = list[tuple[int, int]]
Record = dict[str, Any]
Records = Iterator[tuple[int, Record]]  # each with the line that it starts on


class BadRecord(Exception):
    """A fault in one record, with its remedy, raised where the file and line are not at hand."""


@contextmanager
def at_line(line: int, context: Context) -> Iterator[None]:
    """Give a `BadRecord` its file and line."""
    try:
        yield
    except BadRecord as error:
        raise context.error(line, str(error)) from None


def token_list(record: Record) -> Any:
    """The record's "tokens" or "words", or None. Beside a text, a number there is only a count."""
    found = (record[key] for key in ("tokens", "words") if record.get(key) is not None)
    return next((each for each in found if type(each) is not int or "text" not in record), None)


def are_chunk_tags(values: Any) -> bool:
    """Whether this is a list of chunk tags. A field such as "tags" may hold parts of speech."""
    return isinstance(values, list) and all(
        tag is None or (isinstance(tag, str) and is_label(tag)) for tag in values
    )


def read_tokens(record: Record, context: Context) -> tuple[Sentence, Offsets | None]:
    """The tokens, and their places in the record's text if they can be found there."""
    sentence, offsets = _tokens(record, context)
    length = len(sentence.words)
    for attribute, keys in _LISTS.items():
        for key in keys:
            if record.get(key) is not None and not (key == "tags" and are_chunk_tags(record[key])):
                values = [(value or "").strip() for value in strings_in(record, key, length)]
                setattr(sentence, attribute, values)
                break
    if sentence.pos and not sentence.tags and not all(map(str.isupper, filter(None, sentence.pos))):
        sentence.tags, sentence.pos = sentence.pos, None
    starts = record.get("sent_starts")
    if isinstance(starts, list) and all(type(i) is int and 0 <= i < length for i in starts):
        sentence.sent_starts = tuple(starts)
    return sentence, offsets


def strings_in(record: Record, key: str, length: int) -> list[Any]:
    """A field that must hold a string or None for each of `length` tokens."""
    values = record[key]
    if not isinstance(values, list) or not all(isinstance(v, str | None) for v in values):
        raise BadRecord(f'"{key}" must be a list of strings, or of class numbers')
    if len(values) != length:
        raise BadRecord(f'"{key}" has {len(values)} items for {length} tokens; give one for each')
    return values


@cache
def _tokenizer(lang: str) -> Any:
    try:
        return get_lang_class(lang)().tokenizer
    except ImportError as error:
        raise BadRecord(f'spaCy has no tokenizer for {lang!r} here; give "tokens"') from error


def _tokens(record: Record, context: Context) -> tuple[Sentence, Offsets | None]:
    text, tokens = record.get("text"), token_list(record)
    if not isinstance(text, str | None) or not isinstance(tokens, list | None):
        raise BadRecord('"text" must be a string and "tokens" a list')
    if tokens is None:
        if text is None:
            fields = excerpt([key for key, value in record.items() if value is not None])
            raise BadRecord(f'the record needs "text" or "tokens", but has {fields}')
        doc = _tokenizer(context.options.lang or "xx")(text)
        sentence = Sentence([token.text for token in doc], sent_starts=())
        sentence.spaces = [bool(token.whitespace_) for token in doc]
        return sentence, sentence.offsets()

    tokens = [token if isinstance(token, dict) else {"text": token} for token in tokens]
    words, offsets = _place_tokens(tokens, text, context)
    sentence = Sentence(words)
    if text is not None and "start" in (tokens or [{}])[0]:
        sentence.sent_starts = ()
    for key, attribute in TOKEN_FIELDS.items():
        if any(key in token for token in tokens):
            values = strings_in({key: [token.get(key) for token in tokens]}, key, len(tokens))
            setattr(sentence, attribute, [value or "" for value in values])
    spaces = record.get("spaces")
    if text is not None and offsets:
        starts = [start for start, _ in offsets[1:]] + [len(text)]
        sentence.spaces = [end < start for (_, end), start in zip(offsets, starts, strict=True)]
    elif isinstance(spaces, list) and len(spaces) == len(tokens):
        sentence.spaces = [bool(space) for space in spaces]
    return sentence, offsets


def _place_tokens(
    tokens: list[Record], text: str | None, context: Context
) -> tuple[list[str], Offsets | None]:
    """The words, and their places if they spell the text, whatever their own offsets count."""
    if text is None:
        return [_token_text(token) for token in tokens], None
    units = [context.options.offsets] if context.options.offsets else OFFSET_UNITS
    failed = []
    for unit in units:
        placed = [_recounted(token, text, unit) for token in tokens]
        words = [token["text"] for token in placed if isinstance(token.get("text"), str)]
        if len(words) == len(tokens) and (offsets := _align(words, placed, text)) is not None:
            return words, offsets
        failed.append(placed)
    return list(map(_token_text, failed[0])), None


def _recounted(token: Record, text: str, unit: str) -> Record:
    """The token's text and its start in characters, as far as its offsets are possible."""
    word, start, end = token.get("text"), token.get("start"), token.get("end")
    if type(start) is not int or (word is not None and unit == CHARACTERS):
        return token
    extent = in_characters(text, start, end if word is None and type(end) is int else start, unit)
    if word is not None:
        return {"text": word, "start": extent[0] if extent else start}
    if extent is None or type(end) is not int:
        return {"start": start, "end": end}
    return {"text": text[slice(*extent)], "start": extent[0]}


def _token_text(token: Record) -> str:
    if not isinstance(word := token.get("text"), str):
        raise BadRecord(
            f'the token {excerpt(token)} must be a string, or have offsets within "text"'
        )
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
