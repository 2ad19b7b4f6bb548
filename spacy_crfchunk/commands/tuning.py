"""The training problem that a recipe would pose, set up for trying settings on held-out Docs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.building import FACTORIES, Recipe, match_tags
from spacy_crfchunk.commands.loading import first_component
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.crf.training.trainer import Trainer
from spacy_crfchunk.crf.training.tuner import Pose
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.pipeline.segmenter import segmenter_model
from spacy_crfchunk.tasks.fitting import Fitting
from spacy_crfchunk.tasks.segment.gold_words import WordFitting

_HELD_OUT_SHARE = 0.1


def hold_out(docs: Sequence[Doc]) -> tuple[Sequence[Doc], Sequence[Doc]]:
    """The start of a corpus, and its end: a random share would leak each document's words."""
    if len(docs) < 2:
        raise CorpusError("The corpus is one text, so none can be held out. Give --dev CORPUS.")
    held = max(round(_HELD_OUT_SHARE * len(docs)), 1)
    return docs[:-held], docs[-held:]


def poser(nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]) -> Pose:
    """What a `Tuner` needs."""

    def pose(optimizer: str) -> tuple[Trainer, Dataset]:
        given = {**recipe.given, "optimizer": optimizer}
        return pose_problem(nlp, replace(recipe, given=given), docs, dev)

    return pose


def pose_problem(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> tuple[Trainer, Dataset]:
    """A trainer for `docs`, and `dev` as it reads them. The pipeline is not changed."""
    pose = _segmenting if recipe.settings.task == "segment" else _labelling
    trainer, held_out = pose(nlp, recipe, docs, dev)
    if not len(held_out.chunks):
        raise CorpusError(
            "The held-out texts have no gold answer to score. Give --dev CORPUS with some."
        )
    return trainer, held_out


def _labelling(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> tuple[Trainer, Dataset]:
    factory = FACTORIES[recipe.settings.task]
    if recipe.settings.task == "chunk":
        match_tags(nlp, [*docs, *dev])
    existing = first_component(nlp, factory)
    config = recipe.config(existing)
    component: Any = nlp.create_pipe(factory, existing and existing.name, config=config)
    fitting = Fitting(component, docs, bases=existing._trained() if existing else ())
    return fitting.trainer, fitting.dataset(fitting.annotated(dev))


def _segmenting(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc]
) -> tuple[Trainer, Dataset]:
    fitting = WordFitting(recipe.given, docs, base=segmenter_model(nlp))
    return fitting.trainer, fitting.dataset(dev)
