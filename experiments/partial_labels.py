"""NP chunking on CoNLL-2000 with half the training labels hidden: docs/measurements/training.md."""

import argparse
import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.report import fill
from recipes.inputs import require
from spacy_crfchunk.cli.scoring import percent
from spacy_crfchunk.commands.building import train_pipeline
from spacy_crfchunk.commands.training import prepare
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.chunk.chunk_scorer import predict_chunks
from spacy_crfchunk.tasks.recipe import Recipe

_HIDDEN_SHARE = 0.5


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m experiments.partial_labels", description=__doc__
    )
    parser.add_argument("--threads", type=int, default=0, help="default: every core")
    parser.add_argument("--seed", type=int, default=0, help="decides which labels are hidden")
    given = parser.parse_args()
    text, test = require("conll2000/train.txt").read_text("utf-8"), require("conll2000/test.txt")
    sentences = text.strip().split("\n\n")
    half = random.Random(given.seed).sample(sentences, round((1 - _HIDDEN_SHARE) * len(sentences)))
    corpora = {
        "All": text,
        "Half the tokens', the others `?`": "\n".join(_hiding(text, given.seed)),
        "Half the sentences', the others left out": "\n\n".join(half),
    }
    scores = {name: _score(corpus, test, given.threads) for name, corpus in corpora.items()}
    rows = [
        [name, percent(each.f), f"{100 * (each.f - scores['All'].f):+.2f}" * (name != "All")]
        for name, each in scores.items()
    ]
    fill("measurements/training.md", "partial-labels", ["Training labels", "NP F", "Change"], rows)


def _hiding(text: str, seed: int) -> Iterator[str]:
    coin = random.Random(seed)
    for line in text.splitlines():
        hidden = line.strip() and coin.random() < _HIDDEN_SHARE
        yield f"{line.rpartition(' ')[0]} ?" if hidden else line


def _score(corpus: str, test: Path, threads: int) -> Scores:
    """Through a file, as `crfchunk train` would be given it."""
    recipe = Recipe(given={"types": "NP", "threads": threads}, tagger="none")
    with TemporaryDirectory() as folder:
        path = Path(folder, "train.txt")
        path.write_text(corpus, "utf-8")
        nlp, recipe, docs, gold = prepare(recipe, str(path), str(test), {})
    train_pipeline(nlp, recipe, docs)
    return Scores.of(predict_chunks(nlp, gold))


if __name__ == "__main__":
    main()
