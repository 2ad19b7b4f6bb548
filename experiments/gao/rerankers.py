"""Gao et al.'s Tables 1 and 2 for noun phrase chunking: five estimators on the same lists.

python -m experiments.gao.rerankers
"""

import sys
import time

import numpy as np

from experiments.accuracy import PAGE, accurate, dataset, train_chunker
from experiments.report import fill
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.evaluation.significance import wilcoxon
from spacy_crfchunk.kernels.arrays import Doubles
from spacy_crfchunk.papers.gao.estimators import ESTIMATORS
from spacy_crfchunk.papers.gao.jackknife import proposed_by
from spacy_crfchunk.papers.gao.reranker import RERANKER, Reranker
from spacy_crfchunk.papers.gao.reranking import Reranking
from spacy_crfchunk.papers.gao.stagewise import STEPS_PER_ITERATION

LEVEL = 0.05


def score(model: Model, test: Dataset) -> tuple[str, Doubles]:
    """F over the test set, and for each of its sentences."""
    found = model.tags.decode((Reranker.of(model) or model).predict(test.batch))
    gold = set(map(tuple, test.with_types(model.tags.types).chunks.tolist()))
    right = found[[tuple(chunk) in gold for chunk in found.tolist()]]
    right, found, wanted = (
        np.diff(chunks[:, 0].searchsorted(test.batch.bounds))
        for chunks in (right, found, test.chunks)
    )
    total = found + wanted
    by_sentence = np.where(total, 2 * right / np.maximum(total, 1), 1.0)
    return f"{200 * right.sum() / total.sum():.2f}", by_sentence


def verdict(differences: Doubles) -> str:
    p = wilcoxon(differences)
    sign = "~" if p >= LEVEL else ">>" if differences.sum() > 0 else "<<"
    return f"{sign} ({p:.3f})" if p >= 0.001 else f"{sign} (<0.001)"


def main() -> None:
    settings = accurate(types="NP")
    train, test = dataset("train", settings), dataset("test", settings)
    chunker = train_chunker(settings, train)
    reranking = Reranking(chunker, settings, train)
    f, by_sentence = score(chunker, test)
    rows, scores = [["Chunker alone", f, "", "", ""]], {"Chunker alone": by_sentence}
    for name, estimator in ESTIMATORS.items():
        started = time.process_time()
        model = reranking.train(name)
        seconds, note = time.process_time() - started, model.meta[RERANKER]["training"]
        chosen = f"{estimator.hyperparameter} {note[estimator.hyperparameter]:g}"
        if name == "perceptron":
            chosen += f", {note['iterations']} passes"
        elif not estimator.converges:
            chosen += f", {note['iterations'] * STEPS_PER_ITERATION:,} steps"
        f, scores[f"`{name}`"] = score(model, test)
        kept = len(model.tables[f"{RERANKER}.weights"])
        rows.append([f"`{name}`", f, f"{kept:,}", f"{seconds:.0f}", chosen])
        print(*rows[-1], note, file=sys.stderr)
    lists = reranking.encoder.encode(proposed_by(chunker, test))
    rows.append(["Best of each list", f"{100 * lists.oracle_f_score():.2f}", "", "", ""])
    fill(PAGE, "estimators", ["Estimator", "NP F", "Weights kept", "Training, s", "Chosen"], rows)

    rows = [
        [name, *("" if name == other else verdict(ours - scores[other]) for other in scores)]
        for name, ours in list(scores.items())[1:]
    ]
    fill(PAGE, "significance", ["", *scores], rows)


if __name__ == "__main__":
    main()
