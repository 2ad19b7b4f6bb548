"""How an input is to be chunked, and the texts or sentences that it holds."""

import sys
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from spacy_crfchunk.commands.batch.input_kind import input_format
from spacy_crfchunk.commands.batch.json_items import Item, json_items
from spacy_crfchunk.commands.batch.prose import UNITS, texts_of
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import ReadOptions, read_sentences
from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.detection import TEXT
from spacy_crfchunk.corpus.sources import STDIN, read_blocks, source_name
from spacy_crfchunk.errors import SettingsError


@dataclass(frozen=True, kw_only=True)
class ChunkOptions:
    """All that decides what `crfchunk chunk` makes of an input, apart from the pipeline.

    Attributes:
        format: One of OUTPUT_FORMATS.
        colour: Whether brackets are coloured for a terminal.
        types: The chunk types to show, as in "NP,VP". None shows all that are found.
        scores: Whether each chunk's probability is shown.
        threshold: Chunks that are less probable are left out. None keeps the pipeline's.
        unit: One of UNITS, which says where a text of prose ends.
        is_text: Whether the input is prose even if it looks like a corpus.
        reading: How a corpus is read, and the encoding of any input.
    """

    format: str = "brackets"
    colour: bool = False
    types: str | None = None
    scores: bool = False
    threshold: float | None = None
    unit: str = "auto"
    is_text: bool = False
    reading: ReadOptions = field(default_factory=ReadOptions)

    def __post_init__(self) -> None:
        for flag, value, known in ("-f", self.format, OUTPUT_FORMATS), ("--unit", self.unit, UNITS):
            if value not in known:
                raise SettingsError(f"{flag} cannot be {value!r}. Use {', '.join(known)}.")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise SettingsError(
                f"--threshold cannot be {self.threshold}. Give a probability, from 0 to 1."
            )
        if self.scores and self.format == "conll":
            raise SettingsError("-f conll has no place for --scores. Use -f jsonl.")


def read_items(
    source: str | Path,
    options: ChunkOptions,
    abbreviations: Container[str],
    before_waiting: Callable[[], None] = lambda: None,
) -> Iterator[Item]:
    """Yield the texts of a file of prose or JSON Lines, or the sentences of a corpus.

    Args:
        source: A file, or "-" for standard input.
        options: Of these, `unit`, `is_text` and `reading` apply.
        abbreviations: Words whose full stop does not end a sentence.
        before_waiting: Called whenever all that has arrived of a text has been yielded.
    """
    reading, unit = options.reading, options.unit
    name = TEXT if options.is_text else input_format(source, reading)
    if name not in (TEXT, "jsonl"):
        reading = replace(reading, format=name, require_chunks=False)
        return map(Item, read_sentences(source, reading))
    blocks = _calling_between(read_blocks(source), before_waiting)
    lines = decode_lines(blocks, source_name(source), reading.encoding)
    if name == "jsonl":
        return json_items(lines, Context(reading, source_name(source)))
    unit = "line" if unit == "auto" and is_typed(source) else unit
    return map(Item, texts_of(lines, unit, abbreviations))


def is_typed(source: str | Path) -> bool:
    """Tell whether the source is a person at a terminal."""
    return str(source) == STDIN and sys.stdin.isatty()


def _calling_between(blocks: Iterable[bytes], call: Callable[[], None]) -> Iterator[bytes]:
    for block in blocks:
        yield block
        call()
