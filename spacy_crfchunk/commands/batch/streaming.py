"""Chunk inputs into one output, a batch at a time."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import compress
from typing import Any, BinaryIO

from spacy.language import Language
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc

from spacy_crfchunk.commands.batch.batches import BatchRunner, Consumer, Identity
from spacy_crfchunk.commands.batch.chunked_text import ChunkedText
from spacy_crfchunk.commands.batch.items import ChunkOptions
from spacy_crfchunk.commands.batch.json_items import Item
from spacy_crfchunk.commands.batch.pipelines import (
    chunker_of,
    labels_for,
    require_raw_text_support,
    taggers_of,
)
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS, TerminalWriter
from spacy_crfchunk.commands.utf8 import write_utf8
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.tasks.inputs import lacking

# For each sentence's text, the probability of its chunking and its record.
Doubts = dict[str, tuple[float, str]]


class Streamer(BatchRunner):
    """Chunks inputs. A batch's result is its records in the output format, or else its Doubts.

    Args:
        nlp: A pipeline that has a chunker. Nothing else may use it, or keep its Docs.
        options: How to read the inputs, and what to write.
    """

    def __init__(self, nlp: Language, options: ChunkOptions) -> None:
        super().__init__(nlp, options)
        self._options, self._labels = options, labels_for(nlp, options.types)
        self._taggers = [] if options.needs_parse else taggers_of(nlp)
        self._writer = (TerminalWriter if options.colour else OUTPUT_FORMATS[options.format])(nlp)
        self._chunker = chunker = chunker_of(nlp)
        self._needs = ["tag", *{"pos"}.intersection(chunker.predictors()[-1].reader.annotations)]
        chunker.store_scores = options.scores
        if options.threshold is not None:
            chunker.threshold = options.threshold

    @contextmanager
    def page(self, output: BinaryIO, title: str) -> Iterator[Consumer]:
        """Open an output, yield what takes each batch's result for it, and then close it."""
        writer, count, is_first = self._writer, self._options.least_sure, True
        doubts: Doubts = {}

        def write(records: str) -> None:
            nonlocal is_first
            write_utf8(output, records.removeprefix(writer.separator) if is_first else records)
            is_first = is_first and not records

        def keep(more: Doubts) -> None:
            nonlocal doubts
            doubts = _least_sure(more | doubts, count or 0)  # a sentence keeps its first place

        write_utf8(output, writer.opening(title))
        yield keep if count else write
        write("".join(record for _, record in doubts.values()))
        write_utf8(output, writer.closing())

    def write_heading(self, title: str, output: BinaryIO) -> None:
        """Write the name of the next input, if the format has headings."""
        if not self._options.least_sure:
            write_utf8(output, self._writer.heading(title))

    def run_batch(self, batch: Sequence[Item]) -> Any:
        """Chunk a batch, and return its result."""
        if any(isinstance(content, str) for content, _ in batch):
            require_raw_text_support(self._nlp)
        return super().run_batch(batch)

    def _docs(self, content: str | Sentence) -> Iterable[Doc]:
        docs = super()._docs(content)
        if not (self._options.least_sure and isinstance(content, str)):
            return docs
        sentences = (s.text.strip() for doc in map(Sentencizer(), docs) for s in doc.sents)
        return map(self._nlp.make_doc, filter(None, sentences))

    def _analysed(self, docs: list[Doc]) -> Iterator[Doc]:
        """Run the pipeline. It tags only those Docs to which their corpus gave no tags."""
        if not self._taggers:
            return self._nlp.pipe(docs)
        is_tagged = [not lacking(doc, self._needs) for doc in docs]
        tagged = self._nlp.pipe(compress(docs, is_tagged), disable=self._taggers)
        untagged = self._nlp.pipe(compress(docs, map(operator.not_, is_tagged)))
        return (next(tagged if each else untagged) for each in is_tagged)

    def _result(self, docs: Iterable[tuple[Doc, Identity]]) -> str | Doubts:
        if not (count := self._options.least_sure):
            return "".join(self._record(doc, identity) for doc, identity in docs)
        scored: dict[str, tuple[float, Any]] = {}
        for doc, identity in docs:
            if len(doc) and doc.text not in scored:
                scored[doc.text] = self._chunker.n_best(doc, 1)[0][1], (doc, identity)
        return {
            text: (probability, self._record(doc, {**identity, "score": probability}))
            for text, (probability, (doc, identity)) in _least_sure(scored, count).items()
        }

    def _record(self, doc: Doc, identity: Identity) -> str:
        group, labels = doc.spans[self._chunker.spans_key], self._labels
        spans = [span for span in group if labels is None or span.label_ in labels]
        scores = [span._.chunk_score for span in spans] if self._options.scores else None
        return self._writer.record(ChunkedText(doc, spans, scores, self._options.roles, identity))


def _least_sure(scored: dict[str, tuple[float, Any]], count: int) -> dict[str, tuple[float, Any]]:
    """Keep the least probable. The text settles ties, so the batches' bounds do not matter."""
    return {text: scored[text] for text in sorted(scored, key=lambda t: (scored[t][0], t))[:count]}
