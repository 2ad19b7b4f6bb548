"""Batch optimizers behind `nlp.update`, and so behind `spacy train`.

spaCy's loop hands over minibatches, and these optimizers need the whole corpus at every step.
So an update is one iteration over all examples seen so far: those that `initialize` was shown,
and any new ones in a batch. spaCy's own evaluation, patience and checkpoints then work as usual.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from spacy.training import Example

from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.training.trainer import Progress
from spacy_crfchunk.errors import warn
from spacy_crfchunk.tasks.fitting import Fitting

if TYPE_CHECKING:
    from spacy_crfchunk.pipeline.component import Component


class Updates:
    """With no `get_examples` the component was loaded or sourced, and its model is continued."""

    def __init__(
        self, component: "Component", get_examples: Callable[[], Iterable[Example]] | None
    ) -> None:
        self._component, self._get_examples = component, get_examples
        self._base = [] if get_examples else component._labellers
        self._examples: list[Example] = []
        self._signatures: set[int] = set()
        self._fitting: Fitting | None = None
        self._iterations: Iterator[Progress] = iter(())
        self._objective, self._changed = 0.0, False

    def step(self, batch: list[Example]) -> float:
        """The objective after one more iteration. After the last, nothing changes."""
        if self._get_examples:
            self._examples = list(self._get_examples())
            self._signatures, self._get_examples = set(map(self._signature, self._examples)), None
        new = [e for e in batch if self._has_gold(e) and self._signature(e) not in self._signatures]
        if new and self._fitting:
            warn(
                f"{self._component.name!r} was updated with examples that it had not seen. Each "
                "time, it indexes all its examples and trains anew, which is slow. Give them all "
                "to nlp.initialize, or call fit(examples). `spacy train` shows a sourced component "
                "only its batches: make [training.batcher] size as large as the corpus."
            )
        has_gold = self._fitting or new or any(map(self._has_gold, self._examples))
        if not has_gold and self._component._labellers:
            warn(
                f"No example has annotation for {self._component.name!r}, so it stays as it is. "
                "If that is meant, freeze it or leave it out with nlp.select_pipes."
            )
        elif new or (self._fitting is None and (batch or self._examples)):
            self._restart(new, batch)
        for progress in self._iterations:
            self._objective, self._changed = progress.objective, True
            if self._fitting and not self._fitting.settings.rerank:  # that needs the final model
                break
        return self._objective

    def new_model(self) -> Model | None:
        """The model, if it has changed since it was last asked for."""
        if not (self._changed and self._fitting):
            return None
        self._changed = False
        return self._fitting.model()

    def _restart(self, new: list[Example], batch: list[Example]) -> None:
        done = self._fitting.trainer.kept if self._fitting else None
        if new and not any(map(self._has_gold, self._examples)):
            self._examples = []  # given none, `nlp.initialize` makes one up
        self._fitting = Fitting(self._component, [*self._examples, *new] or batch, bases=self._base)
        self._examples += new
        self._signatures.update(map(self._signature, new))
        self._iterations = self._fitting.trainer.run()
        for progress in islice(self._iterations, done.iteration if done else 0):  # catch up
            self._objective = progress.objective
        self._changed = True

    def _has_gold(self, example: Example) -> bool:
        return self._component._has_gold(example.reference)

    def _signature(self, example: Example) -> int:
        words = example.reference.to_array("ORTH").tobytes()  # type: ignore[arg-type]
        return hash((words, self._component._gold_signature(example.reference)))
