"""How a task is scored: what `crfchunk evaluate` and `compare` ask of each."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.evaluation.alignment import Aligned
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.components import Feed, components_before, components_for, run_on_tokens

Types = Collection[str] | None


class TaskScorer(ABC):
    """Runs a pipeline on gold Docs, lines its answers up with theirs, and counts.

    Every answer is put as a labelled stretch of characters, such as a chunk or a token with its
    tag. So one set of significance tests and one list of mistakes serve all tasks.

    Args:
        task: The task's name.
        types: The chunk types to score, if the task has such. None stands for all.
    """

    unit: ClassVar[str] = "token"  # what accuracy counts
    # The keys of `scores` that are shown for each system, and their headings.
    columns: ClassVar[Mapping[str, str]] = {
        "precision": "precision",
        "recall": "recall",
        "f": "F",
        "accuracy": "accuracy",
    }
    difference: ClassVar[str] = "F"  # what F over the aligned answers is called in this task

    def __init__(self, task: str, types: Types = None) -> None:
        self.task, self.spec, self.types = task, TASKS[task], types

    @abstractmethod
    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up a Doc's answers with the gold of the same text, whose tokens may differ."""

    def is_in(self, nlp: Language) -> bool:
        """Tell whether the pipeline has our own model for the task."""
        return any(nlp.get_pipe_meta(name).factory == self.spec.factory for name in nlp.pipe_names)

    def predict(self, nlp: Language, references: Sequence[Doc], feed: Feed) -> list[Aligned]:
        """Run the pipeline as far as the task's component, and align each Doc with its gold.

        It is given the text, or else the gold tokens, with their sentences unless it finds those.
        """
        if not (names := components_for(nlp, self.task)):
            raise ModelError(
                f"The pipeline has no {self.spec.model}. Name another, or another --task."
            )
        names = [*components_before(nlp, names[0]), names[0]]
        if feed == "text":
            texts = (reference.text for reference in references)
            docs = list(nlp.pipe(texts, disable=nlp.pipe_names[len(names) :]))
        else:
            docs = run_on_tokens(nlp, names, references, sentences=self.spec.passage == 1)
        return [self.align(*pair) for pair in zip(references, docs, strict=True)]

    def scores(
        self, texts: Sequence[Aligned], words: Sequence[Sequence[str]], nlp: Language | None
    ) -> dict[str, Any]:
        """Return the measures as JSON. `words` are each text's, and `nlp` is what was run."""
        return Scores.of(texts).as_json()

    def describe(
        self, nlp: Language, name: str, references: Sequence[Doc], feed: Feed, bundled: str | None
    ) -> str:
        """Say what is scored of the pipeline `name`, and what it is given.

        `bundled` describes the bundled chunker that was put into it, if one was.
        """
        return f"the {self.spec.gold_name} of {name}, from {starting_point(feed)}."


class AccuracyScorer(TaskScorer):
    """For a task that gives each token one answer, which is right or wrong."""

    columns, difference = {"accuracy": "accuracy"}, "accuracy"

    def scores(
        self, texts: Sequence[Aligned], words: Sequence[Sequence[str]], nlp: Language | None
    ) -> dict[str, Any]:
        """Return the accuracy."""
        counts = Scores.of(texts)
        return {"accuracy": counts.right.total() / max(counts.gold.total(), 1)}


def starting_point(feed: Feed) -> str:
    """Put what a pipeline is given into words."""
    return "raw text" if feed == "text" else "the corpus's tokens"
