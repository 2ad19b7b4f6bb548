"""JSON Lines as input. A record with no tokens is left for the pipeline's own tokenizer."""

import json
from collections.abc import Iterator

from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.jsonl import json_values
from spacy_crfchunk.corpus.records import BadRecord, read_record


def texts_or_sentences(lines: Iterator[str], context: Context) -> Iterator[str | Sentence]:
    """One for each record, even an empty one, so that outputs can be joined to them by position."""
    for line, record in json_values(lines, context):
        match record:
            case [str(text), dict(annotation)]:
                record = {"text": text, **annotation}
        if not isinstance(record, dict):
            raise context.error(line, f"expected a JSON object but found {excerpt(record)}")
        is_raw = isinstance(record.get("text"), str) and not record.keys() & {"tokens", "words"}
        try:
            json.dumps(record, ensure_ascii=False).encode()
            yield record["text"] if is_raw else read_record(record, line, context)[0]
        except UnicodeEncodeError:
            raise context.error(line, "half of a surrogate pair; remove or complete it") from None
        except BadRecord as error:
            raise context.error(line, str(error)) from None
