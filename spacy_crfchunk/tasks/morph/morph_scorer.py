"""Score morphological features."""

from spacy.tokens import Doc

from spacy_crfchunk.evaluation.alignment import Aligned, align_labels
from spacy_crfchunk.tasks.morph.gold_morphs import bundles_of
from spacy_crfchunk.tasks.scorer import AccuracyScorer


class MorphScorer(AccuracyScorer):
    """The share of the gold tokens that are found, and given exactly their features."""

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the features of two Docs."""
        return align_labels(reference, bundles_of(reference), doc, bundles_of(doc))
