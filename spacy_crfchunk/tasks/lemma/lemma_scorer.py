"""Score lemmas."""

from collections.abc import Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.corpus.docs import known_lemmas
from spacy_crfchunk.evaluation.alignment import Aligned, align_labels
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.scorer import TaskScorer


class LemmaScorer(TaskScorer):
    """The share of the gold tokens that are found, and given exactly their lemma."""

    columns, difference = {"accuracy": "accuracy"}, "accuracy"

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the lemmas of two Docs."""
        gold = known_lemmas(reference) or [""] * len(reference)
        return align_labels(reference, gold, doc, [token.lemma_ for token in doc])

    def scores(
        self, texts: Sequence[Aligned], words: Sequence[Sequence[str]], nlp: Language | None
    ) -> dict[str, Any]:
        """Return the accuracy."""
        counts = Scores.of(texts)
        return {"accuracy": counts.right.total() / max(counts.gold.total(), 1)}
