"""`crf_tagger`: part-of-speech tags from the chunker's engine."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from spacy.attrs import POS, TAG
from spacy.language import Language
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.features.docs import DocBatch
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.pipeline.gold import tag_dataset
from spacy_crfchunk.runtime.arrays import Ints
from spacy_crfchunk.training.dataset import Dataset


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

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(name for each in self._current() for name in each.model.tags.types)

    def predict(self, docs: Sequence[Doc]) -> list[Ints]:
        """For each token, the index of its tag in `labels`, or -1 for whitespace."""
        labeller = self._trained()[0]
        batch = labeller.read(docs)
        tags = np.full(batch.doc_starts[-1], -1)
        tags[batch.positions] = labeller.model.predict(batch)
        return [tags[i:j] for i, j in zip(batch.doc_starts, batch.doc_starts[1:], strict=False)]

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Ints]) -> None:
        labels, vocab = self.labels, None
        attributes = [TAG, POS] if all(label in UNIVERSAL_TAGS for label in labels) else [TAG]
        for doc, tags in zip(docs, predictions, strict=True):
            if doc.vocab is not vocab:
                vocab = doc.vocab
                rows = [
                    [vocab.strings.add(label), UNIVERSAL_TAGS.get(label, 0)] for label in labels
                ]
                rows.append([vocab.strings.add("_SP"), UNIVERSAL_TAGS["SPACE"]])
                ids = np.array(rows, np.uint64)[:, : len(attributes)]
            values = ids[tags]
            if not self.overwrite:
                existing = doc.to_array(attributes).reshape(values.shape)  # type: ignore[arg-type]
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
