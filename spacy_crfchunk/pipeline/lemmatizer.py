"""The component `crf_lemmatizer`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from spacy.attrs import LEMMA
from spacy.pipeline.lemmatizer import lemmatizer_score
from spacy.training import Example

from spacy_crfchunk.pipeline.later_step import TokenStep
from spacy_crfchunk.tasks.lemma.lemma_finder import LemmaFinder

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.lemma.gold_lemmas import LemmaTask


class Lemmatizer(TokenStep[LemmaFinder]):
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

    task, attribute = "lemma", int(LEMMA)
    predictor_class = LemmaFinder

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Return `lemma_acc`, or what the config's scorer returns."""
        return (self.scorer or lemmatizer_score)(examples, **kwargs)

    def new_task(self) -> "LemmaTask":
        """Return what the lemmatizer learns, for one training run."""
        from spacy_crfchunk.tasks.lemma.gold_lemmas import LemmaTask

        return LemmaTask()
