"""What the steps that a perceptron learns have in common: morphology, lemmas and the parser."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from spacy.tokens import Doc

from spacy_crfchunk.chain.training.trainer import Observer, Progress
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.inputs import Annotate, Gold, inputs_for, reference_of, with_gold
from spacy_crfchunk.tasks.trained import INPUT_TAGS

M = TypeVar("M")


class OnlineTask(ABC, Generic[M]):
    """Learns a model of type M from tagged tokens, an epoch at a time. It serves one run.

    In its methods `docs` hold the gold, and `inputs` are the same tokens with their tags.
    """

    gold: ClassVar[str]  # what an example must have, in words for an error message
    attributes: ClassVar[Sequence[str]]  # spaCy's names for that annotation

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """Tell for each Doc of a corpus whether it has this task's annotation."""
        return [doc.has_annotation(self.attributes[0]) for doc in docs]

    def signature(self, doc: Doc) -> Hashable:
        """Return a value that is equal for Docs with equal gold annotation."""
        return doc.to_array(list(self.attributes)).tobytes()  # type: ignore[arg-type]

    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the labels that a model trained on these Docs would give."""
        return set()

    def needs(self, base: M | None) -> list[str]:
        """Return the annotations that its inputs must have, if it continues this model."""
        return ["tag"]

    @abstractmethod
    def start(self, docs: Sequence[Doc], inputs: Sequence[Doc], seed: int, base: M | None) -> None:
        """Get ready to learn, maybe by continuing a model."""

    @abstractmethod
    def epoch(self) -> int:
        """Learn from all the examples once, and return the number of mistakes."""

    @abstractmethod
    def model(self, meta: dict[str, Any]) -> M:
        """Return the model as it is now."""

    @abstractmethod
    def judge(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Callable[[M], float]:
        """Return a function that gives a model's accuracy on these Docs, from 0 to 1."""


class OnlineFitting(Generic[M]):
    """One training run of an `OnlineTask`. It has the arguments and methods of `Fitting`."""

    def __init__(
        self,
        task: OnlineTask[M],
        given: Mapping[str, Any],
        examples: Iterable[Gold],
        dev: Sequence[Gold] = (),
        *,
        base: Any = None,
        annotate: Annotate | None = None,
    ) -> None:
        def read(some: Sequence[Gold], purpose: str) -> tuple[list[Doc], list[Doc]]:
            some = with_gold(some, task.which_have_gold, task.gold, purpose)
            return list(map(reference_of, some)), inputs_for(some, task.needs(base), annotate)

        self.task, self.settings = task, Settings.resolve(given)
        docs, inputs = read(list(examples), "learn from")
        task.start(docs, inputs, self.settings.seed, base)
        self._judge = task.judge(*read(dev, "score on")) if dev else None
        tags = {token.tag_ for doc in inputs for token in doc} - {""}
        earlier = base.meta.get("training", {}).get("tokens", 0) if base else 0
        self._meta = {
            "settings": self.settings.as_json(),
            "training": {"tokens": earlier + sum(map(len, docs))},
            INPUT_TAGS: sorted(tags.union(base.meta.get(INPUT_TAGS, ()) if base else ())),
        }
        self.kept: Progress | None = None  # the best epoch, or the last
        self._best: M | None = None

    def iterations(self) -> Iterator[Progress]:
        """Train, and yield after each epoch. Its objective is the number of mistakes."""
        started = time.perf_counter()
        for epoch in range(1, self.settings.max_iter + 1):
            mistakes = self.task.epoch()
            model = self.task.model(self._meta) if self._judge else None
            score = self._judge(model) if self._judge and model else None
            progress = Progress(epoch, epoch, time.perf_counter() - started, mistakes, score)
            if score is None or self.kept is None or score >= (self.kept.dev_f or 0):
                self.kept, self._best = progress, model
            yield progress
            if 0 < self.settings.patience <= epoch - self.kept.iteration:
                return

    def run(self, adopt: Callable[[M], None], observer: Observer | None = None) -> None:
        """Train, and hand the model to `adopt`. On a KeyboardInterrupt, hand it the best so far."""
        try:
            for progress in self.iterations():
                if observer and observer(progress):
                    break
        finally:
            if self.kept:
                adopt(self.model())

    def model(self) -> M:
        """Return the model that scored best on the development set, or else the present one."""
        return self._best or self.task.model(self._meta)
