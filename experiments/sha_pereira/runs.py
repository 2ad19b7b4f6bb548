"""Train each model of Sha and Pereira (2003), and keep its learning curve and predictions.

Whatever is chosen is chosen on the held-out end of the training file. Test F is followed for
Figure 3 alone: every run's result is that of its last iteration.
"""

import time
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import spacy
import srsly
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.development import Development
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.chain.training.tuner import Run, Tuner, best_of, prior_path
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.commands.tuning import hold_out, problems_by_optimizer, tuning_problem
from spacy_crfchunk.corpus import Chunk, ReadOptions, chunks_to_tags, read_docs
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.recipe import Recipe

PAPER = {
    "types": "NP",
    "features": "paper",
    "order": 2,
    "scheme": "bio",
    "support": "supported",
    "sigma": 1.0,
    "tolerance": 1e-3,
}
L1_SHARE = 0.1  # of the L2 model's weights, at most

_GIS_ITERATIONS = 3700
_SWITCH_ITERATIONS = 60  # held-out F is level well before this
_SWITCHES = (5, 10, 20, 40)
_L1_GRID = (0.5, 0.2, 0.1, 0.05, 0.02, 0.01)


class Point(NamedTuple):
    iteration: int
    evaluations: int
    seconds: float  # of CPU time, over all threads, after indexing
    objective: float
    f: float


class Result(NamedTuple):
    curve: list[Point]
    weight_count: int
    choice: str  # what held-out data decided, if anything
    predictions: Path  # for conlleval and `crfchunk compare`

    @property
    def last(self) -> Point:
        return self.curve[-1]


class Runner:
    """Each run is saved in `folder` as it ends, so that an interrupted series can be resumed."""

    def __init__(self, train: Path, test: Path, folder: Path, threads: int) -> None:
        self._nlp, self._folder = spacy.blank("en"), folder
        self._paths, self._shared = (train, test), PAPER | {"threads": threads}

    def results(self, *, resume: bool) -> dict[str, Result]:
        plans: dict[str, Callable[[], dict[str, Any]]] = {
            "lbfgs": dict,
            "pcg": lambda: {"optimizer": "pcg"},
            "cg": lambda: {"optimizer": "cg"},
            "mixed-cg": self._plan_mixed_cg,
            "perceptron": self._plan_perceptron,
            "l1": self._plan_l1,
            "memm": lambda: {"model": "memm"},
            "complete": lambda: {"support": "complete"},
            "gis": lambda: {"optimizer": "gis", "max_iter": _GIS_ITERATIONS, "tolerance": 0},
        }
        records = {name: self._folder / f"{name}.json" for name in plans}
        self._folder.mkdir(parents=True, exist_ok=True)
        for record in () if resume else records.values():
            record.unlink(missing_ok=True)
        for name, record in records.items():
            if not record.exists():
                say(f"Training {name}.")
                self._run(plans[name](), record)
        return {name: _load(record) for name, record in records.items()}

    def _plan_mixed_cg(self) -> dict[str, Any]:
        short = self._settings(optimizer="mixed-cg", max_iter=_SWITCH_ITERATIONS)
        best = self._tuner().tune([short], _SWITCHES).settings
        return {"optimizer": "mixed-cg", "switch_at": best.switch_at}

    def _plan_perceptron(self) -> dict[str, Any]:
        best = self._tuner().best_iteration(self._settings(optimizer="perceptron"))
        return {"optimizer": "perceptron", "max_iter": best.iteration}

    def _plan_l1(self) -> dict[str, Any]:
        """The most accurate of those that are sparse enough, or failing any, the sparsest."""
        (dense,) = self._tuner().optima([self._settings()])
        runs = self._tuner().optima(
            prior_path(self._settings(optimizer="owlqn", sigma=None), _L1_GRID)
        )
        most = L1_SHARE * (dense.weight_count or 0)
        sparse = [run for run in runs if (run.weight_count or 0) <= most]
        return {"l1": best_of(sparse or runs[:1]).settings.l1, "sigma": None}

    def _settings(self, **changes: Any) -> Settings:
        return Settings.resolve(self._shared | changes)

    @cached_property
    def _docs(self) -> list[list[Doc]]:
        return [read_docs(p, self._nlp.vocab, ReadOptions(types=("NP",))) for p in self._paths]

    def _tuner(self) -> Tuner:
        recipe = Recipe(given=self._shared)
        return Tuner(problems_by_optimizer(self._nlp, recipe, *hold_out(self._docs[0])), _say_run)

    def _run(self, changes: dict[str, Any], record: Path) -> None:
        trainer, test = tuning_problem(self._nlp, Recipe(given=self._shared | changes), *self._docs)
        next(trainer.run())  # so that compiling the kernels is not timed
        curve = list(_follow(trainer, Development(trainer.problem, test)))
        model = trainer.model()
        record.with_suffix(".conll").write_text("".join(self._conlleval(model, test)), "utf-8")
        chosen = {k: v for k, v in changes.items() if k in ("switch_at", "l1", "max_iter")}
        flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in chosen.items())
        srsly.write_json(record, {"curve": curve, "weights": model.weight_count, "choice": flags})
        say(f"  F {100 * curve[-1].f:.2f}, objective {curve[-1].objective:,.1f}")

    def _conlleval(self, model: Model, test: Dataset) -> Iterator[str]:
        def tags(chunks: Any) -> Iterator[str]:
            found = (Chunk(start, end, "NP") for start, end, _ in chunks.tolist())
            return iter(chunks_to_tags(found, len(test.batch)))

        gold, predicted = tags(test.chunks), tags(model.tags.decode(model.predict(test.batch)))
        for doc in self._docs[1]:
            yield from (f"{t.text} {t.tag_} {next(gold)} {next(predicted)}\n" for t in doc)
            yield "\n"


def _follow(trainer: Trainer, test: Development) -> Iterator[Point]:
    """Some fifty points for each doubling of the iterations, and the last."""
    seconds, resumed, due, unscored = 0.0, time.process_time(), 1.0, None
    for iteration, evaluations, _, objective, _ in trainer.run():
        seconds += time.process_time() - resumed
        unscored = iteration, evaluations, seconds, objective
        if iteration >= due:
            yield Point(*unscored, test.f_score(trainer.weights))
            due, unscored = 1.014 * iteration, None
        resumed = time.process_time()
    if unscored:
        yield Point(*unscored, test.f_score(trainer.weights))


def _load(record: Path) -> Result:
    saved = srsly.read_json(record)
    curve = [Point(*point) for point in saved["curve"]]
    return Result(curve, saved["weights"], saved["choice"], record.with_suffix(".conll"))


def _say_run(run: Run) -> None:
    settings, count = run.settings, f", {run.weight_count:,} weights" if run.weight_count else ""
    varied = {"owlqn": f" l1 {settings.l1}", "mixed-cg": f" switch at {settings.switch_at}"}
    name = settings.optimizer + varied.get(settings.optimizer, "")
    say(f"  held out, {name}: F {100 * run.dev_f:.2f}, iteration {run.iteration}{count}")
