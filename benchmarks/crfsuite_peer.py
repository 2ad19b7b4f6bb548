"""python-crfsuite with the predicates of Sha and Pereira's Table 1.

It imports neither spaCy nor this package, so that as a process it pays only its own costs:

    python -m benchmarks.crfsuite_peer CORPUS MODEL ITERATIONS
"""

import sys
import time
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import NamedTuple

import pycrfsuite

Rows = list[list[str]]  # a sentence: word, tag and chunk tag
Turn = AbstractContextManager[object]


class Run(NamedTuple):
    seconds: list[float]  # since training began, at the end of each iteration
    objectives: list[float]
    evaluations: list[int]  # in each iteration
    outside: float = 0.0  # seconds of reading, making predicates and saving


def read(path: Path) -> list[Rows]:
    blocks = path.read_text("utf-8").strip().split("\n\n")
    return [[line.split() for line in block.splitlines()] for block in blocks]


def predicates(words: list[str], tags: list[str]) -> list[list[str]]:
    w, t = (["<2", "<1", *column, ">1", ">2"] for column in (words, tags))
    return [
        [
            *("bias", "a" + w[i - 2], "b" + w[i - 1], "c" + w[i], "d" + w[i + 1], "e" + w[i + 2]),
            *(f"f{w[i - 1]} {w[i]}", f"g{w[i]} {w[i + 1]}"),
            *("h" + t[i - 2], "i" + t[i - 1], "j" + t[i], "k" + t[i + 1], "l" + t[i + 2]),
            *(f"m{t[i - 2]} {t[i - 1]}", f"n{t[i - 1]} {t[i]}", f"o{t[i]} {t[i + 1]}"),
            *(f"p{t[i + 1]} {t[i + 2]}", f"q{t[i - 2]} {t[i - 1]} {t[i]}"),
            *(f"r{t[i - 1]} {t[i]} {t[i + 1]}", f"s{t[i]} {t[i + 1]} {t[i + 2]}"),
        ]
        for i in range(2, len(words) + 2)
    ]


def pair_labels(chunk_tags: list[str]) -> list[str]:
    """NP only: the previous tag and this one, such as OB."""
    tags = [tag[0] if tag.endswith("-NP") else "O" for tag in chunk_tags]
    return [before + tag for before, tag in zip(["O", *tags], tags, strict=False)]


class _TimedTrainer(pycrfsuite.Trainer):
    def train_timed(self, model: Path, turn: Turn) -> Run:
        self.run, self.started, self.turn = Run([], [], []), time.process_time(), turn
        self.train(str(model))
        return self.run

    def message(self, message: str) -> None:
        if self.logparser.feed(message) == "iteration":
            with self.turn:
                self.run.seconds.append(time.process_time() - self.started)
            self.run.objectives.append(self.logparser.last_iteration["loss"])
            self.run.evaluations.append(self.logparser.last_iteration["linesearch_trials"])


def train_on(
    corpus: Path, model: Path, paper: bool, turn: Turn | None = None, iterations: int = 1000
) -> Run:
    """The paper's NP model, or all types at first order with supported features. Sigma is 1.

    It waits for the lock `turn` after each iteration. It has one thread, so its CPU time is what it
    would take alone.
    """
    started, trainer = time.process_time(), _TimedTrainer(verbose=False)
    for sentence in read(corpus):
        words, tags, chunk_tags = map(list, zip(*sentence, strict=True))
        trainer.append(predicates(words, tags), pair_labels(chunk_tags) if paper else chunk_tags)
    trainer.set_params(
        {
            "c2": 0.5,
            "max_iterations": iterations,
            "delta": 1e-3,  # gained in ten iterations
            "feature.possible_states": paper,
            "feature.possible_transitions": paper,
        }
    )
    run = trainer.train_timed(model, turn or nullcontext())
    return run._replace(outside=time.process_time() - started - run.seconds[-1])


if __name__ == "__main__":
    train_on(Path(sys.argv[1]), Path(sys.argv[2]), paper=True, iterations=int(sys.argv[3]))
