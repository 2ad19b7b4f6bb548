"""A trained model together with the reader that feeds it Docs."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import checking, model_from_bytes
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.reader import DocBatch, DocReader
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.linear.container import is_text, require
from spacy_crfchunk.linear.predicates.templates import check_attributes
from spacy_crfchunk.settings import STAGES, load_code

INPUT_TAGS = "input_tags"  # in a model's meta: the tags that its training text had
JOINS_POSSESSIVES = "joins_possessives"  # in its meta: were possessives joined in that text?
_SAMPLE = 50  # So many tokens are enough to tell one tag set from another.

P = TypeVar("P", bound="Predictor")


class Predictor:
    """All that a component needs to use one model. It never changes, so threads can share it.

    Args:
        model: The model, or a function that loads it when it is first needed.
    """

    schemes: ClassVar[tuple[str, ...]]  # the tag schemes of the models that it can use

    def __init__(self, model: Model | Callable[[], Model]) -> None:
        self._model = model

    @classmethod
    def from_bytes(cls: type[P], data: bytes, source: str) -> P:
        """Load and check a model file. `source` names it in errors."""
        predictor = cls(model_from_bytes(data, source))
        with checking(source):
            predictor.check()
        return predictor

    def check(self) -> None:
        """Raise `Damaged` unless the model can be used. Reading a part of it checks that part."""
        model = self.model
        check_attributes(model.structure.templates, is_token_attribute, EXAMPLES)
        require(model.tags.scheme in self.schemes, "it was trained for another kind of component")
        require(is_text(model.meta.get(INPUT_TAGS, [])), "its input tags are not a list of names")
        _ = self.decoder, self.reader

    @cached_property
    def model(self) -> Model:
        """The model itself."""
        return self._model if isinstance(self._model, Model) else self._model()

    @cached_property
    def decoder(self) -> Any:
        """What chooses the best tags: a second stage stored in the model, or else the model."""
        for name, stage in STAGES.items():
            if any(key.startswith(name) for key in (*self.model.meta, *self.model.tables)):
                return load_code(stage.load)(self.model)
        return self.model

    @cached_property
    def reader(self) -> DocReader:
        """Reads from Docs the attributes that the model's templates name."""
        lexicon = Lexicon.from_tables(self.model.tables)
        return DocReader(self.model.structure.attributes, lexicon, self._also_reads())

    def _also_reads(self) -> Sequence[str]:
        """spaCy's attributes that the predictor uses itself, beside those of the model."""
        return ()

    @cached_property
    def label_ids(self) -> Hashes:
        """[types]: the id of each of the model's types, which is the same in every vocab."""
        return np.array(list(map(StringStore().add, self.model.tags.types)), np.uint64)

    @cached_property
    def _input_tags(self) -> frozenset[int]:
        return frozenset(map(StringStore().add, [*self.model.meta.get(INPUT_TAGS, ()), "_SP"]))

    @property
    def reads_only_pos(self) -> bool:
        """Whether the universal part of speech is all that it needs from other components."""
        return self.reader.annotations == ["pos"]

    def knows_tags_of(self, doc: Doc) -> bool:
        """Tell whether the Doc is tagged with the tag set that the model was trained on."""
        if not len(doc):
            return False
        first, last = doc[0], doc[-1]
        if not (first.tag or first.pos or last.tag or last.pos):
            return False
        if self.reads_only_pos:  # there is only one set of universal tags
            return bool(doc.to_array(["POS", "IS_SPACE"]).any(axis=1).all())  # type: ignore[attr-defined]
        tags = doc.to_array("TAG").tolist()  # type: ignore[arg-type]
        return sum(map(self._input_tags.__contains__, tags)) >= 0.9 * len(tags)

    def read(self, docs: Sequence[Doc]) -> DocBatch:
        """Return the Docs as a batch, with a warning if their tags are of another tag set."""
        batch = self.reader(docs)
        if INPUT_TAGS in self.model.meta and "tag" in self.reader.names:
            sample = batch.values[self.reader.names.index("tag"), :_SAMPLE].tolist()
            known = sum(map(self._input_tags.__contains__, sample))
            if len(sample) >= 5 and known < 0.2 * len(sample):
                warn(
                    "The Docs' tags are not those that the model was trained on "
                    f"({', '.join(self.model.meta[INPUT_TAGS][:40:5])}, ...), so its chunks will "
                    "be poor. Use the tagger that it was trained with, or train on these tags."
                )
        return batch


def best_for(doc: Doc, predictors: Sequence[P]) -> P:
    """Return the first predictor that knows the Doc's tags, or else the last."""
    for predictor in predictors[:-1]:
        if predictor.knows_tags_of(doc):
            return predictor
    return predictors[-1]
