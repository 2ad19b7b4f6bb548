"""What the lemmatizer and the parser share: they read earlier steps, and learn by perceptron."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.component import Component, P, Scorer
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

        return replace(super().learner(), new_fitting=OnlineFitting, supply=self._supply_tags)

    def _supply_tags(self, docs: Sequence[Doc], attribute: str = "TAG") -> None:
        self._supply("tag", docs, lambda doc: doc.has_annotation(attribute))

    def _supply(
        self, task: str, docs: Sequence[Doc], is_done: Callable[[Doc], bool], **config: Any
    ) -> None:
        """Run the bundled model of an earlier task on those Docs for which it is not done."""
        if not (lacking := [doc for doc in docs if len(doc) and not is_done(doc)]):
            return
        helpers, spec = vars(self).setdefault("_helpers", {}), TASKS[task]
        if task not in helpers:
            nlp = spacy.blank(str(self.vocab.lang), vocab=self.vocab)
            helpers[task] = nlp.create_pipe(str(spec.factory), config=config)
        if not helpers[task].predictors(required=False):
            raise ModelError(
                f"{self.name!r} needs {spec.gold_name}, which {lacking[0][:8].text!r} lacks, and "
                f"no {spec.model} is bundled for language {self.vocab.lang!r}. Put a component "
                f"that sets them before it, such as a trained {spec.factory}."
            )
        helpers[task].set_annotations(lacking, helpers[task].predict(lacking))
