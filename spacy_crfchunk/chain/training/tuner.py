"""Choose the prior and the number of iterations on held-out data (Sha and Pereira 2003, 4.3).

Priors are judged at their optima, which do not depend on where training starts, so each one
starts from the optimum of the last. The best iteration does depend on it. That is found by a run
from zero, as the final training will be.

Boosting is stopped far short of the optimum, which says little about it. So each of its priors
gets a run from zero.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.development import Development
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.settings import OPTIMIZERS, Settings

# Given an optimizer's name: a trainer for it, and the held-out data. The trainer itself has no
# development set, which would make it stop short of the optimum.
TrainerFactory = Callable[[str], tuple[Trainer, Dataset]]

GRIDS: dict[str, Sequence[float]] = {
    "sigma": (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0),
    "l1": (2.0, 1.0, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01),
    "switch_at": (5, 10, 20, 40, 80),
}

# Stopped early, a warm start would still be much like the last prior's optimum.
_LOOSEST_TOLERANCE = 1e-3


class Run(NamedTuple):
    """One setting's result, at the optimum after a warm start, or else at its best iteration."""

    settings: Settings
    warm: bool
    iteration: int
    dev_f: float
    weight_count: int | None = None  # at an optimum


def prior_of(settings: Settings) -> str | None:
    """The name of the setting that holds the prior's strength, or None for the perceptron."""
    if "sigma" in settings.idle():
        return None
    return "l1" if settings.optimizer == "owlqn" else "sigma"


def prior_path(settings: Settings, values: Sequence[float]) -> list[Settings]:
    """The settings with each of these priors, the strongest first."""
    prior = prior_of(settings)
    if prior is None:
        raise SettingsError(f"--optimizer {settings.optimizer} has no prior. Leave --grid out.")
    return [settings.updated(**{prior: v}) for v in sorted(set(values), reverse=prior == "l1")]


def best_of(runs: Sequence[Run]) -> Run:
    """The run with the best F. Of equals it is the first, which has the stronger prior."""
    return max(runs, key=lambda run: run.dev_f)


class Tuner:
    """Scores settings on the data that `factory` gives, and tells `report` of each run."""

    def __init__(
        self, factory: TrainerFactory, report: Callable[[Run], None] = lambda run: None
    ) -> None:
        self._factory, self._report = factory, report
        self._trainers: dict[str, tuple[Trainer, Development]] = {}

    def optima(self, path: Sequence[Settings]) -> list[Run]:
        """Score each of the settings at its optimum, which the quickest optimizer finds."""
        start, runs = None, []
        for settings in path:
            quickest = settings.updated(
                optimizer="owlqn" if settings.l1 else "lbfgs",
                tolerance=min(settings.tolerance, _LOOSEST_TOLERANCE),
            )
            trainer, development = self._trainer_for(quickest)
            iterations = sum(1 for _ in trainer.run(quickest, start))
            start = trainer.weights
            dev_f = development.f_score(start)
            runs.append(Run(settings, True, iterations, dev_f, trainer.model().weight_count))
            self._report(runs[-1])
        return runs

    def best_iteration(self, settings: Settings, patience: int = 0) -> Run:
        """Train from zero and find the iteration with the best F, the later of equals.

        With `patience`, the run ends when so many iterations in a row have been worse.
        """
        trainer, development = self._trainer_for(settings)
        best = Run(settings, False, 1, 0.0)
        for progress in trainer.run(settings):
            if (dev_f := development.f_score(trainer.weights)) >= best.dev_f:
                best = Run(settings, False, progress.iteration, dev_f)
            if 0 < patience <= progress.iteration - best.iteration:
                break
        self._report(best)
        return best

    def tune(self, path: Sequence[Settings], switches: Sequence[float] = ()) -> Run:
        """Find the best prior on the `path`, then the best iteration and best of any `switches`."""
        if len(path) > 1 and not OPTIMIZERS[path[0].optimizer].converges:
            return best_of([self.best_iteration(each, each.patience) for each in path])
        settings = best_of(self.optima(path)).settings if len(path) > 1 else path[0]
        candidates = [settings.updated(switch_at=switch) for switch in switches] or [settings]
        return best_of([self.best_iteration(candidate) for candidate in candidates])

    def _trainer_for(self, settings: Settings) -> tuple[Trainer, Development]:
        """The data is indexed for one optimizer. Only the latest index is held."""
        if settings.optimizer not in self._trainers:
            self._trainers.clear()
            trainer, dev = self._factory(settings.optimizer)
            self._trainers[settings.optimizer] = trainer, Development(trainer.problem, dev)
        return self._trainers[settings.optimizer]
