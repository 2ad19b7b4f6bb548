"""Chunk inputs into one output, a batch at a time."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any, BinaryIO

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.batch.items import ChunkOptions, read_items
from spacy_crfchunk.commands.batch.json_items import Item
from spacy_crfchunk.commands.batch.pipelines import (
    chunker_of,
    labels_for,
    require_raw_text_support,
    taggers_of,
)
from spacy_crfchunk.commands.batch.prose import pieces_of, texts_of
from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS, ChunkedText, TerminalWriter
from spacy_crfchunk.commands.batch.wrong_language import ENOUGH_CHARACTERS, warn_of_wrong_language
from spacy_crfchunk.commands.utf8 import write_utf8
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.sources import source_name
from spacy_crfchunk.tasks.inputs import lacking

_BATCH_CHARACTERS = 70_000  # more than a block of input, so that prose has one batch to a block
_KEPT_STRINGS = 100_000  # how many new words the vocab may keep

# Given an output, it yields a function that has a batch chunked elsewhere and written there.
Sharing = Callable[[BinaryIO], AbstractContextManager[Callable[[Sequence[Item]], None]]]


class Streamer:
    """Chunks inputs of any size in bounded memory.

    Args:
        nlp: A pipeline that ends in a chunker. Nothing else may use it, or keep its Docs.
        options: How to read the inputs, and what to write.
    """

    def __init__(self, nlp: Language, options: ChunkOptions) -> None:
        self._nlp, self._options = nlp, options
        self._labels, self._taggers = labels_for(nlp, options.types), taggers_of(nlp)
        self._writer = (TerminalWriter if options.colour else OUTPUT_FORMATS[options.format])(nlp)
        self._zone_from = len(nlp.vocab.strings) + _KEPT_STRINGS
        self._has_warned = False
        chunker = chunker_of(nlp)
        self._key = chunker.spans_key
        self._needs = ["tag", *{"pos"}.intersection(chunker.predictors()[-1].reader.annotations)]
        chunker.store_scores = options.scores
        if options.threshold is not None:
            chunker.threshold = options.threshold

    @contextmanager
    def page(self, output: BinaryIO, title: str) -> Iterator[None]:
        """Write what opens an output, and at the end of the block what closes it."""
        write_utf8(output, self._writer.opening(title))
        yield
        write_utf8(output, self._writer.closing())

    def write_heading(self, title: str, output: BinaryIO) -> None:
        """Write the name of the next input, if the format has headings."""
        write_utf8(output, self._writer.heading(title))

    def write_text(self, text: str, output: BinaryIO) -> None:
        """Chunk a string. It is one text, unless the options name a unit."""
        warn_of_wrong_language(text, str(self._nlp.lang))
        unit, abbreviations = self._options.unit, self._nlp.Defaults.tokenizer_exceptions
        texts = [text] if unit == "auto" else texts_of(text.splitlines(), unit, abbreviations)
        write_utf8(output, self.render(list(map(Item, texts))))

    def write_source(
        self, source: str | Path, output: BinaryIO, sharing: Sharing | None = None
    ) -> None:
        """Chunk a file or standard input, which holds prose or a corpus in any format.

        With `sharing`, other processes chunk the very batches that this one would have.
        """
        batch: list[Item] = []
        size, start = 0, ""

        def flush() -> None:
            nonlocal size, start
            if batch:
                start = self._check_language(start, batch, source)
                send(batch)
            batch.clear()
            size = 0

        here = nullcontext(lambda items: write_utf8(output, self.render(items)))
        abbreviations = self._nlp.Defaults.tokenizer_exceptions
        with sharing(output) if sharing else here as send:
            for item in read_items(source, self._options, abbreviations, before_waiting=flush):
                batch.append(item)
                size += item.size
                if size >= _BATCH_CHARACTERS:
                    flush()
            flush()

    def render(self, batch: Sequence[Item]) -> str:
        """Chunk a batch, and return its records in the output format.

        The Docs live and die in a memory zone, so that their words do not pile up. But in a zone
        the tokenizer caches nothing and every word is new again. So a run's first words, among
        which are the common ones, are read outside any.
        """
        if any(isinstance(content, str) for content, _ in batch):
            require_raw_text_support(self._nlp)
        vocab = self._nlp.vocab
        # spaCy keeps a morphological analysis for ever, but not strings that a zone saw as words.
        for content, _ in batch:
            for features in () if isinstance(content, str) else content.morphs or ():
                vocab.morphology.add(features)
        with self._nlp.memory_zone() if len(vocab.strings) > self._zone_from else nullcontext():
            pairs = [(doc, identity) for content, identity in batch for doc in self._docs(content)]
            docs = self._chunked([doc for doc, _ in pairs])
            return "".join(map(self._record, docs, (identity for _, identity in pairs)))

    def _check_language(self, start: str, batch: Sequence[Item], source: str | Path) -> str:
        """Add the batch to the `start` of its source, until that is long enough to be sure of."""
        if self._has_warned or len(start) >= ENOUGH_CHARACTERS:
            return start
        for content, _ in batch:
            start += f" {content if isinstance(content, str) else content.text}"
            if len(start) >= ENOUGH_CHARACTERS:
                break
        name = f"The text of {source_name(source)}"
        self._has_warned = warn_of_wrong_language(start, str(self._nlp.lang), name)
        return start

    def _docs(self, content: str | Sentence) -> Iterable[Doc]:
        nlp = self._nlp
        if isinstance(content, str):
            return map(nlp.make_doc, pieces_of(content, nlp.max_length))
        return [to_doc(replace(content, chunks=None), nlp.vocab, arcs=False)]

    def _chunked(self, docs: list[Doc]) -> Iterator[Doc]:
        """Run the pipeline. It tags only those Docs to which their corpus gave no tags."""
        if not self._taggers:
            return self._nlp.pipe(docs)
        is_tagged = [not lacking(doc, self._needs) for doc in docs]
        tagged = self._nlp.pipe(compress(docs, is_tagged), disable=self._taggers)
        untagged = self._nlp.pipe(compress(docs, map(operator.not_, is_tagged)))
        return (next(tagged if each else untagged) for each in is_tagged)

    def _record(self, doc: Doc, identity: Mapping[str, Any]) -> str:
        group, labels = doc.spans[self._key], self._labels
        spans = [span for span in group if labels is None or span.label_ in labels]
        scores = [span._.chunk_score for span in spans] if self._options.scores else None
        return self._writer.record(ChunkedText(doc, group, spans, scores, identity))
