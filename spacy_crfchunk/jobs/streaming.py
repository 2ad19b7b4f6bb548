"""Chunk inputs into one output, a batch at a time."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import BinaryIO

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.corpus import Chunk, ReadOptions, Sentence, from_doc, read_sentences, to_doc
from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.detection import TEXT
from spacy_crfchunk.corpus.sources import STDIN, read_blocks, source_name
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.jobs.detection import input_format
from spacy_crfchunk.jobs.formats import OUTPUT_FORMATS
from spacy_crfchunk.jobs.pipelines import chunker_of, labels_for
from spacy_crfchunk.jobs.texts import UNITS, pieces_of, texts_of
from spacy_crfchunk.pipeline.examples import TAGGING_FACTORIES
from spacy_crfchunk.pipeline.loading import component_names
from spacy_crfchunk.pipeline.noun_chunks import score_key

_BATCH_TOKENS = 10_000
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
        self._labels = labels_for(nlp, options.types)
        self._format = OUTPUT_FORMATS[options.format](nlp)
        self._zone_from = len(nlp.vocab.strings) + _KEPT_STRINGS
        chunker = chunker_of(nlp)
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
        texts = [text] if unit == "auto" else self._texts(text.splitlines(), unit)
        self._write_texts(texts, output)

    def write_source(self, source: str | Path, output: BinaryIO) -> None:
        """A file or standard input, of prose or in any corpus format."""
        reading = self._options.reading
        name = TEXT if self._options.is_text else input_format(source, reading)
        if name == TEXT:
            self._stream_prose(source, output)
        else:
            reading = replace(reading, format=name, require_chunks=False, lang=self._nlp.lang)
            self._stream_corpus(read_sentences(source, reading), output)

    def _stream_prose(self, source: str | Path, output: BinaryIO) -> None:
        """A batch is what one read brought, so all is answered before the next read can block."""
        batch: list[str] = []

        def flush() -> None:
            self._write_texts(batch, output)
            batch.clear()

        unit = self._options.unit
        if unit == "auto" and str(source) == STDIN and sys.stdin.isatty():
            unit = "line"
        blocks = _calling_between(read_blocks(source), flush)
        lines = decode_lines(blocks, source_name(source), self._options.reading.encoding)
        for text in self._texts(lines, unit):
            batch.append(text)
        flush()

    def _stream_corpus(self, sentences: Iterable[Sentence], output: BinaryIO) -> None:
        batch: list[Sentence] = []
        tokens = 0
        for sentence in sentences:
            batch.append(replace(sentence, chunks=None, unknown=[], partial=None))
            tokens += len(sentence.words)
            if tokens >= _BATCH_TOKENS:
                self._write_batch(self._chunk_sentences(batch), output)
                batch, tokens = [], 0
        self._write_batch(self._chunk_sentences(batch), output)

    def _texts(self, lines: Iterable[str], unit: str) -> Iterator[str]:
        return texts_of(lines, unit, self._nlp.Defaults.tokenizer_exceptions)

    def _write_texts(self, texts: Iterable[str], output: BinaryIO) -> None:
        pieces = (piece for text in texts for piece in pieces_of(text, self._nlp.max_length))
        self._write_batch(self._nlp.pipe(pieces), output)

    def _chunk_sentences(self, sentences: list[Sentence]) -> Iterator[Doc]:
        """The pipeline tags only those that the corpus has not."""
        nlp = self._nlp
        taggers = component_names(nlp, *TAGGING_FACTORIES)
        docs = [to_doc(sentence, nlp.vocab) for sentence in sentences]
        is_tagged = [doc.has_annotation("TAG") for doc in docs]
        streams = {
            tagged: nlp.pipe(compress(docs, [each == tagged for each in is_tagged]), disable=off)
            for tagged, off in ((True, taggers), (False, []))
        }
        for tagged in is_tagged:
            yield next(streams[tagged])

    def _write_batch(self, docs: Iterator[Doc], output: BinaryIO) -> None:
        """`docs` is lazy, so the Docs are made, and die, inside the memory zone.

        In a zone the tokenizer caches nothing and every word is new again. So the first words,
        among which are the common ones, are read outside any.
        """
        is_warm = len(self._nlp.vocab.strings) > self._zone_from
        with self._nlp.memory_zone() if is_warm else nullcontext():
            records = "".join(map(self._record, docs))
        _write(output, records)

    def _record(self, doc: Doc) -> str:
        key = chunker_of(self._nlp).spans_key
        sentence, scores = from_doc(doc, key), None
        spans = [s for s in doc.spans[key] if self._labels is None or s.label_ in self._labels]
        sentence.chunks = [Chunk(span.start, span.end, span.label_) for span in spans]
        if self._options.scores:
            scores = [doc.user_data[score_key(key, span)] for span in spans]
        return self._format.record(sentence, scores)


def _calling_between(blocks: Iterable[bytes], call: Callable[[], None]) -> Iterator[bytes]:
    for block in blocks:
        yield block
        call()


def _write(output: BinaryIO, text: str) -> None:
    output.write(text.encode("utf-8", "replace"))  # a title may be a file name in no encoding
    output.flush()
