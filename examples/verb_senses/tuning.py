"""Choose every weight by cross-validation on the training documents, for all verbs at once."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from examples.verb_senses.joint import TASKS, TERMS, JointModel, Question
from examples.verb_senses.mentions import CUES, Mentions
from examples.verb_senses.models import (
    BUCKETS,
    Classifier,
    FrameModel,
    SenseModel,
    Settings,
    independent_answers,
)

FOLDS = 5
# The paper adds 1 to each cell of a verb's table.
PSEUDOCOUNTS = (1.0, 0.25, 0.0625)

# The search starts here, which is where it ends on the training parts of SemCor and GUM.
# Labelling a sentence takes these as they are.
SETTINGS: Settings = {
    **dict(zip(BUCKETS, [0.0625, 0.5, 1, 0.5, 4, 1, 0.5, 0.0625], strict=True)),
    **{"word smoothing": 64, "word evidence": 0.25},
    **dict(zip(CUES, [0.25, 1, 1, 1, 0.25], strict=True)),
    **{"chunk smoothing": 32, "chunk evidence": 0.5, "frame smoothing": 4},
    "pseudocount": 0.25,
    **{f"{task} {term}": 1 for task in TASKS for term in TERMS},
}

Fold = tuple[dict[str, Mentions], dict[str, Mentions]]


def tune(training: Mapping[str, Mentions]) -> Settings:
    """Return the settings with the most right answers: each model's own, then the joint ones."""
    folds = [_fold(training, number) for number in range(FOLDS)]
    settings = search(
        SETTINGS,
        [*BUCKETS, "word smoothing", "word evidence"],
        partial(_right_alone, SenseModel, "sense", folds),
    )
    settings = search(
        settings,
        [*CUES, "chunk smoothing", "chunk evidence", "frame smoothing"],
        partial(_right_alone, FrameModel, "frame", folds),
    )
    tried = [_tune_terms(folds, {**settings, "pseudocount": count}) for count in PSEUDOCOUNTS]
    return max(tried, key=lambda pair: pair[0])[1]


def search(settings: Settings, names: Iterable[str], score: Callable[[Settings], int]) -> Settings:
    """Double or halve one of the named settings at a time, until no such step raises the score."""
    moves = [(name, factor) for name in names for factor in (2, 0.5)]
    best, move, failures = score(settings), 0, 0
    while failures < len(moves):
        name, factor = moves[move]
        candidate = {**settings, name: settings[name] * factor}
        if (value := score(candidate)) > best:
            settings, best, failures = candidate, value, 0
        else:
            move, failures = (move + 1) % len(moves), failures + 1
    return settings


def _fold(training: Mapping[str, Mentions], number: int) -> Fold:
    """Hold out some documents of both corpora, but no mention of a verb that is then unknown."""
    held = {task: corpus.documents % FOLDS == number for task, corpus in training.items()}
    kept = {task: corpus.where(~held[task]) for task, corpus in training.items()}
    known = list(kept["sense"].by_verb)
    return kept, {
        task: corpus.where(held[task] & np.isin(corpus.verbs, known))
        for task, corpus in training.items()
    }


def _right_alone(
    fit: Callable[[Mentions, Settings], Classifier],
    task: str,
    folds: list[Fold],
    settings: Settings,
) -> int:
    right = 0
    for kept, held in folds:
        model = fit(kept[task], settings)
        for verb, mentions in held[task].by_verb.items():
            right += (independent_answers(model, verb, mentions) == mentions.labels).sum()
    return right


def _tune_terms(folds: list[Fold], settings: Settings) -> tuple[float, Settings]:
    """Choose each task's term weights. Return the sum of the two accuracies, and the settings."""
    models, total = [JointModel(kept, settings) for kept, _ in folds], 0.0
    for task in TASKS:
        questions = [
            (model.question(task, verb, mentions), mentions)
            for model, (_, held) in zip(models, folds, strict=True)
            for verb, mentions in held[task].by_verb.items()
        ]
        score = partial(_right_jointly, questions)
        settings = search(settings, [f"{task} {term}" for term in TERMS], score)
        total += score(settings) / sum(len(mentions.labels) for _, mentions in questions)
    return total, settings


def _right_jointly(questions: list[tuple[Question, Mentions]], settings: Settings) -> int:
    return sum((question.answers(settings) == gold.labels).sum() for question, gold in questions)
