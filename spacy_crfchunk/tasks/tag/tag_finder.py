"""Tag Docs with a trained model."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from spacy.attrs import POS, TAG
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.strings import StringStore
from spacy.tokens import Doc

from spacy_crfchunk.crf.kernels.arrays import Hashes, Ints
from spacy_crfchunk.tasks.predictor import Predictor
from spacy_crfchunk.tasks.tag.dictionary import TagDictionary


class TagFinder(Predictor):
    """A tagging model, with its tag dictionary and the attributes that its labels stand for.

    If every label ends in a universal tag, that is the token's `pos`. A label may be one such tag,
    or a fine tag and a universal one with a space between them, as in "VBZ AUX".
    """

    schemes = ("tags",)

    def check(self) -> None:
        """Check the tag dictionary too."""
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
    def attributes(self) -> list[int]:
        """The token attributes that the labels give: TAG, and maybe POS."""
        endings = (label.split(" ", 1)[-1] for label in self.model.tags.types)
        return [TAG, POS] if all(name in UNIVERSAL_TAGS for name in endings) else [TAG]

    @cached_property
    def fine_tags(self) -> list[str]:
        """The `tag_` for each label and, last, for whitespace."""
        labels = [*self.model.tags.types, "_SP"]
        return [label.split(" ")[0] for label in labels] if POS in self.attributes else labels

    @cached_property
    def values(self) -> Hashes:
        """[labels + 1, attributes]: what each label sets. The last row is for whitespace."""
        universal = (label.split(" ", 1)[-1] for label in (*self.model.tags.types, "SPACE"))
        columns = (
            list(map(StringStore().add, self.fine_tags)),
            [UNIVERSAL_TAGS.get(n, 0) for n in universal],
        )
        return np.array(columns[: len(self.attributes)], np.uint64).T.copy()

    @cached_property
    def _dictionary(self) -> TagDictionary | None:
        return TagDictionary.of(self.model)
