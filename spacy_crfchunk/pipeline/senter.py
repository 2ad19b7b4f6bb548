"""The component `crf_senter`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import DEP, SENT_START
from spacy.language import Language
from spacy.pipeline.senter import senter_score
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.pipeline.component import Component, Scorer
from spacy_crfchunk.pretrained import bundled_steps
from spacy_crfchunk.tasks.sentences.sentence_finder import SentenceFinder

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.sentences.gold_sentences import SentenceTask

# The forms that spaCy reads fastest.
_DEP: Any = int(DEP)
_SENT_START: Any = [int(SENT_START)]


class Senter(Component[SentenceFinder]):
    """Sets `token.is_sent_start` with a CRF, for every token that does not have it yet.

    Make one with `nlp.add_pipe("crf_senter")`. A Doc that has a parse keeps that parse's sentences.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config. None stands for a default.
        pretrained: "auto" uses the language's bundled model until it is trained or loaded.
        scorer: A function of some Examples that returns scores, for `score`.
    """

    task = "sentences"
    predictor_class = SentenceFinder

    def __init__(
        self,
        nlp: Language,
        name: str,
        settings: Mapping[str, Any],
        *,
        pretrained: str | None = "auto",
        scorer: Scorer | None = None,
    ) -> None:
        bundled = bundled_steps(str(nlp.lang), self.task, pretrained)
        super().__init__(nlp, name, settings, scorer, bundled)

    def predict(self, docs: Sequence[Doc]) -> list[Ints]:
        """Return for each Doc [tokens]: 1 where a sentence starts, and otherwise -1."""
        return self.predictors()[0].find(docs)

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Ints]) -> None:
        """Write the boundaries that `predict` found, where the Docs leave them open."""
        for doc, found in zip(docs, predictions, strict=True):
            starts = found.view(np.uint64)
            if doc.has_annotation(_SENT_START[0]):  # beyond the first token, which starts one
                if doc.has_annotation(_DEP):
                    continue
                existing = doc.to_array(_SENT_START)
                starts = np.where(existing, existing, starts)
            doc.from_array(_SENT_START, starts)  # type: ignore[arg-type]

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Return `sents_p`, `sents_r` and `sents_f`, or what the config's scorer returns."""
        return (self.scorer or senter_score)(examples, **kwargs)

    def new_task(self) -> "SentenceTask":
        """Return what the component learns, for one training run."""
        from spacy_crfchunk.tasks.sentences.gold_sentences import SentenceTask

        return SentenceTask()
