"""`crfchunk tune`: which settings to try, and the training problem on which they are scored."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.chain.training.tuner import (
    GRIDS,
    Run,
    TrainerFactory,
    Tuner,
    prior_of,
    prior_path,
)
from spacy_crfchunk.corpus.docs import joined_docs
from spacy_crfchunk.errors import CorpusError, SettingsError, logger, warn
from spacy_crfchunk.pipeline.segmenter import segmenter_fitting
from spacy_crfchunk.settings import Settings, load_code
from spacy_crfchunk.tasks.components import first_component
from spacy_crfchunk.tasks.recipe import Recipe

_HELD_OUT_SHARE = 0.1


class Grid(NamedTuple):
    """What is to be tried: the settings with each prior, and any values of `switch_at`."""

    path: list[Settings]
    switches: Sequence[float]


def make_grid(settings: Settings, fixed: Collection[str], values: str | None) -> Grid:
    """Return what to try.

    Args:
        settings: The settings to start from.
        fixed: The names of those that a flag gave, which are not tuned.
        values: The prior's values, as in "0.5,1,2". None stands for the default grid.
    """
    if "optimizer" not in settings.spec.settings:
        raise SettingsError(
            f"--task {settings.task} has no prior to tune. Use `crfchunk train` with --dev."
        )
    prior = prior_of(settings)
    has_switch = settings.optimizer == "mixed-cg" and "switch_at" not in fixed
    switches = GRIDS["switch_at"] if has_switch else ()
    if values is None:
        if prior is None or prior in fixed:
            return Grid([settings], switches)
        return Grid(prior_path(settings, GRIDS[prior]), switches)
    if prior in fixed:
        raise SettingsError(f"--{prior} fixes what --grid would vary. Leave one of them out.")
    try:
        numbers = [float(value) for value in values.split(",")]
    except ValueError:
        raise SettingsError(f"--grid cannot be {values!r}. Give numbers, as in 0.5,1,2.") from None
    return Grid(prior_path(settings, numbers), switches)


def search(
    nlp: Language,
    recipe: Recipe,
    grid: Grid,
    docs: Sequence[Doc],
    dev: Sequence[Doc],
    report: Callable[[Run], None],
) -> tuple[list[Run], Run]:
    """Try a grid, and tell `report` of each run. Return all the runs, and the best.

    Runs are scored on `dev`, or if that is empty on the end of `docs`, which is then held out.
    """
    trained, held_out = (docs, dev) if dev else hold_out(docs)
    logger.info(f"Tuning on {len(trained):,} texts, with {len(held_out):,} held out.")
    runs: list[Run] = []

    def keep(run: Run) -> None:
        runs.append(run)
        report(run)

    try:
        best = Tuner(problems_by_optimizer(nlp, recipe, trained, held_out), keep).tune(*grid)
    except KeyboardInterrupt:
        logger.info("Interrupted before any settings were chosen. Nothing was saved.")
        raise
    scores = [run.dev_f for run in runs[: len(grid.path)]]  # the first runs are one for each prior
    if len(scores) > 2 and max(scores[0], scores[-1]) > max(scores[1:-1]):
        warn("The best prior is at an end of the grid. Try values beyond it with --grid.")
    return runs, best


def choices_of(run: Run) -> dict[str, float]:
    """Return the settings that a run decides. A warm start says nothing of how long to train."""
    names = [prior_of(run.settings)]
    if run.settings.optimizer == "mixed-cg" and not run.warm:
        names.append("switch_at")
    choices = {name: getattr(run.settings, name) for name in names if name}
    return choices if run.warm else choices | {"max_iter": run.iteration}


def hold_out(docs: Sequence[Doc]) -> tuple[Sequence[Doc], Sequence[Doc]]:
    """Split a corpus into its start, to train on, and its last tenth, to score on.

    A random tenth would share each document's words with the rest, and so flatter the model.
    """
    if len(docs) < 2:
        raise CorpusError("The corpus is one text, so none can be held out. Give --dev CORPUS.")
    held = max(round(_HELD_OUT_SHARE * len(docs)), 1)
    return docs[:-held], docs[-held:]


def problems_by_optimizer(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> TrainerFactory:
    """Return what a `Tuner` needs: a function from an optimizer's name to its `tuning_problem`."""
    return lambda name: tuning_problem(nlp, recipe.changed(optimizer=name), docs, dev)


def tuning_problem(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> tuple[Trainer, Dataset]:
    """Return a trainer for `docs`, and `dev` as it reads them. The pipeline is not changed."""
    spec = recipe.settings.spec
    if spec.factory is None:
        fitting = segmenter_fitting(nlp, recipe.given, docs)
    else:
        docs, dev = joined_docs(docs, spec.passage), joined_docs(dev, spec.passage)
        if spec.prepare:
            recipe = load_code(spec.prepare)(nlp, recipe, docs, dev, None)
        factory, existing = spec.factory, first_component(nlp, spec.factory)
        config = recipe.config(existing)
        component: Any = nlp.create_pipe(factory, existing and existing.name, config=config)
        fitting = component.learner().fitting(docs, bases=existing.predictors() if existing else ())
    held_out = fitting.held_out(dev)
    if not len(held_out.chunks):
        raise CorpusError(
            "The held-out texts have no gold answer to score. Give --dev CORPUS with some."
        )
    return fitting.trainer, held_out
