"""Which options make a chunker more accurate on CoNLL-2000, and what the best of them score.

python -m experiments.accuracy [options] [noun-phrases] [all-types]
"""

import sys
import time
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import spacy
from spacy.tokens import Doc

from experiments.report import fill
from recipes.inputs import ROOT, require
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import model_to_bytes
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.commands.configs import recipe_from_config
from spacy_crfchunk.corpus import CHUNKS_KEY, read_docs
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import choose_templates
from spacy_crfchunk.linear.predicates.templates import attributes_of
from spacy_crfchunk.settings import STAGES, Settings, load_code
from spacy_crfchunk.tasks.chunk.gold import GoldChunks, chunk_dataset
from spacy_crfchunk.tasks.recipe import Recipe

PAGE = "measurements/accuracy.md"
DEVELOPMENT_SHARE = 0.15

# Each is a change to configs/accurate.cfg without its re-ranker.
OPTIONS: list[dict[str, Any]] = [
    {},
    {"features": "paper"},
    {"features": "words"},
    {"sigma": 0.5},
    {"sigma": 1},
    {"sigma": 4},
    {"tolerance": 0.001},
    {"support": "complete"},
    {"order": 2},
    {"scheme": "bio"},
    {"model": "semicrf", "sigma": 1},
    {"rerank": "maxent-l2"},
]


@cache
def corpus(name: str) -> Sequence[Doc]:
    return read_docs(require(f"conll2000/{name}.txt"), spacy.blank("en").vocab)


def dataset(name: str, settings: Settings) -> Dataset:
    batch = DocReader(attributes_of(choose_templates(settings)))(corpus(name))
    return chunk_dataset(
        corpus(name), batch, GoldChunks(CHUNKS_KEY, entities=False), settings.types
    )


def add_reranker(model: Model, settings: Settings, train: Dataset, dev: Dataset | None) -> Model:
    return load_code(STAGES["rerank"].train)(model, settings, train, dev)


def accurate(**changes: Any) -> Settings:
    flags = Recipe(given={"threads": 1, **changes})
    return recipe_from_config(ROOT / "configs" / "accurate.cfg", flags).settings


def train_chunker(settings: Settings, train: Dataset) -> Model:
    return Trainer(settings, choose_templates(settings), train).train().model()


def measure(model: Model, test: Dataset) -> tuple[str, str]:
    """F, and thousands of tokens decoded in a second of processor time."""
    decoder = load_code(STAGES["rerank"].load)(model) if "reranker" in model.meta else model
    decoder.predict(test.select(np.arange(100)).batch)  # loads kernels and builds indexes
    started = time.process_time()
    tags = decoder.predict(test.batch)
    speed = len(tags) / (time.process_time() - started) / 1000
    f = test.with_types(model.tags.types).f_score(model.tags.decode(tags))
    return f"{100 * f:.2f}", f"{speed:,.0f}"


def compare_options() -> None:
    rows = []
    for changes in OPTIONS:
        settings = accurate(**{"types": "NP", "rerank": None, **changes})
        everything = dataset("train", settings)
        sentences = np.arange(len(everything.batch.bounds) - 1)
        parts = np.split(sentences, [int(len(sentences) * (1 - DEVELOPMENT_SHARE))])
        train, dev = map(everything.select, parts)
        started = time.process_time()
        with warnings.catch_warnings():  # a few chunks are longer than a semicrf's limit
            warnings.filterwarnings("ignore", ".* longer than max_length")
            model = train_chunker(settings, train)
        if settings.rerank:
            model = add_reranker(model, settings, train, None)
        seconds = time.process_time() - started
        flags = " ".join(f"--{name} {value}" for name, value in changes.items())
        f, speed = measure(model, dev)
        rows.append([f"`{flags}`" if flags else "None", f, f"{seconds:.0f}", speed])
        print(*rows[-1], file=sys.stderr)
    fill(PAGE, "options", ["Change", "Dev F", "Training, s", "Decoding, k tokens/s"], rows)


def final_figures(table: str, types: str) -> None:
    settings = accurate(types=types)
    train, test = dataset("train", settings), dataset("test", settings)
    started = time.process_time()

    def row(name: str, model: Model) -> list[str]:
        seconds, (f, speed) = time.process_time() - started, measure(model, test)
        return [name, f, f"{seconds:.0f}", speed, f"{len(model_to_bytes(model)) / 1e6:.0f}"]

    rows = [row("Without the re-ranker", model := train_chunker(settings, train))]
    rows.append(row("`configs/accurate.cfg`", model := add_reranker(model, settings, train, None)))
    print(model.meta["reranker"]["training"], file=sys.stderr)
    fill(PAGE, table, ["Chunker", "F", "Training, s", "Decoding, k tokens/s", "File, MB"], rows)


if __name__ == "__main__":
    parts = {
        "options": compare_options,
        "noun-phrases": lambda: final_figures("noun-phrases", "NP"),
        "all-types": lambda: final_figures("all-types", "all"),
    }
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"error: there is no part {min(unknown)!r}. Name {', '.join(parts)}.")
    for part in sys.argv[1:] or parts:
        parts[part]()
