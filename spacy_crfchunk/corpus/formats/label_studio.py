"""Label Studio's exports, whose fields are named by each project, as ordinary records."""

from collections.abc import Iterator
from typing import Any

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.formats.offsets import quotes_in_any_unit
from spacy_crfchunk.corpus.formats.records import Record, Records, token_list

_ANNOTATIONS = ("annotations", "completions")  # the second is the name before version 1
_BOOKKEEPING = ("id", "annotator", "created_at", "updated_at")


def with_texts(records: Records, context: Context) -> Records:
    """Give each record its "text", where that is under "data" or has another name."""
    key = None
    for line, record in records:
        if isinstance(task := record.get("task"), dict) and "result" in record:
            record = task | {"annotations": [record]}  # cloud storage has a file for each
        if "text" not in record and token_list(record) is None:
            data = record["data"] if isinstance(record.get("data"), dict) else record
            key = _text_field(data, list(_spans_within(record)), key, is_task=data is not record)
            if key is not None:
                record = record | {"text": data[key]}
                if key != "text":
                    context.guess(f'the text in "{key}"')
        yield line, record


def with_spans(records: Records, context: Context) -> Records:
    """Give each task the "spans" of one of its annotations, and leave out those with none."""
    for line, record in records:
        if not isinstance(record.get("data"), dict) or "spans" in record:
            yield line, record
            continue
        if record.get("predictions") and record.keys().isdisjoint(_ANNOTATIONS):  # not an export
            context.notice("read the predictions of tasks that have not been through Label Studio")
            record = record | {"annotations": record["predictions"]}
        elif record.get("predictions"):
            context.pass_over("Label Studio's predictions")
        given = [each for key in _ANNOTATIONS for each in _objects(record.get(key))]
        if given and not any("result" in each for each in given):  # another tool's record
            yield line, record
            continue
        kept = [each for each in given if not (each.get("was_cancelled") or each.get("skipped"))]
        if len(kept) < len(given):
            context.pass_over("cancelled annotations")
        if not kept:
            context.pass_over("the tasks that have no annotation")
            continue
        kept.sort(key=lambda annotation: not annotation.get("ground_truth"))
        first, *others = (_spans(annotation, context) for annotation in kept)
        if others:
            context.pass_over("each task's annotations after its ground truth or its first")
        context.guess("Label Studio's annotations")
        yield line, {"text": record.get("text"), "spans": first}


def _objects(value: Any) -> list[Record]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _spans(annotation: Record, context: Context) -> list[Record]:
    spans = []
    for result in _objects(annotation.get("result")):
        value = result.get("value")
        if isinstance(value, dict) and {"start", "end", "labels"} <= value.keys():
            spans.append(value)
        else:
            context.pass_over(f"results of type {result.get('type')!r}")
    return spans


def _spans_within(value: Any) -> Iterator[Record]:
    """Every object with whole-number offsets, at any depth."""
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, dict) and type(value.get("start")) is type(value.get("end")) is int:
            yield value
        elif isinstance(value, dict | list):
            pending += value.values() if isinstance(value, dict) else value


def _text_field(
    data: Record, spans: list[Record], last: str | None, *, is_task: bool
) -> str | None:
    """The field that the spans quote; else "text", the `last` record's field, or the longest."""
    texts = {k: text for k, text in data.items() if isinstance(text, str) and k not in _BOOKKEEPING}
    if not (spans or is_task or "annotation_id" in data):
        return last if last in texts else None
    quoting = [(s["start"], s["end"], s["text"]) for s in spans if isinstance(s.get("text"), str)]

    def rank(key: str) -> tuple[int, bool, bool, int]:
        matches = sum(quotes_in_any_unit(texts[key], *span) for span in quoting)
        return matches, key == "text", key == last, len(texts[key])

    return max(texts, key=rank, default=None)
