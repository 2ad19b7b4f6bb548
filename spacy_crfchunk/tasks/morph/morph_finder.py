"""Give the tokens of Docs their morphological features with a trained model."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc

from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.linear.predicates.templates import check_attributes
from spacy_crfchunk.tasks.morph.morph_model import MorphModel
from spacy_crfchunk.tasks.trained import Trained


class MorphFinder(Trained[MorphModel]):
    """A morphologizer's model, applied to Docs."""

    read_model, finds = MorphModel.read, "features"

    def check(self) -> None:
        """Check too that the templates read what tokens have."""
        super().check()
        check_attributes(self.model.inventory.templates, is_token_attribute, EXAMPLES)

    def find(self, docs: Sequence[Doc]) -> list[Hashes]:
        """Return for each tagged Doc [tokens] the id of each bundle, which its vocab is given."""
        batch, names = self.reader(docs), self.model.inventory.names
        self.check_tags(batch.values[self.reader.names.index("tag")])
        chosen = np.full(batch.doc_starts[-1], len(names) - 1)  # whitespace has no features
        chosen[batch.positions] = self.model.predict(batch)
        used = [names[i] for i in np.flatnonzero(np.bincount(chosen)).tolist()]
        for vocab in {doc.vocab for doc in docs}:
            for name in used:
                vocab.strings.add(name)
        ids = self._ids[chosen]
        return [ids[i:j] for i, j in pairwise(batch.doc_starts)]

    @cached_property
    def reader(self) -> DocReader:
        """Reads from Docs the attributes that the model's templates name."""
        return DocReader(self.model.inventory.attributes)

    @cached_property
    def _ids(self) -> Hashes:
        return np.array(list(map(get_string_id, self.model.inventory.names)), np.uint64)
