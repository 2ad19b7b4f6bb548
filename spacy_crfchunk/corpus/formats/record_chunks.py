"""One JSON record's chunks: spans with offsets, or a tag for each token."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.formats.offset_units import CHARACTERS, UTF16, Evidence, UnitChooser
from spacy_crfchunk.corpus.formats.offsets import evidence
from spacy_crfchunk.corpus.formats.record_spans import (
    claims,
    heads_of,
    is_labelled_span,
    read_spans,
    set_heads,
    span_types,
)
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
from spacy_crfchunk.corpus.labels import Tags, leave_unknown
from spacy_crfchunk.corpus.layers import choose_layer
from spacy_crfchunk.corpus.options import OFFSET_UNITS
from spacy_crfchunk.corpus.schemes import parse_tag, set_partial, set_unknown, types_of
from spacy_crfchunk.corpus.sentence import Sentence
from spacy_crfchunk.errors import CorpusError

_NOT_LAYERS = frozenset({"tokens", "words", "partial", *POS_KEYS}) - {"tags"}
_SPAN_VIEWS = ("ner", "spans")  # where Prodigy asks only whether the spans that it shows are right
_TEXT_VIEWS = ("classification", "choice", "text", "text_input")  # and where it asks nothing of any


class ChunkFields:
    """Where a file's records keep their chunks, as far as its first ones, `sample`, show."""

    def __init__(self, sample: Sequence[Record], context: Context) -> None:
        self._context, options = context, context.options
        self._named, self._units = options.named_layer, UnitChooser(context)
        self._keys = [self._named] if self._named else [options.spans_key, *SPAN_KEYS, *LABEL_KEYS]
        sample = list(map(_flattened, sample))
        if not self._named and not any(any(self._layers(record).values()) for record in sample):
            self._keys += [key for record in sample for key in _annotation_fields(record)]
        self._keys = list(dict.fromkeys(self._keys))
        self._known = set(self._keys)
        layers = [self._layers(record) for record in sample]
        self._exist = any(layers)
        self._has_heads = any(heads_of(record, u) for record in sample for u in OFFSET_UNITS)
        if self._named and layers and not self._exist and options.needs_chunks:
            raise CorpusError(
                f"{context.source} has no chunks in {self._named!r}; check --spans-key"
            )
        self._choose_between([each for each in layers if len(each) > 1])

    def is_annotated(self, record: Record) -> bool:
        """Whether the record has any spans or tags."""
        return any(self._layers(_flattened(record)).values()) or any(map(record.get, SPAN_KEYS))

    def unit_of(self, batch: Sequence[tuple[Record, Sentence, Offsets | None]]) -> str:
        """What the offsets count in these records, which come with their tokens."""
        found, usual = list[Evidence](), CHARACTERS
        for record, sentence, offsets in batch:
            text = record.get("text")
            if not offsets or text is None or not self._units.is_in_doubt(text):
                continue
            key, items = _first_layer(self._layers(_flattened(record)))
            if items and _are_spans(items):
                found += evidence(claims(items, text, sentence.line), text, offsets)
                if _is_doccano(key, items[0]):
                    usual = UTF16  # it counts in the browser
        return self._units.choose(found, usual)

    def read(
        self, record: Record, sentence: Sentence, offsets: Offsets | None, unit: str
    ) -> Tags | None:
        """Set the sentence's chunks, or return its tags for a `TagReader` to set them from."""
        context, record = self._context, _flattened(record)
        length, layers = len(sentence.words), self._layers(record)
        if not self._named and context.options.learns("chunks"):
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
            key, items = _first_layer(layers)
            if not self._named and key != "spans":
                context.guess(f'the chunks in "{key}"')
            if _are_spans(items):
                read_spans(sentence, items, record.get("text"), offsets, unit, context)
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
        if offsets and ((heads := heads_of(record, unit)) or self._has_heads):
            set_heads(sentence, heads, offsets)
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


def _first_layer(layers: dict[str, list[Any]]) -> tuple[str, list[Any]]:
    """The first of the layers that is not empty, or else the very first."""
    return max(layers.items(), key=lambda layer: bool(layer[1]), default=("", []))


def _is_doccano(key: str, span: Record | list[Any]) -> bool:
    return key in ("label", "labels") if isinstance(span, list) else "start_offset" in span


def _flattened(record: Record) -> Record:
    """The record with each span group, as `Doc.to_json` nests them, as a field of its own."""
    for key in SPAN_KEYS:
        if isinstance(groups := record.get(key), dict):
            record = record | {key: None} | groups
    return record


def _annotation_fields(record: Record, without: set[str] | None = None) -> list[str]:
    """The fields, under any name, that hold labelled spans or a chunk tag for each token."""

    def is_annotation(items: Any) -> bool:
        if isinstance(items, list) and items and is_labelled_span(items[0]):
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
    if _are_spans(items):
        return span_types(items)
    return types_of(item for item in items if isinstance(item, str))
