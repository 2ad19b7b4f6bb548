"""P(sense, frame) for each verb, learned by EM from two corpora that each lack one label."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from examples.verb_senses.mentions import Mentions
from examples.verb_senses.models import Classifier, Floats, FrameModel, SenseModel, Settings

TASKS = ("sense", "frame")
TERMS = ("prior", "own", "link", "other")
# EM stops when a step gains less than this in log probability, for each mention.
TOLERANCE = 1e-5


def em_steps(senses: Floats, frames: Floats, pseudocount: float) -> Iterator[tuple[Floats, float]]:
    """Yield each estimate of P(sense, frame), (V, C), with its objective, until they converge.

    `senses` (N, V) and `frames` (N, C) are the likelihoods of what was seen of N mentions. Where a
    label is known, its row is 1 there and 0 elsewhere. From a uniform table, EM climbs

        sum_n log p_n + pseudocount sum_vc log P(v, c),
        where p_n = sum_vc senses[n, v] P(v, c) frames[n, c].

    Mention n's posterior at (v, c) is that cell's share of p_n, so the expected counts of all
    mentions are one product of matrices.
    """
    shape = senses.shape[1], frames.shape[1]
    table, previous = np.ones(shape) / np.prod(shape), -np.inf
    while True:
        totals = ((senses @ table) * frames).sum(axis=1)
        objective = np.log(totals).sum() + pseudocount * np.log(table).sum()
        yield table, float(objective)
        if not objective - previous > TOLERANCE * len(totals):
            return
        counts = table * (senses.T @ (frames / totals[:, None])) + pseudocount
        table, previous = counts / counts.sum(), objective


def likelihoods(evidence: Floats) -> Floats:
    """Exponentiate rows of log likelihoods, each scaled so that its greatest is 1."""
    return np.exp(evidence - evidence.max(axis=1, keepdims=True))


@dataclass(frozen=True)
class Question:
    """The terms that decide one task's label a, for N mentions of a verb. The other task's is b."""

    task: str
    classes: NDArray[np.str_]  # (A,)
    prior: Floats  # (A,) P(a), from the task's own corpus alone
    own: Floats  # (N, A) log P(mention | a)
    link: Floats  # (A, B) P(b | a), from EM over both corpora
    other: Floats  # (N, B) log P(mention | b)

    def answers(self, settings: Settings) -> NDArray[np.str_]:
        """Return each mention's likeliest a, with b summed out and each term raised to a weight."""
        prior, own, link, other = (settings[f"{self.task} {term}"] for term in TERMS)
        summed = likelihoods(other * self.other) @ (self.link**link).T
        scores = prior * np.log(self.prior) + own * self.own + np.log(summed)
        return self.classes[scores.argmax(axis=1)]


class JointModel:
    """The two independent models, and a table of P(sense, frame) for each verb that joins them.

    `training` holds the labelled mentions of each of TASKS.
    """

    def __init__(self, training: Mapping[str, Mentions], settings: Settings) -> None:
        self.training = training
        self.models: dict[str, Classifier] = {
            "sense": SenseModel(training["sense"], settings),
            "frame": FrameModel(training["frame"], settings),
        }
        self.tables = {
            verb: self._learn(verb, settings["pseudocount"]) for verb in training["sense"].by_verb
        }

    def question(self, task: str, verb: str, mentions: Mentions) -> Question:
        """Gather what both models say of mentions of a verb, to decide one task."""
        own, other, table = self.models["sense"], self.models["frame"], self.tables[verb]
        if task == "frame":
            own, other, table = other, own, table.T
        return Question(
            task,
            own.classes(verb),
            own.prior(verb),
            own.evidence(verb, mentions),
            table / table.sum(axis=1, keepdims=True),
            other.evidence(verb, mentions),
        )

    def _learn(self, verb: str, pseudocount: float) -> Floats:
        """Run EM. A mention's own label is certain, and the other model judges its missing one."""
        rows: dict[str, list[Floats]] = {task: [] for task in TASKS}
        for labelled, corpus in self.training.items():
            if (mentions := corpus.by_verb.get(verb)) is None:
                continue
            for task, model in self.models.items():
                if task == labelled:
                    rows[task].append(1.0 * (mentions.labels[:, None] == model.classes(verb)))
                else:
                    rows[task].append(likelihoods(model.evidence(verb, mentions)))
        *_, (table, _) = em_steps(np.vstack(rows["sense"]), np.vstack(rows["frame"]), pseudocount)
        return table
