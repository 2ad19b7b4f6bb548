"""Train a component within its pipeline: all at once, or an iteration for each `nlp.update`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.trainer import Progress
from spacy_crfchunk.errors import warn
from spacy_crfchunk.tasks.components import annotate, components_before
from spacy_crfchunk.tasks.fitting import Fitting
from spacy_crfchunk.tasks.inputs import Annotate, Gold, reference_of, unchunked
from spacy_crfchunk.tasks.predictor import best_for
from spacy_crfchunk.tasks.trained import Trained

GetExamples = Callable[[], Iterable[Example]]


@dataclass(frozen=True)
class Learner:
    """What training needs to know of a component."""

    name: str
    given: Mapping[str, Any]  # its training settings
    new_task: Callable[[], Any]  # returns a `TokenTask`, or an `OnlineTask` for `OnlineFitting`
    find_pipeline: Callable[[], Language | None]
    new_fitting: Callable[..., Any] = Fitting
    supply: Annotate | None = None  # gives Docs the tags that the pipeline does not

    def fitting(
        self, examples: Iterable[Gold], dev: Sequence[Gold] = (), bases: Sequence[Any] = ()
    ) -> Fitting:
        """Set up a run. Of the `bases`, it continues the one that raw text would be given to.

        A bundled model is continued without its POS model, so it still needs no tagger.
        """
        if len(bases) > 1 and bases[0].reads_only_pos:
            bases = bases[1:]
        base = bases[-1] if bases else None
        if len(bases) > 1:
            examples = list(examples)
        if len(bases) > 1 and (doc := next(filter(len, map(reference_of, examples)), None)):
            raw = unchunked(doc, gold_tags=False)
            self.annotate([raw], ["tag"])
            base = best_for(raw, bases)
        model = base.model if base else None
        return self.new_fitting(
            self.new_task(), self.given, examples, dev, base=model, annotate=self.annotate
        )

    def updates(
        self,
        present: Sequence[Trained[Any]],
        corpus: GetExamples | None = None,
        *,
        resume: bool = False,
    ) -> "Updates":
        """Set up a series of updates, which with `resume` continue the present model."""
        return Updates(self, corpus, present if resume else (), is_usable=bool(present))

    def annotate(self, docs: list[Doc], needed: Sequence[str]) -> None:
        """Give Docs the annotations that would reach the component, such as "tag"."""
        if (nlp := self.find_pipeline()) is not None:
            annotate(nlp, components_before(nlp, self.name), docs, needed)
        if self.supply:
            self.supply(docs, [name for name in ("tag", "morph") if name in {"tag", *needed}])


class Updates:
    """Batch optimizers behind `nlp.update`, and so behind `spacy train`.

    spaCy's loop hands over minibatches, and these optimizers need the whole corpus at every step.
    So an update is one iteration over all examples seen so far: those that `initialize` was shown,
    and any new ones in a batch. spaCy's own evaluation, patience and checkpoints work as usual.
    """

    def __init__(
        self,
        learner: Learner,
        corpus: GetExamples | None,
        bases: Sequence[Trained[Any]],
        *,
        is_usable: bool,
    ) -> None:
        self._learner, self._corpus, self._bases = learner, corpus, bases
        self._task, self._is_usable = learner.new_task(), is_usable
        self._examples: list[Example] = []
        self._signatures: set[int] = set()
        self._fitting: Fitting | None = None
        self._iterations: Iterator[Progress] = iter(())
        self._objective, self._changed = 0.0, False

    def awaited_labels(self) -> tuple[str, ...]:
        """Return the corpus's labels until training has begun, and none after that."""
        if self._fitting:
            return ()
        self._read_corpus()
        return tuple(sorted(self._task.labels([each.reference for each in self._examples])))

    def step(self, batch: list[Example]) -> float:
        """Run one more iteration, and return the objective. After the last, nothing changes."""
        self._read_corpus()
        new = [e for e in batch if self._has_gold(e) and self._signature(e) not in self._signatures]
        if new and self._fitting:
            warn(
                f"{self._learner.name!r} was updated with examples that it had not seen. Each "
                "time, it indexes all its examples and trains anew, which is slow. Give them all "
                "to nlp.initialize, or call fit(examples). `spacy train` shows a sourced component "
                "only its batches: make [training.batcher] size as large as the corpus."
            )
        has_gold = self._fitting or new or any(map(self._has_gold, self._examples))
        if not has_gold and self._is_usable:
            warn(
                f"No example has annotation for {self._learner.name!r}, so it stays as it is. "
                "If that is meant, freeze it or leave it out with nlp.select_pipes."
            )
        elif new or (self._fitting is None and (batch or self._examples)):
            self._restart(new, batch)
        for progress in self._iterations:
            self._objective, self._changed = progress.objective, True
            if self._fitting and not self._fitting.settings.stages:  # those need the final model
                break
        return self._objective

    def new_model(self) -> Model | None:
        """Return the model if it has changed since it was last asked for."""
        if not (self._changed and self._fitting):
            return None
        self._changed = False
        return self._fitting.model()

    def _read_corpus(self) -> None:
        if self._corpus:
            self._examples, self._corpus = list(self._corpus()), None
            self._signatures = set(map(self._signature, self._examples))

    def _restart(self, new: list[Example], batch: list[Example]) -> None:
        done = self._fitting.kept if self._fitting else None
        if new and not any(map(self._has_gold, self._examples)):
            self._examples = []  # given none, `nlp.initialize` makes one up
        self._fitting = self._learner.fitting([*self._examples, *new] or batch, bases=self._bases)
        self._examples += new
        self._signatures.update(map(self._signature, new))
        self._iterations = self._fitting.iterations()
        for progress in islice(self._iterations, done.iteration if done else 0):  # catch up
            self._objective = progress.objective
        self._changed = True

    def _has_gold(self, example: Example) -> bool:
        return self._task.which_have_gold([example.reference])[0]

    def _signature(self, example: Example) -> int:
        words = example.reference.to_array("ORTH").tobytes()  # type: ignore[arg-type]
        return hash((words, self._task.signature(example.reference)))
