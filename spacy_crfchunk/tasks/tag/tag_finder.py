"""Tag Docs with a trained model."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from spacy.attrs import MORPH, POS, TAG
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.strings import StringStore
from spacy.tokens import Doc

from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.linear.container import is_text, require
from spacy_crfchunk.tasks.predictor import Predictor
from spacy_crfchunk.tasks.tag.dictionary import TagDictionary

# In a model's meta: the morphological features that each fine tag implies, in spaCy's normal form.
# The rule lemmatizer needs them to know a base form: without them it makes "nee" of "need".
MORPHS = "morphs"


class TagFinder(Predictor):
    """A tagging model, with its tag dictionary and the attributes that its labels stand for.

    If every label ends in a universal tag, that is the token's `pos`. A label may be one such tag,
    or a fine tag and a universal one with a space between them, as in "VBZ AUX".
    """

    schemes = ("tags",)

    def check(self) -> None:
        """Check the tag dictionary and the features too."""
        morphs = self.model.meta.get(MORPHS, {})
        require(isinstance(morphs, dict) and is_text([*morphs.values()]), "its morphs are not text")
        super().check()
        _ = self._dictionary

    def find(self, docs: Sequence[Doc]) -> list[Ints]:
        """Return for each Doc [tokens]: the number of each token's label, or -1 for whitespace."""
        batch, dictionary = self.read(docs), self._dictionary
        allowed = dictionary.allowed(batch.words[batch.positions]) if dictionary else None
        tags = np.full(batch.doc_starts[-1], -1)
        tags[batch.positions] = self.decoder.predict(batch, allowed)
        return [tags[i:j] for i, j in pairwise(batch.doc_starts)]

    @cached_property
    def columns(self) -> dict[int, list[str]]:
        """By token attribute: the string that each label sets and, last, that whitespace gets."""
        labels = self.model.tags.types
        universal = [label.split(" ", 1)[-1] for label in labels]
        if not all(name in UNIVERSAL_TAGS for name in universal):
            return {TAG: [*labels, "_SP"]}
        fine = [*(label.split(" ")[0] for label in labels), "_SP"]
        columns: dict[int, list[str]] = {TAG: fine, POS: [*universal, "SPACE"]}
        if morphs := self.model.meta.get(MORPHS):
            columns[MORPH] = [morphs.get(tag, "_") for tag in fine]
        return columns

    @cached_property
    def strings(self) -> dict[int, str]:
        """By their ids, all the strings in `columns`, which a Doc's vocab must have."""
        add = StringStore().add
        return {add(name): name for column in self.columns.values() for name in column}

    @cached_property
    def values(self) -> Hashes:
        """[labels + 1, attributes]: the `columns` as ids. A universal tag's id is its symbol's."""
        ids = [list(map(StringStore().add, column)) for column in self.columns.values()]
        return np.array(ids, np.uint64).T.copy()

    @cached_property
    def _dictionary(self) -> TagDictionary | None:
        return TagDictionary.of(self.model)
