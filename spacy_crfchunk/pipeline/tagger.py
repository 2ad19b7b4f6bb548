"""The component `crf_tagger`: part-of-speech tags from the chunker's engine."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import filterfalse
from typing import TYPE_CHECKING, Any

import numpy as np
import spacy.scorer
from spacy.attrs import POS
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.pipeline.component import Component, Scorer
from spacy_crfchunk.pretrained import bundled_steps
from spacy_crfchunk.tasks.tag.tag_finder import TagFinder

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.tag.gold_tags import TagTask


class FoundTags(list[Ints]):
    """Each Doc's label numbers, with the model that they refer to, which may have been replaced."""

    finder: TagFinder


class Tagger(Component[TagFinder]):
    """Sets `token.tag_` with a CRF, and `token.pos_` too if the model knows universal tags.

    Make one with `nlp.add_pipe("crf_tagger", config={...})`.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config. None stands for a default.
        overwrite: Replace the tags that tokens already have.
        pretrained: "auto" uses the bundled English model until it is trained or loaded.
        scorer: A function of some Examples that returns scores, for `score`.
    """

    task = "tag"
    predictor_class = TagFinder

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
        bundled = bundled_steps(str(nlp.lang), self.task, pretrained)
        super().__init__(nlp, name, settings, scorer, bundled)
        self.overwrite = overwrite

    @property
    def attribute(self) -> str:
        """The token attribute that it learns and is scored on: "TAG" or "POS"."""
        return "POS" if self.settings.tag_column == "universal" else "TAG"

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels that it assigns or, just after `initialize`, is about to learn."""
        finders = self.predictors(required=False)
        return self._labels_to_learn() or (finders[0].model.tags.types if finders else ())

    def predict(self, docs: Sequence[Doc]) -> list[Ints]:
        """Find the tags of some Docs, without changing them.

        Returns:
            For each Doc an array [tokens]: the index of each token's label in `labels`, or -1 for
            whitespace.
        """
        finder = self.predictors()[0]
        found = FoundTags(finder.find(docs))
        found.finder = finder
        return found

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Ints]) -> None:
        """Write tags to the tokens that have none or, with `overwrite`, to all.

        Args:
            docs: The Docs that `predict` was given.
            predictions: What it returned.
        """
        finder = predictions.finder if isinstance(predictions, FoundTags) else self.predictors()[0]
        for vocab in {doc.vocab for doc in docs}:
            store: Any = vocab.strings
            for lacking in filterfalse(store.__contains__, finder.strings):
                store.add(finder.strings[lacking])
        attributes: Any = list(finder.columns)
        for doc, tags in zip(docs, predictions, strict=True):
            values = finder.values.take(tags, axis=0)
            if not self.overwrite:
                existing = doc.to_array(attributes)
                if np.count_nonzero(existing):
                    existing = existing.reshape(values.shape)
                    values = np.where(existing, existing, values)
            doc.from_array(attributes, values)  # type: ignore[arg-type]

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """Score the predicted tags of some Examples against those of their references.

        Returns:
            `tag_acc`, and `pos_acc` if it learns universal tags; or what the config's scorer does.
        """
        if self.scorer is not None:
            return self.scorer(examples, **kwargs)
        name = self.attribute.lower()
        accuracy = spacy.scorer.Scorer.score_token_attr(examples, name)[f"{name}_acc"]
        return {"tag_acc": accuracy, f"{name}_acc": accuracy}

    def new_task(self) -> "TagTask":
        """Return what the tagger learns, for one training run."""
        from spacy_crfchunk.tasks.tag.gold_tags import TagTask

        return TagTask(
            self.attribute, chose_dictionary=self.given.get("tag_dictionary") is not None
        )

    def _also_assigns(self) -> list[str]:
        loaded = () if self._is_bundled else self._predictors
        sets_pos = self._is_bundled or any(POS in finder.columns for finder in loaded)
        return ["token.pos"] if sets_pos or self.attribute == "POS" else []
