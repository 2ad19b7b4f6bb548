"""Give the tokens of Docs their lemmas with a trained model."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from spacy.attrs import ORTH, TAG
from spacy.strings import get_string_id
from spacy.tokens import Doc

from spacy_crfchunk.features.spelling_cache import SpellingCache
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.linear.predicates.hashing import mix
from spacy_crfchunk.tasks.lemma.lemma_model import LemmaModel
from spacy_crfchunk.tasks.trained import Trained

_READ: Any = [int(ORTH), int(TAG)]  # the form that `to_array` reads fastest


class LemmaFinder(Trained[LemmaModel]):
    """A lemmatizer's model, with the answers that it has given. Most of any text is old words."""

    read_model, finds = LemmaModel.read, "lemmas"

    def find(self, docs: Sequence[Doc]) -> list[Hashes]:
        """Return for each tagged Doc [tokens] the id of each lemma, which its vocab is given."""
        doc_starts = [0, *accumulate(map(len, docs))]
        ids = np.concatenate([np.zeros((0, 2), np.uint64), *(doc.to_array(_READ) for doc in docs)])
        words, tags = ids.T
        self.check_tags(tags)
        stores: list[Any] = [vocab.strings for vocab in {doc.vocab for doc in docs}]

        def lemmatize(tokens: Collection[int]) -> list[str]:
            own = (docs[bisect_right(doc_starts, t) - 1].vocab.strings for t in tokens)
            pairs = zip(own, ids[list(tokens)].tolist(), strict=True)
            found = self.model.lemmas([(store[word], store[tag]) for store, (word, tag) in pairs])
            for store in stores:
                for lemma in found:
                    store.add(lemma)
            return found

        keys = mix(mix(np.uint64(0), words), tags)
        lemmas = self._known(keys[:, None], 0, lambda new: lemmatize(new.values()))[:, 0]
        # An old answer may have been for another vocab, or in a memory zone that has ended.
        changed = np.flatnonzero(lemmas != words)
        token_of = dict(zip(lemmas[changed].tolist(), changed.tolist(), strict=True))
        if lost := [t for store in stores for lemma, t in token_of.items() if lemma not in store]:
            lemmatize(lost)
        return [lemmas[i:j] for i, j in pairwise(doc_starts)]

    @cached_property
    def _known(self) -> SpellingCache:
        """From the hash of a word and its tag to the id of its lemma."""
        return SpellingCache([], [get_string_id])
