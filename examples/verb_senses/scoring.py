"""Accuracy on the test documents, a paired significance test, and the tables that show them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from examples.verb_senses.joint import JointModel
from examples.verb_senses.mentions import PAPER_VERBS, Mentions
from examples.verb_senses.models import Settings, independent_answers

SYSTEMS = ("baseline", "independent", "joint")
PAPER = {"sense": (40.5, 54.0, 55.9), "frame": (38.8, 59.3, 61.4)}
PERMUTATIONS = 9999


def judge(model: JointModel, task: str, test: Mentions, settings: Settings) -> NDArray[np.bool_]:
    """Return whether each of SYSTEMS is right about N mentions of known verbs, of shape (3, N).

    The baseline is the verb's commonest label in training, or that of all verbs if it has none.
    """
    training = model.training[task]
    right = np.zeros((len(SYSTEMS), len(test.labels)), dtype=bool)
    for verb, mentions in test.by_verb.items():
        ((commonest, _),) = Counter(training.by_verb.get(verb, training).labels).most_common(1)
        independent = independent_answers(model.models[task], verb, mentions)
        joint = model.question(task, verb, mentions).answers(settings)
        right[:, test.verbs == verb] = [
            a == mentions.labels for a in (commonest, independent, joint)
        ]
    return right


def p_value(
    first: NDArray[np.bool_], second: NDArray[np.bool_], documents: NDArray[np.int_]
) -> float:
    """Return the two-sided p of a paired permutation test that two systems are equally accurate.

    A document tends to repeat a sense, so its mentions are not independent. The systems' answers
    are therefore swapped a whole document at a time.
    """
    gains = np.bincount(documents, second.astype(int) - first)
    signs = np.random.default_rng(0).choice([-1, 1], (PERMUTATIONS, len(gains)))
    return float((abs(signs @ gains) >= abs(gains.sum())).sum() + 1) / (PERMUTATIONS + 1)


def accuracy_table(right: dict[str, NDArray[np.bool_]], test: dict[str, Mentions]) -> str:
    """Tabulate accuracies in percent: on all verbs, on the paper's, and in the paper."""
    rows = []
    for task, mentions in test.items():
        subsets = {
            "all verbs": np.ones(len(mentions.verbs), dtype=bool),
            "the paper's verbs": np.isin(mentions.verbs, list(PAPER_VERBS)),
        }
        for name, mask in subsets.items():
            if mask.any():
                marks, documents = right[task][:, mask], mentions.documents[mask]
                accuracies = [f"{100 * share:.1f}" for share in marks.mean(axis=1)]
                tests = [f"{p_value(a, b, documents):.4f}" for a, b in pairwise(marks)]
                rows.append([f"{task.title()}s, {name}", f"{mask.sum():,}", *accuracies, *tests])
        rows.append([f"{task.title()}s, in the paper", "", *map(str, PAPER[task]), "", ""])
    header = ["", "Mentions", "Commonest", "Independent", "Joint", "p, independent", "p, joint"]
    return _markdown(header, rows)


def verb_table(model: JointModel, verb: str) -> str:
    """Tabulate a verb's P(sense, frame) in percent, for the rows and columns that reach 2."""
    table = 100 * model.tables[verb]
    rows, columns = table.max(axis=1) >= 2, table.max(axis=0) >= 2
    senses = model.models["sense"].classes(verb)[rows]
    frames = model.models["frame"].classes(verb)[columns]
    cells = np.char.mod("%.0f", table[rows][:, columns])
    return _markdown([verb, *frames], np.column_stack([senses, cells]))


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
