"""How an input is to be read, and the texts or sentences that it holds."""

import os
import sys
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from spacy_crfchunk import documents
from spacy_crfchunk.commands.batch.input_kind import input_format
from spacy_crfchunk.commands.batch.json_items import Item, json_items
from spacy_crfchunk.commands.batch.prose import UNITS, texts_of
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import FORMATS, ReadOptions, read_sentences
from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.detection import TEXT
from spacy_crfchunk.corpus.sources import STDIN, read_blocks, source_name
from spacy_crfchunk.documents import DOCUMENT_FORMATS, TABLE_FORMATS
from spacy_crfchunk.documents.spreadsheets import holds_prose, read_table
from spacy_crfchunk.errors import SettingsError


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """How the inputs of a command are read.

    Attributes:
        input_format: "text", one of DOCUMENT_FORMATS or a corpus format. None detects it.
        unit: One of UNITS, which says where a text of plain prose ends.
        text_columns: The columns or JSON fields that hold the text. With none, it is detected.
        reading: How a corpus is read, and the encoding of any input.
    """

    input_format: str | None = None
    unit: str = "auto"
    text_columns: tuple[str, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)

    def __post_init__(self) -> None:
        check_choice("--unit", self.unit, UNITS)
        if self.input_format is not None:
            check_choice("--input-format", self.input_format, (TEXT, *FORMATS, *DOCUMENT_FORMATS))

    def check_text_argument(self, inputs: Sequence[str]) -> None:
        """Refuse what cannot go with a text that is given as an argument."""
        if inputs:
            raise SettingsError("Give a TEXT or -i, not both. Repeat -i before each file.")
        if self.input_format not in (None, TEXT) or self.reading.columns or self.text_columns:
            raise SettingsError(
                "TEXT is always prose. Give a document or a corpus with -i, or on standard input."
            )


@dataclass(frozen=True, kw_only=True)
class ChunkOptions(InputOptions):
    """All that decides what `crfchunk chunk` makes of an input, apart from the pipeline.

    Attributes:
        format: One of OUTPUT_FORMATS.
        colour: Whether brackets are coloured for a terminal.
        types: The chunk types to show, as in "NP,VP". None shows all that are found.
        scores: Whether each chunk's probability is shown.
        roles: Whether each chunk's relation and governor are shown.
        threshold: Chunks that are less probable are left out. None keeps the pipeline's.
        least_sure: Write only so many sentences, those whose chunking is the least probable.
    """

    format: str = "brackets"
    colour: bool = False
    types: str | None = None
    scores: bool = False
    roles: bool = False
    threshold: float | None = None
    least_sure: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("-f", self.format, list(OUTPUT_FORMATS))
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise SettingsError(
                f"--threshold cannot be {self.threshold}. Give a probability, from 0 to 1."
            )
        if self.scores and self.format == "conll":
            raise SettingsError("-f conll has no place for --scores. Use -f jsonl.")

    @property
    def needs_parse(self) -> bool:
        """Whether the output shows what only a whole pipeline finds."""
        return self.roles or self.format == "conllu"


def check_choice(flag: str, value: str, known: Sequence[str]) -> None:
    """Raise a SettingsError unless a flag has one of its known values."""
    if value not in known:
        raise SettingsError(f"{flag} cannot be {value!r}. Use {', '.join(known)}.")


def read_items(
    source: str | Path,
    options: InputOptions,
    abbreviations: Container[str],
    before_waiting: Callable[[], None] = lambda: None,
    *,
    name: str | None = None,
    lang: str = "en",
) -> Iterator[Item]:
    """Yield the texts of a document, a table or plain prose, or the sentences of a corpus.

    Each item's identity has its "source", and its "page" or "row" where there is one.

    Args:
        source: A file, or "-" for standard input.
        options: How to read it.
        abbreviations: Words whose full stop does not end a sentence.
        before_waiting: Called whenever all that has arrived of a text has been yielded.
        name: The source as the user named it, if that is not `source`.
        lang: The language of the text.
    """
    kind, reading = _format_of(source, options), options.reading
    items: Iterable[tuple[Any, Mapping[str, Any]]]
    if kind in TABLE_FORMATS:
        items = read_table(source, kind, reading.encoding, options.text_columns)
    elif kind in DOCUMENT_FORMATS:
        items = documents.read_document(source, kind, reading.encoding, lang)
    elif kind not in (TEXT, "jsonl"):
        reading = replace(reading, format=kind, require_chunks=False)
        items = map(Item, read_sentences(source, reading))
    else:
        blocks = _calling_between(read_blocks(source), before_waiting)
        lines = decode_lines(blocks, source_name(source), reading.encoding)
        if kind == "jsonl":
            items = json_items(lines, Context(reading, source_name(source)), options.text_columns)
        else:
            unit = "line" if options.unit == "auto" and is_typed(source) else options.unit
            items = map(Item, texts_of(lines, unit, abbreviations))
    origin = {"source": os.fsencode(name or source).decode(errors="replace")}
    return (Item(content, {**origin, **place}) for content, place in items)


def is_typed(source: str | Path) -> bool:
    """Tell whether the source is a person at a terminal."""
    return str(source) == STDIN and sys.stdin.isatty()


def _format_of(source: str | Path, options: InputOptions) -> str:
    """The user's word decides, then the file's suffix, and then its content."""
    reading = options.reading
    if options.input_format or reading.columns:
        return options.input_format or "conll"
    named = documents.format_by_name(source)
    if named in ("pdf", "docx"):
        return named
    if options.unit == "line" and not options.text_columns:  # exactly one answer for each line
        return input_format(source, reading)
    if named in TABLE_FORMATS:
        if options.text_columns or holds_prose(source, named, reading.encoding):
            return named
        return named if (corpus := input_format(source, reading)) == TEXT else corpus
    kind = named or documents.format_by_content(source) or input_format(source, reading)
    return "csv" if options.text_columns and str(source) == STDIN and kind == TEXT else kind


def _calling_between(blocks: Iterable[bytes], call: Callable[[], None]) -> Iterator[bytes]:
    for block in blocks:
        yield block
        call()
