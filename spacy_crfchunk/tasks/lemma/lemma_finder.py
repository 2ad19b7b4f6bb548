"""Give the tokens of Docs their lemmas with a trained model."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from spacy.attrs import ORTH, TAG
from spacy.tokens import Doc

from spacy_crfchunk.linear.predicates.hashing import mix
from spacy_crfchunk.tasks.lemma.lemma_model import LemmaModel
from spacy_crfchunk.tasks.trained import Trained

_REMEMBERED_WORDS = 100_000
_READ: Any = [int(ORTH), int(TAG)]  # the form that `to_array` reads fastest


class LemmaFinder(Trained[LemmaModel]):
    """A lemmatizer's model, with the answers that it has given. Most of any text is old words."""

    read_model, finds = LemmaModel.read, "lemmas"

    def find(self, docs: Sequence[Doc]) -> list[list[str]]:
        """Return for each tagged Doc the lemma of each token."""
        doc_starts = [0, *accumulate(map(len, docs))]
        ids = np.concatenate([np.zeros((0, 2), np.uint64), *(doc.to_array(_READ) for doc in docs)])
        self.check_tags(ids[:, 1])
        keys = mix(mix(np.uint64(0), ids[:, 0]), ids[:, 1]).tolist()
        lemmas: list[Any] = list(map(self._remembered.get, keys))
        if None in lemmas:
            new = {keys[t]: t for t, lemma in enumerate(lemmas) if lemma is None}
            strings = [docs[bisect_right(doc_starts, t) - 1].vocab.strings for t in new.values()]
            pairs = zip(strings, ids[list(new.values())].tolist(), strict=True)
            words = [(store[word], store[tag]) for store, (word, tag) in pairs]
            found = dict(zip(new, self.model.lemmas(words), strict=True))
            lemmas = list(map(found.get, keys, lemmas))
            if len(self._remembered) > _REMEMBERED_WORDS:  # a long stream needs no more memory
                self._remembered.clear()
            self._remembered.update(found)
        return [lemmas[i:j] for i, j in pairwise(doc_starts)]

    @cached_property
    def _remembered(self) -> dict[int, str]:
        return {}
