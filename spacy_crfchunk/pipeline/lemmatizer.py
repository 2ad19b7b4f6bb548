"""The component `crf_lemmatizer`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import LEMMA
from spacy.language import Language
from spacy.pipeline.lemmatizer import lemmatizer_score
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.pipeline.component import Scorer
from spacy_crfchunk.pipeline.later_step import LaterStep
from spacy_crfchunk.tasks.lemma.lemma_finder import LemmaFinder

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.lemma.gold_lemmas import LemmaTask

_LEMMA: Any = [int(LEMMA)]  # the form that spaCy reads fastest


class Lemmatizer(LaterStep[LemmaFinder]):
    """Sets `token.lemma_` from each word's spelling and `tag_`.

    Make one with `nlp.add_pipe("crf_lemmatizer")`. A Doc with no tags gets the bundled tagger's.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config. None stands for a default.
        overwrite: Replace the lemmas that tokens already have.
        pretrained: "auto" uses the language's bundled model until it is trained or loaded.
        scorer: A function of some Examples that returns scores, for `score`.
    """

    task = "lemma"
    predictor_class = LemmaFinder

    def __init__(
        self,
        nlp: Language,
        name: str,
        settings: Mapping[str, Any],
        *,
        overwrite: bool = False,
        pretrained: str | None = "auto",
        scorer: Scorer | None = None,
    ) -> None:
        super().__init__(nlp, name, settings, pretrained, scorer)
        self.overwrite = overwrite

    def predict(self, docs: Sequence[Doc]) -> list[Hashes]:
        """Return for each Doc [tokens] the id of each lemma, after tagging any untagged Docs."""
        finder = self.predictors()[0]
        self._supply_tags(docs)
        return finder.find(docs)

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Hashes]) -> None:
        """Write lemmas to the tokens that have none or, with `overwrite`, to all."""
        for doc, ids in zip(docs, predictions, strict=True):
            if not self.overwrite and doc.has_annotation(_LEMMA[0]):
                existing = doc.to_array(_LEMMA)
                ids = np.where(existing, existing, ids)
            doc.from_array(_LEMMA, ids)  # type: ignore[arg-type]

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Return `lemma_acc`, or what the config's scorer returns."""
        return (self.scorer or lemmatizer_score)(examples, **kwargs)

    def new_task(self) -> "LemmaTask":
        """Return what the lemmatizer learns, for one training run."""
        from spacy_crfchunk.tasks.lemma.gold_lemmas import LemmaTask

        return LemmaTask()
