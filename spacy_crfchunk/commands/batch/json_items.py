"""What a job reads: texts or sentences, which JSON Lines may give an identity."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.formats.class_numbers import with_class_names
from spacy_crfchunk.corpus.formats.jsonl import json_records
from spacy_crfchunk.corpus.formats.records import Record, at_line, read_tokens, token_list
from spacy_crfchunk.corpus.labels import without_blank_tokens
from spacy_crfchunk.documents.text_columns import detect_column, find_columns

_IDENTITY = ("id", "meta")
_PLACE = ("source", "page", "row", "column")
_OUR_OUTPUT = frozenset({"source", "text", "spans", "tokens"})
_SAMPLE_RECORDS = 200


class Item(NamedTuple):
    """One text or tokenized sentence of the input."""

    content: str | Sentence  # a string is left for the pipeline's own tokenizer
    identity: Mapping[str, Any] = {}  # where it came from, which is copied to JSON output

    @property
    def size(self) -> int:
        """The number of characters, by which batches are measured."""
        content = self.content
        return len(content) if isinstance(content, str) else sum(map(len, content.words))


def json_items(
    lines: Iterator[str], context: Context, fields: Sequence[str] = ()
) -> Iterator[Item]:
    """An item for each record, even an empty one, so that outputs match records by position.

    The text is in the `fields`. With none, it is in "text" or "tokens", or else in the only field
    that can be meant.
    """
    records = with_class_names(json_records(lines, context), context)
    sample = list(islice(records, 1))  # more would keep a pipe waiting
    if sample and (fields or ("text" not in sample[0][1] and token_list(sample[0][1]) is None)):
        sample += islice(records, _SAMPLE_RECORDS)
        fields = _text_fields([record for _, record in sample], fields, context.source)
    for row, (line, record) in enumerate(chain(sample, records), 1):
        identity = {"row": row} | {key: record[key] for key in _IDENTITY if key in record}
        if record.keys() >= _OUR_OUTPUT:  # it keeps saying where its text first came from
            del identity["row"]
            identity = {key: record[key] for key in _PLACE if key in record} | identity
        if not fields:
            yield Item(_content(record, line, context), identity)
        for name in fields:
            text = _text_in(record.get(name))
            if text is None:
                raise context.error(line, f'"{name}" must be text; mend it, or name another field')
            yield Item(text, identity | ({"column": name} if len(fields) > 1 else {}))


def _content(record: Record, line: int, context: Context) -> str | Sentence:
    text = record.get("text")
    if token_list(record) is None and (isinstance(text, str) or record.get("text", 0) is None):
        return text or ""
    with at_line(line, context):
        sentence, offsets = read_tokens(record, context)
    if text is None or offsets is not None:
        return without_blank_tokens(sentence) if "" in sentence.words else sentence
    context.notice('where the "tokens" do not spell the "text", the text is chunked')
    return text


def _text_fields(sample: Sequence[Record], wanted: Sequence[str], source: str) -> list[str]:
    names = list(dict.fromkeys(chain.from_iterable(sample)))
    if wanted:
        return [names[i] for i in find_columns(wanted, names, source)]
    columns = {name: [_text_in(record.get(name)) or "" for record in sample] for name in names}
    return [detect_column(columns, source)]


def _text_in(value: Any) -> str | None:
    """A list of strings is taken for paragraphs, and a missing value for an empty text."""
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return "\n\n".join(value)
    return None if isinstance(value, list | dict) else "" if value is None else str(value)
