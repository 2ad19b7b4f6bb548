"""Labels that are stored as class numbers, as in a data set exported from Hugging Face."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.decoding import read_text
from spacy_crfchunk.corpus.formats.records import (
    LABEL_KEYS,
    POS_KEYS,
    BadRecord,
    Record,
    Records,
    are_chunk_tags,
    at_line,
    token_list,
)
from spacy_crfchunk.corpus.schemes import PHRASE_TYPES, types_of
from spacy_crfchunk.errors import CorpusError, SettingsError

_INFO_FILES = ("dataset_info.json", "dataset_infos.json")
_ANY_FIELD = ""
_UNLABELLED = (None, -1, -100)

Names = dict[str, list[str]]  # the names of each field's classes, in order


def with_class_names(records: Records, context: Context, needed: Collection[str] = ()) -> Records:
    """Replace class numbers by their names, and drop the fields whose names are not known.

    It is an error if that leaves a record with none of the `needed` fields.
    """
    key, found = context.options.spans_key, None
    for line, record in records:
        numbered = [name for name, values in record.items() if _are_numbers(values)]
        if numbered and token_list(record) is not None:
            found = _find_names(context) if found is None else found
            numbered = [name for name in numbered if name in (key, *LABEL_KEYS, *POS_KEYS, *found)]
            names = dict(found)
            if numbered and _ANY_FIELD in names:
                names[_field_for(names[_ANY_FIELD], numbered, key)] = names[_ANY_FIELD]
            with at_line(line, context):
                record = _named(record, numbered, names, needed, context)
        yield line, record


def _are_numbers(values: Any) -> bool:
    if not isinstance(values, list) or not any(type(v) in (int, float) for v in values[:5]):
        return False
    return all(v is None or type(v) is int or (type(v) is float and v.is_integer()) for v in values)


def _named(
    record: Record, numbered: list[str], names: Names, needed: Collection[str], context: Context
) -> Record:
    record = dict(record)
    for key in numbered:
        numbers, classes = record.pop(key), names.get(key)
        if classes is None:
            context.pass_over(f'"{key}", whose class numbers have no names')
            continue
        for number in numbers:
            if number not in _UNLABELLED and not 0 <= number < len(classes):
                raise BadRecord(
                    f'"{key}" has the class number {number}, but {len(classes)} names are known; '
                    "give them all with --label-names"
                )
        record[key] = [None if n in _UNLABELLED else classes[int(n)] for n in numbers]
    lost = [key for key in numbered if key in needed and key not in record]
    if lost and not any(record.get(key) for key in needed):
        raise BadRecord(
            f'"{lost[0]}" holds class numbers; give their names in order with --label-names '
            "O,B-NP,I-NP, or put the data set's dataset_info.json beside the file"
        )
    return record


def _field_for(names: list[str], numbered: list[str], spans_key: str) -> str:
    """Which of the numbered fields a bare list of names is for, going by the kind of name."""
    if not are_chunk_tags(names):
        return min(numbered, key=lambda key: key not in POS_KEYS)
    are_phrases = not PHRASE_TYPES.isdisjoint(types_of(names))
    return min(
        numbered,
        key=lambda key: (key != spans_key, key not in LABEL_KEYS, ("chunk" in key) != are_phrases),
    )


def _find_names(context: Context) -> Names:
    """The names in a description beside the corpus, overridden by those that the user gave."""
    corpus, given = Path(context.source), context.options.label_names
    names: Names = {}
    for path in (corpus.with_name(name) for name in _INFO_FILES if corpus.is_file()):
        if path.is_file() and not names:
            names = _names_in_file(path)
            context.guess(f"the class names in {path.name}")
    if given is None:
        return names
    if "," in given and not (len(given) < 200 and Path(given).is_file()):
        return names | {_ANY_FIELD: [name.strip(" []'\"") for name in given.split(",")]}
    if own := _names_in_file(Path(given)):
        return names | own
    raise SettingsError(f"--label-names {given} holds no names; write one on each line, in order")


def _names_in_file(path: Path) -> Names:
    text = read_text(path).strip()
    if text[:1] not in "[{":
        return {_ANY_FIELD: [line.strip() for line in text.splitlines()]}
    try:
        return _names_in(json.loads(text or "{}"), _ANY_FIELD)
    except (ValueError, RecursionError):
        raise CorpusError(f"{path} is not valid JSON; mend it, or pass --label-names") from None


def _names_in(value: Any, field: str) -> Names:
    """The names in a list, in a table of numbers and names, or in a data set's "features"."""
    if isinstance(value, list):
        if value and all(isinstance(name, str) for name in value):
            return {field: value}
        return _names_in(value[0], field) if len(value) == 1 else {}
    if not isinstance(value, dict) or not value:
        return {}
    for key in ("id2label", "names", "feature"):
        if key in value:
            return _names_in(value[key], field)
    numbers = [str(i) for i in range(len(value))]
    for table in (value, {str(number): name for name, number in value.items()}):
        if table.keys() == set(numbers):
            return _names_in([table[number] for number in numbers], field)
    if isinstance(features := value.get("features"), dict):
        parts = [_names_in(feature, key) for key, feature in features.items()]
    else:  # dataset_infos.json describes each configuration
        parts = [_names_in(each, field) for each in value.values() if isinstance(each, dict)]
    names: Names = {}
    disputed = {k for part in parts for k, v in part.items() if names.setdefault(k, v) != v}
    return {key: classes for key, classes in names.items() if key not in disputed}
