"""Run a pipeline over inputs of any size in bounded memory, a batch at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.batch.items import InputOptions, read_items
from spacy_crfchunk.commands.batch.json_items import Item
from spacy_crfchunk.commands.batch.prose import pieces_of, texts_of
from spacy_crfchunk.commands.batch.wrong_language import ENOUGH_CHARACTERS, warn_of_wrong_language
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.sources import source_name

_BATCH_CHARACTERS = 70_000  # more than a block of input, so that prose has one batch to a block
_KEPT_STRINGS = 100_000  # how many new words the vocab may keep

Identity = Mapping[str, Any]
Consumer = Callable[[Any], None]  # takes the result of each batch, in order
# Given a consumer, it yields a function that has a batch run elsewhere, and its result consumed.
Sharing = Callable[[Consumer], AbstractContextManager[Callable[[Sequence[Item]], None]]]


class BatchRunner:
    """Reads inputs and analyses their texts. A subclass says what a batch's result is.

    Args:
        nlp: A pipeline. Nothing else may use it, or keep its Docs.
        options: How to read the inputs.
    """

    def __init__(self, nlp: Language, options: InputOptions) -> None:
        self._nlp, self._input = nlp, options
        self._abbreviations = nlp.Defaults.tokenizer_exceptions
        self._zone_from = len(nlp.vocab.strings) + _KEPT_STRINGS
        self._has_warned = False

    def run_text(self, text: str) -> Any:
        """Return the result for a string. It is one text, unless the options name a unit."""
        warn_of_wrong_language(text, str(self._nlp.lang))
        unit = self._input.unit
        texts = [text] if unit == "auto" else texts_of(text.splitlines(), unit, self._abbreviations)
        return self.run_batch([Item(each, {"source": None}) for each in texts])

    def run_source(
        self,
        source: str | Path,
        consume: Consumer,
        sharing: Sharing | None = None,
        name: str | None = None,
    ) -> None:
        """Give `consume` the result of each batch of a file, or of standard input.

        With `sharing`, other processes run the very batches that this one would have. `name` is
        the source as the user named it.
        """
        batch: list[Item] = []
        size, start = 0, ""

        def flush() -> None:
            nonlocal size, start
            if batch:
                start = self._check_language(start, batch, name or source)
                send(batch)
            batch.clear()
            size = 0

        here = nullcontext(lambda items: consume(self.run_batch(items)))
        lang = str(self._nlp.lang)
        with sharing(consume) if sharing else here as send:
            for item in read_items(
                source, self._input, self._abbreviations, flush, name=name, lang=lang
            ):
                batch.append(item)
                size += item.size + 1
                if size >= _BATCH_CHARACTERS:
                    flush()
            flush()

    def run_batch(self, batch: Sequence[Item]) -> Any:
        """Analyse a batch, and return its result.

        The Docs live and die in a memory zone, so that their words do not pile up. But in a zone
        the tokenizer caches nothing and every word is new again. So a run's first words, among
        which are the common ones, are read outside any.
        """
        vocab = self._nlp.vocab
        # spaCy keeps a morphological analysis for ever, but not strings that a zone saw as words.
        for content, _ in batch:
            for features in () if isinstance(content, str) else content.morphs or ():
                vocab.morphology.add(features)
        with self._nlp.memory_zone() if len(vocab.strings) > self._zone_from else nullcontext():
            pairs = [(doc, identity) for content, identity in batch for doc in self._docs(content)]
            docs = self._analysed([doc for doc, _ in pairs])
            return self._result(zip(docs, (identity for _, identity in pairs), strict=True))

    def _docs(self, content: str | Sentence) -> Iterable[Doc]:
        nlp = self._nlp
        if isinstance(content, str):
            return map(nlp.make_doc, pieces_of(content, nlp.max_length))
        return [to_doc(replace(content, chunks=None), nlp.vocab, arcs=False)]

    def _analysed(self, docs: list[Doc]) -> Iterator[Doc]:
        return self._nlp.pipe(docs)

    def _result(self, docs: Iterable[tuple[Doc, Identity]]) -> Any:
        """Return what is made of a batch's Docs. It must not refer to them."""
        raise NotImplementedError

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
