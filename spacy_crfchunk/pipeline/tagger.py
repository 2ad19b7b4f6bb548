"""`crf_tagger`: part-of-speech tags from the chunker's engine."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import POS, TAG
from spacy.language import Language
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.scorer import Scorer
from spacy.strings import StringStore
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints
from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.storage import checking
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.chunk.gold import tag_dataset
from spacy_crfchunk.tasks.predictor import Labeller
from spacy_crfchunk.tasks.tag.dictionary import TagDictionary

_SPACE_TAG = "_SP"


class Tagger(Component):
    """Sets `token.tag`, and `token.pos` too if every tag it knows is a universal one."""

    task = "tag"
    schemes = ("tags",)

    def __init__(
        self, nlp: Language, name: str, settings: Mapping[str, Any], *, overwrite: bool = False
    ) -> None:
        super().__init__(nlp, name, settings)
        self.overwrite = overwrite
        self._attribute = "POS" if self._settings.tag_column == "universal" else "TAG"
        self._learns = self._attribute.lower()
        self._dictionary: TagDictionary | None = None

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(name for each in self._current() for name in each.model.tags.types)

    def predict(self, docs: Sequence[Doc]) -> list[Ints]:
        """For each token, the index of its tag in `labels`, or -1 for whitespace."""
        labeller = self._trained()[0]
        batch, dictionary = labeller.read(docs), self._dictionary
        allowed = dictionary.allowed(batch.words[batch.positions]) if dictionary else None
        tags = np.full(batch.doc_starts[-1], -1)
        tags[batch.positions] = labeller.predict(batch, allowed)
        return [tags[i:j] for i, j in pairwise(batch.doc_starts)]

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Ints]) -> None:
        labels = self._trained()[0].model.tags.types
        attributes, ids = _annotations(labels)
        for vocab in {doc.vocab for doc in docs}:
            for label in (*labels, _SPACE_TAG):
                vocab.strings.add(label)
        for doc, tags in zip(docs, predictions, strict=True):
            values = ids.take(tags, axis=0)
            if not self.overwrite:
                existing = doc.to_array(attributes)
                if np.count_nonzero(existing):
                    existing = existing.reshape(values.shape)
                    values = np.where(existing, existing, values)
            doc.from_array(attributes, values)  # type: ignore[arg-type]

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        attribute = self._attribute.lower()
        accuracy = Scorer.score_token_attr(examples, attribute)[f"{attribute}_acc"]
        return {"tag_acc": accuracy, f"{attribute}_acc": accuracy}

    def _has_gold(self, doc: Doc) -> bool:
        return doc.has_annotation(self._attribute)

    def _gold_signature(self, doc: Doc) -> Hashable:
        return doc.to_array(self._attribute).tobytes()  # type: ignore[arg-type]

    def _dataset(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        return tag_dataset(docs, batch, self._attribute)

    def _finish(
        self, model: Model, settings: Settings, train: Dataset, dev: Dataset | None
    ) -> Model:
        """A continued model comes with its old dictionary, and keeps it unless told otherwise."""
        earlier, threshold = TagDictionary.of(model), settings.tag_dictionary
        chosen = self._given.get("tag_dictionary") is not None
        if earlier and not chosen:
            threshold = earlier.threshold
        elif threshold and not earlier and model.meta.get("continued"):
            threshold = 0
            if chosen:
                warn(
                    "The tagger being continued has no tag dictionary, and one of the new text "
                    "alone would forbid tags that it has learned, so it gets none. To have one, "
                    "train anew on all the text."
                )
        tables = {}
        if threshold:
            batch, (tokens, _, tags) = train.batch, train.with_types(model.tags.types).chunks.T
            assert isinstance(batch, DocBatch), "`_dataset` made it"
            words = batch.words[batch.positions[tokens]]
            counted = TagDictionary.count(words, tags, threshold, len(model.tags), earlier)
            tables = counted.as_tables()
        used = model.meta["settings"] | {"tag_dictionary": threshold}
        return replace(model, tables=tables, meta=model.meta | {"settings": used})

    def _use(self, labellers: list[Labeller]) -> None:
        with checking(f"of {self.name!r}"):
            self._dictionary = TagDictionary.of(labellers[0].model) if labellers else None
        super()._use(labellers)


@lru_cache(maxsize=16)
def _annotations(labels: tuple[str, ...]) -> tuple[list[Any], Hashes]:
    """The attributes to set, and their values for each label and, last, for whitespace."""
    attributes = [TAG, POS] if all(label in UNIVERSAL_TAGS for label in labels) else [TAG]
    tags = map(StringStore().add, (*labels, _SPACE_TAG))
    universal = (UNIVERSAL_TAGS.get(label, 0) for label in (*labels, "SPACE"))
    ids = np.array(list(zip(tags, universal, strict=True)), np.uint64)
    return attributes, ids[:, : len(attributes)].copy()
