"""Score sentence boundaries."""

from collections.abc import Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_crfchunk.evaluation.alignment import Aligned, align
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.scorer import TaskScorer


class SentenceScorer(TaskScorer):
    """Precision, recall and F over sentences. One is right if both of its ends are."""

    columns = {"precision": "precision", "recall": "recall", "f": "F"}  # noqa: RUF012

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the sentences of two Docs."""
        return align(reference, _sentences(reference), doc, _sentences(doc))

    def scores(
        self, texts: Sequence[Aligned], words: Sequence[Sequence[str]], nlp: Language | None
    ) -> dict[str, Any]:
        """Return the three measures."""
        measures = Scores.of(texts).as_json()
        return {name: measures[name] for name in self.columns}


def _sentences(doc: Doc) -> list[Span]:
    return [Span(doc, each.start, each.end, "sentence") for each in doc.sents]
