"""The training problem that a recipe would pose, set up for trying settings on held-out Docs."""

from collections.abc import Callable, Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.building import FACTORIES, Recipe, features_for, match_tags
from spacy_crfchunk.commands.loading import first_component
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.crf.training.trainer import Trainer
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.pipeline.segmenter import segmenter_fitting

_HELD_OUT_SHARE = 0.1


def hold_out(docs: Sequence[Doc]) -> tuple[Sequence[Doc], Sequence[Doc]]:
    """The start of a corpus, and its end: a random share would leak each document's words."""
    if len(docs) < 2:
        raise CorpusError("The corpus is one text, so none can be held out. Give --dev CORPUS.")
    held = max(round(_HELD_OUT_SHARE * len(docs)), 1)
    return docs[:-held], docs[-held:]


def problems_by_optimizer(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> Callable[[str], tuple[Trainer, Dataset]]:
    """Return what a `Tuner` needs: a function from an optimizer's name to its `tuning_problem`."""
    return lambda name: tuning_problem(nlp, recipe.changed(optimizer=name), docs, dev)


def tuning_problem(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> tuple[Trainer, Dataset]:
    """Return a trainer for `docs`, and `dev` as it reads them. The pipeline is not changed."""
    if recipe.settings.task == "segment":
        fitting = segmenter_fitting(nlp, recipe.given, docs)
    else:
        if recipe.settings.task == "chunk":
            match_tags(nlp, [*docs, *dev])
        factory = FACTORIES[recipe.settings.task]
        existing = first_component(nlp, factory)
        config = recipe.config(existing) | features_for(nlp, recipe, docs)
        component: Any = nlp.create_pipe(factory, existing and existing.name, config=config)
        fitting = component.learner().fitting(docs, bases=existing.predictors() if existing else ())
    held_out = fitting.held_out(dev)
    if not len(held_out.chunks):
        raise CorpusError(
            "The held-out texts have no gold answer to score. Give --dev CORPUS with some."
        )
    return fitting.trainer, held_out
