"""A trained model together with the reader that feeds it Docs."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import model_to_bytes, read_chain_model
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.reader import DocBatch, DocReader
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.linear.container import require
from spacy_crfchunk.linear.predicates.templates import check_attributes
from spacy_crfchunk.pretrained import load_bundled
from spacy_crfchunk.settings import STAGES, load_code
from spacy_crfchunk.tasks.trained import Trained

JOINS_POSSESSIVES = "joins_possessives"  # in a model's meta: were possessives joined in that text?

P = TypeVar("P", bound="Predictor")


class Predictor(Trained[Model]):
    """A CRF, and all that a component needs to use it."""

    read_model, finds = staticmethod(read_chain_model), "chunks"
    schemes: ClassVar[tuple[str, ...]]  # the tag schemes of the models that it can use

    @classmethod
    def load_bundled(cls, path: Path) -> Model:
        """Return one of the package's own models, which all components in a process share."""
        return load_bundled(path)

    def to_bytes(self) -> bytes:
        """Return the bytes of the model's file."""
        return model_to_bytes(self.model)

    def check(self) -> None:
        """Raise `Damaged` unless the model can be used. Reading a part of it checks that part."""
        model = self.model
        check_attributes(model.structure.templates, is_token_attribute, EXAMPLES)
        require(model.tags.scheme in self.schemes, "it was trained for another kind of component")
        super().check()
        _ = self.decoder, self.reader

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
        if "tag" in self.reader.names:
            self.check_tags(batch.values[self.reader.names.index("tag")])
        return batch


def best_for(doc: Doc, predictors: Sequence[P]) -> P:
    """Return the first predictor that knows the Doc's tags, or else the last."""
    for predictor in predictors[:-1]:
        if predictor.knows_tags_of(doc):
            return predictor
    return predictors[-1]
