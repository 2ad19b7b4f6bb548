"""Rebuild the four models: `python -m recipes.conll.build [STEP ...]`."""

import argparse
import gc
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from recipes.conll.fitting import fit
from recipes.conll.labelled import training_parts
from recipes.conll.lexicon import lexicon_text
from recipes.conll.teacher import train_teacher
from recipes.conll.training_text import (
    TEACHER,
    labelled_docs,
    parsed_raw_text,
    taught_docs,
)
from recipes.english.treebanks import WORKSPACE
from spacy_crfchunk.chain.model.compaction import scaled, summed
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import load_model, save_model
from spacy_crfchunk.features.english import LEXICON
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.pretrained import KINDS, bundled_path
from spacy_crfchunk.tasks.predictor import INPUT_TAGS, JOINS_POSSESSIVES

_SETTINGS: dict[str, Any] = {"l1": 0.2, "sigma": 0.7, "min_count": 3, "max_iter": 40}
_LABELLED_REPEATS = 2
# The teacher's labels are more regular than people's, which makes its pupils too sure. Scaling
# every weight mends the probabilities and changes no chunk. Chosen on the held-out text.
_SCALE = 0.8


class Recipe(NamedTuple):
    kind: str
    all_types: bool = False
    hold_out: bool = False  # a twin, for measuring on text that the bundled model has seen

    @property
    def name(self) -> str:
        return f"{'twin-' * self.hold_out}{self.kind}-{'all' if self.all_types else 'np'}"

    @property
    def most_weights(self) -> int:
        """A mean of two models loses most by being cut, so the usual one gets the spare room."""
        return 290_000 if self.kind == "tagged" and not self.all_types else 200_000

    @property
    def path(self) -> Path:
        if self.hold_out:
            return WORKSPACE / f"{self.name}.crf"
        return bundled_path("en", self.kind, all_types=self.all_types)


RECIPES = {
    recipe.name: recipe
    for kind in reversed(KINDS)
    for recipe in (Recipe(kind), Recipe(kind, all_types=True), Recipe(kind, hold_out=True))
}


def train(recipe: Recipe) -> Model:
    # A token costs several times as much with all the types, so those read less taught text.
    docs = taught_docs(recipe.kind)[:: 2 if recipe.all_types else 1]
    docs += labelled_docs(recipe.kind, hold_out=recipe.hold_out) * _LABELLED_REPEATS
    model = fit(recipe.kind, docs, types=None if recipe.all_types else "NP", **_SETTINGS)
    model.meta[JOINS_POSSESSIVES] = True
    if recipe.kind == "tagged":
        ids = np.unique(np.concatenate([doc.to_array("TAG") for doc in docs]))  # type: ignore[arg-type]
        model.meta[INPUT_TAGS] = sorted(docs[0].vocab.strings[tag] for tag in ids.tolist())
    return model


def build(recipe: Recipe) -> Model:
    """The teacher read the same tagger's tags, so a tagged model learns to trust them too well.

    Averaged with the tagless one, which must be built first, it overrules more of their slips.
    """
    model = scaled(train(recipe), _SCALE)
    if recipe.kind == "tagged":
        tagless = load_model(recipe._replace(kind="tagless").path)
        model = summed(scaled(model, 0.5), scaled(tagless, 0.5))
    values = model.weights.values.copy()
    values[np.argsort(-np.abs(values), kind="stable")[recipe.most_weights :]] = 0
    return replace(model, weights=_with_values(model.weights, values).compacted())


def _with_values(old: WeightMatrix, values: Floats) -> WeightMatrix:
    return WeightMatrix(old.keys, old.sizes, old.columns, values, old.layout.label_columns)


def run(step: str) -> None:
    if step == "lexicon":
        Path(str(LEXICON)).write_text(lexicon_text(parsed_raw_text()), "utf-8")
    elif step == "teacher":
        # One teacher serves the bundled models and their twins, so it too sees no held-out text.
        save_model(train_teacher(list(training_parts(hold_out=True).values())), TEACHER)
    else:
        save_model(build(RECIPES[step]), RECIPES[step].path)


def main() -> None:
    steps = ["teacher", *RECIPES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "steps",
        nargs="*",
        metavar="STEP",
        help=f"Default: {', '.join(steps)}. The step lexicon runs only when named, because a new "
        "lexicon spoils every model that was trained with the old one.",
    )
    chosen = parser.parse_args().steps or steps
    if unknown := set(chosen) - {"lexicon", *steps}:
        parser.error(f"there is no step {min(unknown)}; choose from lexicon, {', '.join(steps)}")
    gc.disable()  # millions of objects live to the end, and each collection would visit them all
    warnings.filterwarnings("ignore", ".*cross a sentence boundary")  # one that the parser made up
    for step in chosen:
        print(f"Building {step}", flush=True)
        run(step)


if __name__ == "__main__":
    main()
