"""Altun, Johnson and Hofmann's Tables 2 and 3 on Spanish CoNLL-2002, and our best recogniser.

python -m experiments.altun.entities [best] [losses] [perceptron] [boosting]
"""

import math
import sys
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import spacy
from spacy.tokens import Doc

from experiments.report import fill
from recipes.inputs import require
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import model_to_bytes
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.losses.log import sequence_log_losses
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.corpus import CHUNKS_KEY, read_docs
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import named_set
from spacy_crfchunk.linear.predicates.templates import attributes_of
from spacy_crfchunk.papers.altun.exponential import STEEPEST
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.chunk.gold import GoldChunks, chunk_dataset

PAGE = "measurements/entities.md"
SETS = ("s1", "s2", "s3")
PAPER = {
    "log": (59.92, 69.75, 73.62),
    "exp": (59.68, 67.30, 72.11),
    "pointwise-log": (56.73, 68.28, 73.17),
    "pointwise-exp": (58.26, 69.51, 73.82),
    "perceptron": (59.77, 69.29, 72.97),
    "boosting": (48.23, 66.11, 71.07),
}
SIGMAS = {
    "log": (1.5, 3, 6),
    "exp": (0.25, 0.5, 1),
    "pointwise-log": (1.5, 3, 6),
    "pointwise-exp": (0.5, 1, 2),
}
# The iterations at which each is scored, and its support: boosting reads every feature each round.
OPTIMIZERS = {"perceptron": ((10, 20, 40), "complete"), "boosting": ((25, 50, 100), "supported")}


@cache
def corpus(name: str) -> Sequence[Doc]:
    return read_docs(require(f"conll2002/esp.{name}"), spacy.blank("es").vocab)


def dataset(name: str, features: str) -> Dataset:
    batch = DocReader(attributes_of(named_set(features)))(corpus(name))
    return chunk_dataset(corpus(name), batch, GoldChunks(CHUNKS_KEY, entities=False), None)


def new_trainer(features: str, train: Dataset, **given: Any) -> Trainer:
    return Trainer(Settings.resolve({"threads": 1, **given}), named_set(features), train)


def train(trainer: Trainer, *, warm: bool = False, **changes: Any) -> Model:
    *_, last = trainer.run(trainer.settings.updated(**changes), trainer.weights if warm else None)
    print(f"{changes}: {last.iteration} iterations", file=sys.stderr)
    return trainer.model()


def score(model: Model, test: Dataset) -> float:
    predicted = model.tags.decode(model.predict(test.batch))
    return 100 * test.with_types(model.tags.types).f_score(predicted)


def choose_priors() -> dict[str, float]:
    """With S2, on every sixth run of 200 training sentences: runs keep most articles whole."""
    everything = dataset("train", "s2")
    held_out = np.arange(len(everything.batch.bounds) - 1) // 200 % 6 == 5
    rest, dev = (everything.select(np.flatnonzero(part)) for part in (~held_out, held_out))
    trainer, chosen, rows = new_trainer("s2", rest, scheme="bio", support="complete"), {}, []
    for loss, sigmas in SIGMAS.items():
        scores = {
            sigma: score(train(trainer, warm=sigma != sigmas[0], loss=loss, sigma=sigma), dev)
            for sigma in sigmas
        }
        chosen[loss] = max(scores, key=scores.__getitem__)
        tried = ", ".join(f"{sigma:g} ({f:.2f})" for sigma, f in scores.items())
        rows.append([f"`{loss}`", tried, f"{chosen[loss]:g}"])
    fill(PAGE, "priors", ["Loss", "Sigma (dev F)", "Chosen"], rows)
    return chosen


def report_threshold(trainer: Trainer) -> None:
    """How many training sentences are on the tangent that continues the exponential loss."""
    problem = trainer.problem
    transitions = problem.parameters.load(trainer.weights, problem.workers)
    losses = [sequence_log_losses(b, transitions, problem.scores(b))[0] for b in problem.blocks]
    past = np.concatenate(losses) > math.log(STEEPEST)
    fill(PAGE, "threshold", ["Sentences", "Past the threshold"], [[f"{len(past):,}", past.sum()]])


def beside_paper(f: float, method: str, features: str) -> str:
    return f"**{f:.2f}** ({PAPER[method][SETS.index(features)]:.2f})"


def compare_losses() -> None:
    sigmas, rows = choose_priors(), []
    for features in SETS:
        data, test = dataset("train", features), dataset("testa", features)
        trainer = new_trainer(features, data, scheme="bio", support="complete")
        rows.append([features.upper()])
        for loss, sigma in sigmas.items():
            f = score(train(trainer, loss=loss, sigma=sigma), test)
            rows[-1].append(beside_paper(f, loss, features))
            if (features, loss) == ("s1", "exp"):
                report_threshold(trainer)
    fill(PAGE, "losses", ["Features", *(f"`{loss}`" for loss in sigmas)], rows)


def follow(optimizer: str) -> None:
    (stops, support), rows = OPTIMIZERS[optimizer], []
    config = {"scheme": "bio", "support": support, "optimizer": optimizer, "max_iter": stops[-1]}
    for features in SETS:
        trainer = new_trainer(features, dataset("train", features), **config)
        test, scores = dataset("testa", features), []
        for progress in trainer.run():
            if progress.iteration in stops:
                scores.append(score(trainer.model(), test))
                print(optimizer, features, progress.iteration, scores[-1], file=sys.stderr)
        cells = [*(f"{f:.2f}" for f in scores[:-1]), beside_paper(scores[-1], optimizer, features)]
        used = f"{trainer.model().weight_count:,} of {len(trainer.weights):,}"
        rows.append([features.upper(), *cells, used])
    fill(PAGE, optimizer, ["Features", *(f"{n} iterations" for n in stops), "Weights not 0"], rows)


def best_recogniser() -> None:
    """What `crfchunk train --features entities --sigma 3` trains."""
    model = new_trainer("entities", dataset("train", "entities"), sigma=3).train().model()
    scores = [f"{score(model, dataset(name, 'entities')):.2f}" for name in ("testa", "testb")]
    size = f"{len(model_to_bytes(model)) / 1e6:.1f}"
    header = ["F, esp.testa", "F, esp.testb", "Weights", "File, MB"]
    fill(PAGE, "best", header, [[*scores, f"{model.weight_count:,}", size]])


if __name__ == "__main__":
    parts = {"best": best_recogniser, "losses": compare_losses}
    parts |= {optimizer: partial(follow, optimizer) for optimizer in OPTIMIZERS}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"error: there is no part {min(unknown)!r}. Name {', '.join(parts)}.")
    for part in sys.argv[1:] or parts:
        parts[part]()
