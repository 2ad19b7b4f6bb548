"""Score lemmas."""

from spacy.tokens import Doc

from spacy_crfchunk.corpus.docs import known_lemmas
from spacy_crfchunk.evaluation.alignment import Aligned, align_labels
from spacy_crfchunk.tasks.scorer import AccuracyScorer


class LemmaScorer(AccuracyScorer):
    """The share of the gold tokens that are found, and given exactly their lemma."""

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the lemmas of two Docs."""
        gold = known_lemmas(reference) or [""] * len(reference)
        return align_labels(reference, gold, doc, [token.lemma_ for token in doc])
