"""Chunk inputs into one output, a batch at a time."""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import Any, BinaryIO

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.batch.input_kind import input_format
from spacy_crfchunk.commands.batch.json_items import Item, json_items
from spacy_crfchunk.commands.batch.pipelines import chunker_of, labels_for, taggers_of
from spacy_crfchunk.commands.batch.prose import UNITS, pieces_of, texts_of
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import Chunk, ReadOptions, Sentence, from_doc, read_sentences, to_doc
from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.detection import TEXT
from spacy_crfchunk.corpus.sources import STDIN, read_blocks, source_name
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.tasks.inputs import lacking

_BATCH_CHARACTERS = 50_000
_KEPT_STRINGS = 100_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """With the pipeline, all that decides an input's output."""

    format: str = "brackets"
    types: str | None = None
    scores: bool = False
    threshold: float | None = None
    unit: str = "auto"
    is_text: bool = False  # never read the input as a corpus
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


class Streamer:
    """Takes the pipeline over: nothing else may use it, or keep its Docs."""

    def __init__(self, nlp: Language, options: Options) -> None:
        self._nlp, self._options = nlp, options
        self._labels, self._taggers = labels_for(nlp, options.types), taggers_of(nlp)
        self._format = OUTPUT_FORMATS[options.format](nlp)
        self._zone_from = len(nlp.vocab.strings) + _KEPT_STRINGS
        self._writes_heads = options.format in ("jsonl", "html")
        chunker = chunker_of(nlp)
        self._needs = ["tag", *{"pos"}.intersection(chunker.predictors()[-1].reader.annotations)]
        chunker.store_scores = options.scores
        if options.threshold is not None:
            chunker.threshold = options.threshold

    @contextmanager
    def page(self, output: BinaryIO, title: str) -> Iterator[None]:
        _write(output, self._format.opening(title))
        yield
        _write(output, self._format.closing())

    def write_heading(self, title: str, output: BinaryIO) -> None:
        _write(output, self._format.heading(title))

    def write_text(self, text: str, output: BinaryIO) -> None:
        """A string is one text, unless a unit was asked for."""
        unit = self._options.unit
        texts = [text] if unit == "auto" else list(self._texts(text.splitlines(), unit))
        self._write_batch(list(map(Item, texts)), output)

    def write_source(self, source: str | Path, output: BinaryIO) -> None:
        """A file or standard input, of prose or in any corpus format."""
        batch: list[Item] = []
        size = 0

        def flush() -> None:
            nonlocal size
            self._write_batch(batch, output)
            batch.clear()
            size = 0

        for item in self._read(source, before_waiting=flush):
            batch.append(item)
            size += item.size
            if size >= _BATCH_CHARACTERS:
                flush()
        flush()

    def _read(self, source: str | Path, before_waiting: Callable[[], None]) -> Iterator[Item]:
        reading, unit = self._options.reading, self._options.unit
        name = TEXT if self._options.is_text else input_format(source, reading)
        if name not in (TEXT, "jsonl"):
            reading = replace(reading, format=name, require_chunks=False)
            return map(Item, read_sentences(source, reading))
        blocks = _calling_between(read_blocks(source), before_waiting)
        lines = decode_lines(blocks, source_name(source), reading.encoding)
        if name == "jsonl":
            return json_items(lines, Context(reading, source_name(source)))
        is_typed = str(source) == STDIN and sys.stdin.isatty()
        return map(Item, self._texts(lines, "line" if unit == "auto" and is_typed else unit))

    def _texts(self, lines: Iterable[str], unit: str) -> Iterator[str]:
        return texts_of(lines, unit, self._nlp.Defaults.tokenizer_exceptions)

    def _write_batch(self, batch: Sequence[Item], output: BinaryIO) -> None:
        """The Docs live and die in a memory zone, so that their words do not pile up.

        In a zone the tokenizer caches nothing and every word is new again. So the first words,
        among which are the common ones, are read outside any.
        """
        vocab = self._nlp.vocab
        # spaCy keeps a morphological analysis for ever, but not strings that a zone saw as words.
        for content, _ in batch:
            for features in () if isinstance(content, str) else content.morphs or ():
                vocab.morphology.add(features)
        with self._nlp.memory_zone() if len(vocab.strings) > self._zone_from else nullcontext():
            pairs = [(doc, identity) for content, identity in batch for doc in self._docs(content)]
            docs = self._chunked([doc for doc, _ in pairs])
            records = "".join(map(self._record, docs, (identity for _, identity in pairs)))
        _write(output, records)

    def _docs(self, content: str | Sentence) -> Iterable[Doc]:
        nlp = self._nlp
        if isinstance(content, str):
            return map(nlp.make_doc, pieces_of(content, nlp.max_length))
        return [to_doc(replace(content, chunks=None), nlp.vocab)]

    def _chunked(self, docs: list[Doc]) -> Iterator[Doc]:
        """The pipeline tags only the Docs that their corpus has not."""
        is_tagged = [not lacking(doc, self._needs) for doc in docs]
        tagged = self._nlp.pipe(compress(docs, is_tagged), disable=self._taggers)
        untagged = self._nlp.pipe(compress(docs, map(operator.not_, is_tagged)))
        return (next(tagged if each else untagged) for each in is_tagged)

    def _record(self, doc: Doc, identity: Mapping[str, Any]) -> str:
        key = chunker_of(self._nlp).spans_key
        sentence, scores = from_doc(doc, key), None
        spans = [s for s in doc.spans[key] if self._labels is None or s.label_ in self._labels]
        sentence.chunks = [Chunk(span.start, span.end, span.label_) for span in spans]
        sentence.heads = [span.root.i for span in spans] if self._writes_heads else None
        sentence.identity = identity
        if self._options.scores:
            scores = [span._.chunk_score for span in spans]
        return self._format.record(sentence, scores)


def _calling_between(blocks: Iterable[bytes], call: Callable[[], None]) -> Iterator[bytes]:
    for block in blocks:
        yield block
        call()


def _write(output: BinaryIO, text: str) -> None:
    output.write(text.encode("utf-8", "replace"))  # a title may be a file name in no encoding
    output.flush()
