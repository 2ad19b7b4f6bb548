"""The component `crf_morphologizer`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import spacy.scorer
from spacy.attrs import MORPH
from spacy.training import Example

from spacy_crfchunk.pipeline.later_step import TokenStep
from spacy_crfchunk.tasks.morph.morph_finder import MorphFinder

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.morph.gold_morphs import MorphTask


class Morphologizer(TokenStep[MorphFinder]):
    """Sets `token.morph` from the spelling and `tag_` of each word and of its neighbours.

    Make one with `nlp.add_pipe("crf_morphologizer")`. A Doc with no tags gets the bundled tagger's.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config. None stands for a default.
        overwrite: Replace the features that tokens already have.
        pretrained: "auto" uses the language's bundled model until it is trained or loaded.
        scorer: A function of some Examples that returns scores, for `score`.
    """

    task, attribute = "morph", int(MORPH)
    predictor_class = MorphFinder

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Return `morph_acc`, or what the config's scorer returns."""
        if self.scorer is not None:
            return self.scorer(examples, **kwargs)
        return spacy.scorer.Scorer.score_token_attr(
            examples,
            "morph",
            getter=lambda token, _: token.morph.key,  # type: ignore[attr-defined]
        )

    def new_task(self) -> "MorphTask":
        """Return what the morphologizer learns, for one training run."""
        from spacy_crfchunk.tasks.morph.gold_morphs import MorphTask

        return MorphTask()
