"""Run an optimizer on a dataset, an iteration at a time, and decide when to stop."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.development import Development
from spacy_crfchunk.chain.training.memory import release_freed_memory
from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.chain.training.planning import plan
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.settings import FLOOR_PER_TOKEN, OPTIMIZERS, Settings


class Progress(NamedTuple):
    """The state of a training run after one iteration."""

    iteration: int
    evaluations: int  # passes over the training set so far
    seconds: float  # since the trainer was made, less the time spent on dev F and by the caller
    objective: float
    dev_f: float | None  # from 0 to 1, if there is a development set


# Told of each iteration. It may return True to end the training there, with the best so far.
Observer = Callable[[Progress], bool | None]


class Trainer:
    """Learns weights for `templates` from `train`.

    The data is indexed once, here, and each `run` may then use another prior or loss. With `dev`,
    the iteration with the best F on it is kept. With `base`, training continues that model, and
    the prior pulls towards it.
    """

    def __init__(
        self,
        settings: Settings,
        templates: Sequence[Template],
        train: Dataset,
        dev: Dataset | None = None,
        base: Model | None = None,
    ) -> None:
        started = time.perf_counter()
        self.settings, self._optimizer = settings, settings.optimizer
        release_freed_memory()
        self.problem = plan(settings, templates, train, base)
        self._indexing_seconds = time.perf_counter() - started
        self._development = Development(self.problem, dev) if dev and len(dev.batch) else None
        release_freed_memory()
        self.weights: Floats = np.zeros(self.problem.parameters.size, np.float32)
        self.kept: Progress | None = None  # the iteration of `weights`: the best, or the last

    def run(
        self, settings: Settings | None = None, start: Floats | None = None
    ) -> Iterator[Progress]:
        """Train from a copy of the weights `start`, or from zeros, and yield after each iteration.

        `weights` and `model()` are valid at each yield, so the caller may stop at any.
        """
        resumed = time.perf_counter()
        self.settings = settings = settings or self.settings
        method, objective = OPTIMIZERS[settings.optimizer], self.objective(settings)
        self.weights = np.zeros(objective.size, np.float32) if start is None else start.copy()
        self.kept, seconds, values = None, self._indexing_seconds, []
        tokens = float((self.problem.sequence_weights * np.diff(self.problem.bounds)).sum())
        floor = FLOOR_PER_TOKEN.get(settings.loss, 0.0) * tokens
        given = Hyperparameters(settings.l1, settings.seed, settings.switch_at)
        steps = method.minimize(objective, self.weights, given)
        for iteration, (weights, value) in enumerate(steps, start=1):
            if iteration == 1:  # what starting has left, before a history grows to its full size
                release_freed_memory()
            seconds += time.perf_counter() - resumed
            dev_f = self._development.f_score(weights) if self._development else None
            progress = Progress(iteration, round(objective.evaluations), seconds, value, dev_f)
            # Of equal scores the later is kept, which is nearer the optimum.
            if dev_f is None or self.kept is None or dev_f >= (self.kept.dev_f or 0):
                self.weights, self.kept = weights if dev_f is None else weights.copy(), progress
            yield progress

            values.append(value)
            earlier = values[-1 - method.window] if iteration > method.window else math.inf
            level = method.converges and earlier - value <= settings.tolerance * abs(value - floor)
            stale = 0 < settings.patience <= iteration - self.kept.iteration
            if level or stale or iteration >= settings.max_iter:
                return
            resumed = time.perf_counter()

    def train(self, observer: Observer | None = None) -> "Trainer":
        """Run to the end, or until `observer` returns True. Returns the trainer itself."""
        for progress in self.run():
            if observer and observer(progress):
                break
        return self

    def model(self) -> Model:
        """The model that has `weights`. Its meta holds the settings and how training went."""
        # Times are left out, so that the same data and settings give the same file.
        training = {
            "sequences": self.problem.sequence_count,
            "tokens": int(self.problem.bounds[-1]),
        }
        if self.kept:
            training |= {k: getattr(self.kept, k) for k in ("iteration", "objective", "dev_f")}
        release_freed_memory()
        meta = {"settings": self.settings.as_json(), "training": training}
        return replace(self.problem.parameters.export(self.weights), meta=meta)

    def objective(self, settings: Settings | None = None) -> SequenceObjective:
        """The function that `run` would minimise. Refuses data that the method cannot learn."""
        problem, settings = self.problem, settings or self.settings
        assert settings.optimizer == self._optimizer, "the index is made for one optimizer"
        general = OPTIMIZERS[settings.optimizer].partial_labels
        if not (general and problem.general):
            method = (
                f"--optimizer {self._optimizer}" if problem.general else f"--model {settings.model}"
            )
            remedy = "Use --model crf --optimizer lbfgs."
            if problem.known_sequences < problem.sequence_count:
                raise SettingsError(
                    f"{method} needs every token's label, and some are unknown. {remedy}"
                )
            if (problem.sequence_weights != 1).any():
                raise SettingsError(f"{method} cannot weigh some sentences above others. {remedy}")
        if problem.parameters.base and not general:
            raise SettingsError(
                f"--optimizer {settings.optimizer} cannot continue from a model. Use lbfgs."
            )
        return SequenceObjective(problem, problem.loss(settings), settings.sigma)
