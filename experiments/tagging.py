"""Part-of-speech tagging on GUM: the default tagger, the four losses, and L1 against L2.

python -m experiments.tagging [default] [losses] [penalties]
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import pycrfsuite
import spacy
from spacy.language import Language
from spacy.tokens import Doc

from experiments.reference_pipeline import load_reference
from experiments.report import fill
from recipes.inputs import gum_files
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import model_to_bytes
from spacy_crfchunk.corpus import ReadOptions, read_docs
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.pipeline.tagger import Tagger
from spacy_crfchunk.tasks.fitting import Fitting

PAGE = "measurements/tagging.md"
SIGMAS = {
    "log": (1, 2, 4, 8),
    "exp": (0.5, 1, 2),
    "pointwise-log": (2, 4, 8),
    "pointwise-exp": (1, 2, 4),
}
DICTIONARY_THRESHOLDS = (0, 5, 20, 100)
GAO = {"features": "gao", "model": "memm", "order": 2}
PENALTIES = {"L2": ("sigma", (2, 4)), "L1": ("l1", (0.3, 0.1))}


@cache
def split(name: str) -> list[Doc]:
    """Of every seven documents, in order of name, one is for test, one for dev and five train."""
    vocab, parts = spacy.blank("en").vocab, ["test", "dev", *["train"] * 5]
    files = [f for i, f in enumerate(gum_files()) if parts[i % 7] == name]
    return [doc for file in files for doc in read_docs(file, vocab, ReadOptions(task="tag"))]


def new_tagger(**config: Any) -> Tagger:
    return Tagger(spacy.blank("en"), "tagger", {"threads": 1, **config})


def accuracy(tags: Iterable[str], name: str) -> float:
    gold = (token.tag_ for doc in split(name) for token in doc)
    return 100 * float(np.mean([ours == theirs for ours, theirs in zip(tags, gold, strict=True)]))


def score(model: Model, name: str) -> float:
    tagger = new_tagger()
    tagger.use_model(model)
    found = np.concatenate(tagger.predict(split(name)))
    return accuracy(np.array(tagger.labels)[found], name)


def along(key: str, values: Sequence[float], **config: Any) -> Iterator[tuple[float, Model]]:
    """A model for each value of a setting. Each starts from the weights of the one before."""
    fitting = new_tagger(**config, **{key: values[0]}).learner().fitting(split("train"))
    for value in values:
        fitting.settings = fitting.settings.updated(**{key: value})
        *_, last = fitting.trainer.run(fitting.settings, fitting.trainer.weights)
        print(f"{config} {key} {value}: {last.iteration} iterations", file=sys.stderr)
        yield value, fitting.model()


def best_on_dev(key: str, values: Sequence[float], **config: Any) -> tuple[Model, str]:
    """The best model, and a table cell of what was tried."""
    tried = [(score(model, "dev"), value, model) for value, model in along(key, values, **config)]
    best = max(tried, key=lambda each: each[0])[2]
    cells = (f"{'**' * (m is best)}{v:g}{'**' * (m is best)} ({dev:.2f})" for dev, v, m in tried)
    return best, ", ".join(cells)


def compare_losses() -> None:
    rows = []
    for loss, sigmas in SIGMAS.items():
        model, tried = best_on_dev("sigma", sigmas, loss=loss, tag_dictionary=0)
        rows.append([f"`{loss}`", tried, f"{score(model, 'test'):.2f}"])
        print(rows[-1], file=sys.stderr)
    fill(PAGE, "losses", ["`--loss`", "Sigma (dev accuracy)", "Test accuracy"], rows)


def compare_penalties() -> None:
    rows = []
    for name, (key, values) in PENALTIES.items():
        model, tried = best_on_dev(key, values, **GAO, tag_dictionary=0)
        size = f"{model.weight_count:,}", f"{len(model_to_bytes(model)) / 1e6:.2f}"
        rows.append([f"{name}, `--{key}`", tried, f"{score(model, 'test'):.2f}", *size])
        print(rows[-1], file=sys.stderr)
    header = ["Penalty", "Value (dev accuracy)", "Test accuracy", "Weights not 0", "File, MB"]
    fill(PAGE, "penalties", header, rows)


def compare_dictionaries(fitting: Fitting) -> None:
    model, rows = fitting.trainer.model(), []
    for threshold in DICTIONARY_THRESHOLDS:
        settings = fitting.settings.updated(tag_dictionary=threshold)
        finished = fitting.task.finish(model, settings, fitting.train)
        rows.append([threshold, f"{score(finished, 'dev'):.2f}"])
    fill(PAGE, "dictionary", ["`--tag-dictionary`", "Dev accuracy"], rows)


def crfsuite_tags(model: Model) -> tuple[list[str], float]:
    """Its tags for the test set, and its training time. It is given the model's own predicates."""

    def features(name: str) -> Iterator[list[list[str]]]:
        batch = DocReader(model.structure.attributes)(split(name))
        keys = model.structure.token_keys(batch, 0, len(batch)).T.astype(str)
        return (sentence.tolist() for sentence in np.split(keys, batch.doc_starts[1:-1]))

    trainer, tagger = pycrfsuite.Trainer(verbose=False), pycrfsuite.Tagger()
    for sentence, doc in zip(features("train"), split("train"), strict=True):
        trainer.append(sentence, [token.tag_ for token in doc])
    penalty = 1 / (2 * model.meta["settings"]["sigma"] ** 2)
    trainer.set_params({"c2": penalty, "feature.possible_transitions": True})
    with tempfile.TemporaryDirectory() as folder:
        seconds = cpu_seconds(lambda: trainer.train(f"{folder}/model"))
        with tagger.open(f"{folder}/model"):
            return [tag for sentence in features("test") for tag in tagger.tag(sentence)], seconds


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def tokens_a_second(nlp: Language) -> tuple[float, float]:
    """On the test sentences: the first time that it meets them, and the second."""

    def rate(name: str) -> float:
        docs = [Doc(nlp.vocab, [token.text for token in doc]) for doc in split(name)]
        return sum(map(len, docs)) / cpu_seconds(lambda: list(nlp.pipe(docs, batch_size=256)))

    rate("dev")  # loads kernels and weights
    return rate("test"), rate("test")


def compare_speed(model: Model) -> None:
    ours = spacy.blank("en")
    ours.add_pipe("crf_tagger").use_model(model)  # type: ignore[attr-defined]
    theirs = load_reference()
    theirs.select_pipes(enable=["tok2vec", "tagger"])
    rates = np.array([tokens_a_second(ours), tokens_a_second(theirs)])
    rows = [
        ["`crf_tagger`", *(f"{round(rate, -3):,.0f}" for rate in rates[0])],
        ["`en_core_web_sm`, tok2vec and tagger", *(f"{round(rate, -2):,.0f}" for rate in rates[1])],
        ["Ratio", *(f"{ratio:.0f}" for ratio in rates[0] / rates[1])],
    ]
    fill(PAGE, "speed", ["Tokens a second", "New text", "The same text again"], rows)


def measure_default() -> None:
    rows = [
        [n, f"{len(split(n)):,}", f"{sum(map(len, split(n))):,}"] for n in ("train", "dev", "test")
    ]
    fill(PAGE, "split", ["Part", "Sentences", "Tokens"], rows)
    fitting = new_tagger().learner().fitting(split("train"))
    next(fitting.trainer.run())  # loads the kernels
    seconds, model = cpu_seconds(fitting.trainer.train), fitting.model()
    compare_dictionaries(fitting)
    compare_speed(model)
    tags, their_seconds = crfsuite_tags(model)
    rows = [
        ["`crf_tagger`", f"{score(model, 'test'):.2f}", f"{seconds:.0f}"],
        ["python-crfsuite", f"{accuracy(tags, 'test'):.2f}", f"{their_seconds:.0f}"],
    ]
    fill(PAGE, "crfsuite", ["Tagger", "Test accuracy", "Optimizer's CPU seconds"], rows)


if __name__ == "__main__":
    parts = {"default": measure_default, "losses": compare_losses, "penalties": compare_penalties}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"error: there is no part {min(unknown)!r}. Name {', '.join(parts)}.")
    for part in sys.argv[1:] or parts:
        parts[part]()
