"""What fitting needs to know of a task: where its gold is, and how that becomes a dataset."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute, reads_lexicon
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.plain_batch import plain_batch
from spacy_crfchunk.features.reader import DocBatch, DocReader
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of, check_attributes
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.trained import INPUT_TAGS


class Task(ABC):
    """One object serves one training run.

    `Fitting` calls `start`, then `dataset` for each piece of a corpus and `join` for them all, and
    at last `finish`. For a `PlainCorpus` it tries `plain_dataset` in place of `dataset` and `join`.
    """

    gold: ClassVar[str]  # what an example must have, in words for an error message
    needs: Sequence[str] = ()  # after `start`: the annotations that the features read, such as tag
    docs_at_once: ClassVar[int | None] = None  # the most that a piece may have

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """Tell for each Doc of a corpus whether it has this task's annotation."""
        return [True] * len(docs)

    @abstractmethod
    def start(self, templates: Sequence[Template], docs: Sequence[Doc], base: Model | None) -> None:
        """Get ready to read the gold `docs` with these templates, maybe to continue a model."""

    @abstractmethod
    def dataset(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Dataset:
        """Return the gold of `docs` over the attributes of `inputs`, the same tokens."""

    def plain_dataset(self, corpus: PlainCorpus) -> Dataset | None:
        """Return what `dataset` and `join` would make of the corpus, or None if that needs Docs."""
        return None

    def join(self, parts: Sequence[Dataset]) -> Dataset:
        """Return the datasets of a corpus's pieces as one, with its types in sorted order."""
        joined = Dataset.join(parts)
        return joined.with_types(sorted(joined.types))

    @abstractmethod
    def finish(self, model: Model, settings: Settings, train: Dataset) -> Model:
        """Return the trained model with whatever else the task keeps of its training set."""


class TokenTask(Task):
    """A task that labels the tokens of a Doc, as a pipeline component does."""

    answer: str | None = None  # the token annotation that holds the gold, if one does
    docs_at_once = 1000

    @abstractmethod
    def signature(self, doc: Doc) -> Hashable:
        """Return a value that is equal for Docs with equal gold annotation."""

    @abstractmethod
    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the types or tags that a model trained on these Docs would know."""

    @abstractmethod
    def read_gold(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        """Return the gold of `docs`, whose tokens `batch` holds."""

    def plain_gold(self, corpus: PlainCorpus, batch: Batch) -> Dataset | None:
        """Return the gold of the corpus, whose tokens `batch` holds, or None if that needs Docs."""
        return None

    def start(self, templates: Sequence[Template], docs: Sequence[Doc], base: Model | None) -> None:
        """Check that the templates read what tokens have, and not the answer."""
        check_attributes(templates, is_token_attribute, EXAMPLES)
        self.reader = DocReader(
            attributes_of(templates), Lexicon.from_tables(base.tables) if base else None
        )
        if reads_lexicon(self.reader.names) and self.reader.lexicon is None:
            raise SettingsError(
                "The features read a lexicon (lex_tag), which only teaching builds. Use `crfchunk "
                "train --teacher`, or other features."
            )
        self.needs = self.reader.annotations
        if self.answer in self.needs:
            raise SettingsError(
                f"The features read the {'entities' if self.answer == 'ent_iob' else 'tags'} that "
                "the model is to learn, so it would only copy them. Leave --features out, or "
                "choose templates that do not."
            )
        self._earlier_tags = base.meta.get(INPUT_TAGS, []) if base else []
        self._tag_names: dict[int, str] = {}

    def dataset(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Dataset:
        """Read the inputs' attributes into a batch, and the gold into a dataset over it."""
        batch = self.reader(inputs)
        if "tag" in self.reader.names:
            tags = batch.values[self.reader.names.index("tag")]
            self._tag_names |= names_of(tags, batch.positions, batch, inputs)
        return self.read_gold(docs, batch)

    def plain_dataset(self, corpus: PlainCorpus) -> Dataset | None:
        """Read the corpus's arrays, unless the features need more than its words and tags."""
        if (batch := plain_batch(corpus, self.reader)) is None:
            return None
        self._tag_names |= {tag: corpus.vocab.strings[tag] for tag in set(corpus.tags)}
        gold = self.plain_gold(corpus, batch)
        return gold and self.join([gold])

    def finish(self, model: Model, settings: Settings, train: Dataset) -> Model:
        """Record the tags that the model has read, so that it can tell another tag set later."""
        if "tag" not in self.reader.names:
            return model
        seen = np.unique(train.batch.values[self.reader.names.index("tag")]).tolist()
        tags = {*self._earlier_tags, *(self._tag_names[tag] for tag in seen if tag)}
        return replace(model, meta=model.meta | {INPUT_TAGS: sorted(tags)}) if tags else model


def names_of(
    ids: np.ndarray, positions: np.ndarray, batch: DocBatch, docs: Sequence[Doc]
) -> dict[int, str]:
    """Return the string of each distinct id, in rising order. Each Doc may have its own vocab.

    `positions[i]` is the index of the token that has `ids[i]`, counted through all the Docs.
    """
    distinct, first = np.unique(ids, return_index=True)
    owners = np.searchsorted(batch.doc_starts, positions[first], side="right") - 1
    return {i: docs[o].vocab.strings[i] for i, o in zip(distinct.tolist(), owners, strict=True)}
