"""What the steps after the tagger share: they read earlier steps, and learn by perceptron."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import methodcaller
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.pipeline.component import Component, P, Scorer
from spacy_crfchunk.pipeline.tokenizer import rules_config
from spacy_crfchunk.pretrained import bundled_steps
from spacy_crfchunk.task_table import TASKS

if TYPE_CHECKING:
    from spacy_crfchunk.pipeline.learner import Learner


class LaterStep(Component[P]):
    """A component that needs the work of others, and can be added to a pipeline without them.

    A Doc that reaches it without that work first gets it from the language's bundled models.
    """

    def __init__(
        self,
        nlp: Language,
        name: str,
        settings: Mapping[str, Any],
        pretrained: str | None,
        scorer: Scorer | None,
    ) -> None:
        bundled = bundled_steps(str(nlp.lang), self.task, pretrained)
        super().__init__(nlp, name, settings, scorer, bundled)

    def learner(self) -> "Learner":
        """Return all that a training run needs of the component and of its pipeline."""
        from spacy_crfchunk.tasks.online_task import OnlineFitting

        return replace(
            super().learner(), new_fitting=OnlineFitting, supply=self._supply_annotations
        )

    def _supply_annotations(self, docs: Sequence[Doc], names: Sequence[str]) -> None:
        """Give the Docs those that they lack of "tag", "pos" and "morph"."""
        for name in names:
            has_it = methodcaller("has_annotation", name.upper())
            self._supply("morph" if name == "morph" else "tag", docs, has_it)

    def _supply(
        self, task: str, docs: Sequence[Doc], is_done: Callable[[Doc], bool], **config: Any
    ) -> None:
        """Run the bundled model of an earlier task on those Docs for which it is not done."""
        if not (lacking := [doc for doc in docs if len(doc) and not is_done(doc)]):
            return
        helpers, spec = vars(self).setdefault("_helpers", {}), TASKS[task]
        if task not in helpers:
            lang = str(self.vocab.lang)  # its own tokenizer may need a library, and goes unused
            nlp = spacy.blank(lang, vocab=self.vocab, config=rules_config())
            helpers[task] = nlp.create_pipe(str(spec.factory), config=config)
        if not helpers[task].predictors(required=False):
            raise ModelError(
                f"{self.name!r} needs {spec.gold_name}, which {lacking[0][:8].text!r} lacks, and "
                f"no {spec.model} is bundled for language {self.vocab.lang!r}. Put a component "
                f"that sets them before it, such as a trained {spec.factory}."
            )
        helpers[task].set_annotations(lacking, helpers[task].predict(lacking))


class TokenStep(LaterStep[P]):
    """A later step that sets one attribute of each tagged token, such as its lemma."""

    attribute: ClassVar[int]  # spaCy's id for it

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
        """Return for each Doc [tokens] the id of each answer, after tagging any untagged Docs."""
        finder: Any = self.predictors()[0]
        self._supply_annotations(docs, ["tag"])
        return finder.find(docs)

    def set_annotations(self, docs: Sequence[Doc], predictions: Sequence[Hashes]) -> None:
        """Write the answers to the tokens that have none or, with `overwrite`, to all."""
        columns: Any = [self.attribute]  # the form that spaCy reads fastest
        for doc, ids in zip(docs, predictions, strict=True):
            if not self.overwrite and doc.has_annotation(columns[0]):
                existing = doc.to_array(columns)
                ids = np.where(existing, existing, ids)
            doc.from_array(columns, ids)  # type: ignore[arg-type]
