"""A model together with the reader that feeds it Docs."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints
from spacy_crfchunk.crf.model.container import is_text, require
from spacy_crfchunk.crf.model.model import Model, TagChoices
from spacy_crfchunk.crf.model.storage import checking, model_from_bytes
from spacy_crfchunk.crf.predicates.templates import check_attributes
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.reader import DocBatch, DocReader
from spacy_crfchunk.tasks.chunk.rerank.reranker import Reranker

INPUT_TAGS = "input_tags"  # in a model's meta: the tags that its training text had
JOINS_POSSESSIVES = "joins_possessives"  # likewise: true of the bundled models

_SAMPLE = 50  # tokens, which are enough to tell one tag set from another


class Labeller:
    """The model is fetched when first needed, since most pipelines use one of two bundled."""

    def __init__(self, fetch: Callable[[], Model]) -> None:
        self._fetch = fetch

    @classmethod
    def from_bytes(cls, data: bytes, source: str, schemes: Sequence[str]) -> "Labeller":
        model = model_from_bytes(data, source)
        labeller, tags = cls(lambda: model), model.meta.get(INPUT_TAGS, [])
        with checking(source):
            check_attributes(model.structure.templates, is_token_attribute, EXAMPLES)
            require(model.tags.scheme in schemes, "it was trained for another kind of component")
            require(is_text(tags), "its input tags are not a list of names")
            labeller.decoder  # noqa: B018 (reading a re-ranker checks it)
        return labeller

    @cached_property
    def model(self) -> Model:
        return self._fetch()

    @cached_property
    def decoder(self) -> Model | Reranker:
        return Reranker.of(self.model) or self.model

    @cached_property
    def reader(self) -> DocReader:
        return DocReader(self.model.structure.attributes)

    @cached_property
    def label_ids(self) -> Hashes:
        """[types]: their ids in any string store."""
        return np.array(list(map(StringStore().add, self.model.tags.types)), np.uint64)

    @cached_property
    def _input_tags(self) -> frozenset[int]:
        return frozenset(map(StringStore().add, [*self.model.meta.get(INPUT_TAGS, ()), "_SP"]))

    def knows_tags_of(self, doc: Doc) -> bool:
        """Is the Doc tagged, and with the tag set that the model was trained on?"""
        if not len(doc) or not (doc[0].tag or doc[-1].tag):
            return False
        tags = doc.to_array("TAG").tolist()  # type: ignore[arg-type]
        return sum(map(self._input_tags.__contains__, tags)) >= 0.9 * len(tags)

    def predict(self, batch: DocBatch, allowed: TagChoices | None = None) -> Ints:
        return self.decoder.predict(batch, allowed)

    def read(self, docs: Sequence[Doc]) -> DocBatch:
        batch, names = self.reader(docs), self.reader.names
        if INPUT_TAGS in self.model.meta and "tag" in names and len(batch) >= 5:
            sample = batch.values[names.index("tag"), :_SAMPLE].tolist()
            if sum(map(self._input_tags.__contains__, sample)) < 0.2 * len(sample):
                warn(
                    "The Docs' tags are not those that the model was trained on "
                    f"({', '.join(self.model.meta[INPUT_TAGS][:40:5])}, ...), so its chunks will "
                    "be poor. Use the tagger that it was trained with, or train on these tags."
                )
        return batch


def best_for(doc: Doc, labellers: Sequence[Labeller]) -> Labeller:
    """The first whose tags the Doc has, or else the last."""
    for labeller in labellers[:-1]:
        if labeller.knows_tags_of(doc):
            return labeller
    return labellers[-1]
