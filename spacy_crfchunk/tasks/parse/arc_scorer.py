"""Score dependency trees."""

from collections.abc import Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.evaluation.alignment import Aligned, align_labels, token_edges
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.scorer import TaskScorer


class ArcScorer(TaskScorer):
    """F over the tokens that have the right head (UAS), and the right relation too (LAS).

    Punctuation counts. On gold tokens, F is simply the share of tokens that are right.
    """

    columns, difference = {"uas": "UAS", "las": "LAS"}, "LAS"

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Label each token with its relation and how many characters away its head starts."""
        return align_labels(reference, _arcs(reference), doc, _arcs(doc))

    def scores(
        self, texts: Sequence[Aligned], words: Sequence[Sequence[str]], nlp: Language | None
    ) -> dict[str, Any]:
        """Return both scores."""
        return {"uas": Scores.of(map(_unlabelled, texts)).f, "las": Scores.of(texts).f}


def _arcs(doc: Doc) -> list[str]:
    edges = token_edges(doc)
    return [t.dep_ and f"{t.dep_} {edges[t.head.i] - edges[t.i]:+}" for t in doc]


def _unlabelled(text: Aligned) -> Aligned:
    gold, predicted = (
        [arc._replace(label=arc.label.rpartition(" ")[2]) for arc in arcs]
        for arcs in (text.gold, text.predicted)
    )
    return text._replace(gold=gold, predicted=predicted)
