"""Our side of the training benchmarks."""

import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import spacy

from benchmarks.measuring import best_seconds
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.corpus import read_docs, read_sentences
from spacy_crfchunk.tasks.fitting import Fitting

PAPER = {"types": "NP", "support": "complete", "order": 2, "scheme": "bio"}
ALL_TYPES = {"support": "supported", "order": 1, "scheme": "bio"}


def _read(corpus: Path, paper: bool, **settings: Any) -> Fitting:
    """As on CRFsuite's side, nothing is kept of the corpus but what the trainer has made of it."""
    config = {"features": "paper", "sigma": 1.0, **(PAPER if paper else ALL_TYPES), **settings}
    nlp = spacy.blank("en")
    chunker: Any = nlp.add_pipe("crf_chunker", config=config)
    return chunker.learner().fitting(iter(read_docs(corpus, nlp.vocab)))


def curve(corpus: Path, paper: bool, threads: int) -> tuple[list[float], list[float]]:
    """Seconds and objective after each iteration, from indexing on, as CRFsuite's are."""
    fitting = _read(corpus, paper, threads=threads, tolerance=5e-5)
    next(Trainer(fitting.settings, fitting.templates, fitting.train).run())  # load the kernels
    log = list(fitting.trainer.run())
    return [step.seconds for step in log], [step.objective for step in log]


def gradient_seconds(corpus: Path, threads: int) -> float:
    """The time of one gradient of the paper's model."""
    trainer = _read(corpus, True, threads=threads, max_iter=20).trainer.train()
    objective, gradient = trainer.objective(), np.empty_like(trainer.weights)
    return best_seconds(lambda _: objective(trainer.weights, gradient), repeats=20)


def enlarge(corpus: Path, copies: int, output: Path) -> int:
    """Repeat a corpus, with each copy's rare words made new, as more text's would be."""
    sentences = list(read_sentences(corpus))
    counts = Counter(word for sentence in sentences for word in sentence.words)
    rows = [line.partition(" ") for line in corpus.read_text("utf-8").splitlines()]
    with output.open("w", encoding="utf-8") as file:
        for copy in range(copies):
            for word, space, rest in rows:
                file.write(f"{word}{copy if 0 < counts[word] <= 2 else ''}{space}{rest}\n")
    return copies * counts.total()


def fit_seconds(corpus: Path, small: Path, settings: dict[str, Any]) -> float:
    """To index the corpus and run 20 iterations. `fit` alone holds the Docs, so it frees them."""
    nlp = spacy.blank("en")
    chunker: Any = nlp.add_pipe("crf_chunker", config={"max_iter": 20, **settings})
    chunker.fit(read_docs(small, nlp.vocab)[:200])  # load the kernels
    docs = iter(read_docs(corpus, nlp.vocab))
    started = time.perf_counter()
    chunker.fit(docs)
    return time.perf_counter() - started
