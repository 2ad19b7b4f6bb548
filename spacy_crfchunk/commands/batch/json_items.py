"""What a job reads: texts or sentences, which JSON Lines may give an identity."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.formats.class_numbers import with_class_names
from spacy_crfchunk.corpus.formats.jsonl import json_records
from spacy_crfchunk.corpus.formats.records import at_line, read_tokens, token_list
from spacy_crfchunk.corpus.labels import without_blank_tokens

_IDENTITY = ("id", "meta")


class Item(NamedTuple):
    """One text or tokenized sentence of the input."""

    content: str | Sentence  # a string is left for the pipeline's own tokenizer
    identity: Mapping[str, Any] = {}  # copied to JSON output

    @property
    def size(self) -> int:
        """The number of characters, by which batches are measured."""
        content = self.content
        return len(content) if isinstance(content, str) else sum(map(len, content.words))


def json_items(lines: Iterator[str], context: Context) -> Iterator[Item]:
    """An item for each record, even an empty one, so that outputs match records by position."""
    for line, record in with_class_names(json_records(lines, context), context):
        content = record.get("text")
        if token_list(record) is not None or not isinstance(content, str):
            with at_line(line, context):
                sentence, offsets = read_tokens(record, context)
            if content is None or offsets is not None:
                content = without_blank_tokens(sentence) if "" in sentence.words else sentence
            else:
                context.notice('where the "tokens" do not spell the "text", the text is chunked')
        yield Item(content, {key: record[key] for key in _IDENTITY if key in record})
