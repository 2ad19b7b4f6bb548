"""Score part-of-speech tags."""

from collections.abc import Sequence

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.evaluation.alignment import (
    Aligned,
    align_labels,
)
from spacy_crfchunk.tasks.components import (
    TAGGERS,
    Feed,
    component_names,
    first_component,
    inputs_to,
)
from spacy_crfchunk.tasks.scorer import TaskScorer, starting_point


class TagScorer(TaskScorer):
    """Accuracy, and precision, recall and F for each tag."""

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the fine tags of two Docs."""
        return align_tags(reference, doc)

    def predict(self, nlp: Language, references: Sequence[Doc], feed: Feed) -> list[Aligned]:
        """Score the column that the pipeline's tagger sets."""
        return predict_tags(nlp, references, feed)

    def describe(
        self, nlp: Language, name: str, references: Sequence[Doc], feed: Feed, bundled: str | None
    ) -> str:
        """Say whose tags are scored."""
        return f"the tags of {name}, from {starting_point(feed)}."


def predict_tags(nlp: Language, references: Sequence[Doc], feed: Feed = "tokens") -> list[Aligned]:
    """Return the gold tags beside those of the CRF tagger, or else of the first of any kind."""
    tagger = first_component(nlp, "crf_tagger") or first_component(nlp, *TAGGERS)
    if not tagger:
        raise ModelError("The pipeline has no tagger. Name another, or another --task.")
    universal = tagger.name in component_names(nlp, "morphologizer")
    attribute = getattr(tagger, "attribute", "POS" if universal else "TAG")
    if not any(reference.has_annotation(attribute) for reference in references):
        raise ModelError("The tagger sets universal tags, and the corpus has none. Use a treebank.")
    inputs = inputs_to(nlp, tagger.name, references, "text" if feed == "text" else "tokens")
    pairs = zip(references, tagger.pipe(inputs, batch_size=1000), strict=True)
    return [align_tags(reference, doc, attribute) for reference, doc in pairs]


def align_tags(reference: Doc, doc: Doc, attribute: str = "TAG") -> Aligned:
    """Line up the tokens' "TAG" or "POS" with the gold."""
    gold, found = ([getattr(t, f"{attribute.lower()}_") for t in each] for each in (reference, doc))
    return align_labels(reference, gold, doc, found)
