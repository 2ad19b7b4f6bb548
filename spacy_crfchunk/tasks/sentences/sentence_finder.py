"""Find the sentences of Docs with a trained model."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.tasks.predictor import Predictor

STARTS, CONTINUES = 1, -1  # the values of spaCy's SENT_START


class SentenceFinder(Predictor):
    """A CRF for which each sentence is a chunk, and no token lies outside one.

    A blank line always ends a sentence, as it ends a sequence for every model. Whitespace belongs
    to the sentence before it.
    """

    schemes = ("bies",)

    def find(self, docs: Sequence[Doc]) -> list[Ints]:
        """Return for each Doc [tokens]: whether each STARTS a sentence or CONTINUES one."""
        batch = self.read(docs)
        opening = batch.positions[self.model.tags.opens[self.decoder.predict(batch)]]
        starts = np.full(batch.doc_starts[-1] + 1, CONTINUES)
        starts[opening] = STARTS
        if len(batch) < batch.doc_starts[-1]:  # whitespace may come before a Doc's first word
            first_words = opening.searchsorted(batch.doc_starts)
            starts[opening[first_words[first_words < len(opening)]]] = CONTINUES
            starts[batch.doc_starts] = STARTS
        return [starts[i:j] for i, j in pairwise(batch.doc_starts)]
