"""Train the four models, and the twins that stand for them on text that they have seen."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from recipes.conll.fitting import fit
from recipes.conll.training_text import labelled_docs, taught_docs
from recipes.workspace import bundled, workspace
from spacy_crfchunk.chain.model.compaction import scaled, summed
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.pretrained import KINDS, bundled_path
from spacy_crfchunk.tasks.predictor import JOINS_POSSESSIVES
from spacy_crfchunk.tasks.trained import INPUT_TAGS

_SETTINGS: dict[str, Any] = {"l1": 0.2, "sigma": 0.7, "min_count": 3, "max_iter": 40}
_LABELLED_REPEATS = 2
# The teacher's labels are more regular than people's, which makes its pupils too sure. Scaling
# every weight mends the probabilities and changes no chunk. Chosen on the held-out text.
_SCALE = 0.8


class Variant(NamedTuple):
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
            return workspace("conll") / f"{self.name}.crf"
        return bundled(bundled_path("en", self.kind, all_types=self.all_types).name)


VARIANTS = {
    variant.name: variant
    for kind in reversed(KINDS)
    for variant in (Variant(kind), Variant(kind, all_types=True), Variant(kind, hold_out=True))
}


def _fitted(variant: Variant) -> Model:
    # A token costs several times as much with all the types, so those read less taught text.
    docs = taught_docs(variant.kind)[:: 2 if variant.all_types else 1]
    docs += labelled_docs(variant.kind, hold_out=variant.hold_out) * _LABELLED_REPEATS
    model = fit(variant.kind, docs, types=None if variant.all_types else "NP", **_SETTINGS)
    model.meta[JOINS_POSSESSIVES] = True
    if variant.kind == "tagged":
        ids = np.unique(np.concatenate([doc.to_array("TAG") for doc in docs]))  # type: ignore[arg-type]
        model.meta[INPUT_TAGS] = sorted(docs[0].vocab.strings[tag] for tag in ids.tolist())
    return model


def train(variant: Variant) -> Model:
    """The teacher read the same tagger's tags, so a tagged model learns to trust them too well.

    Averaged with the tagless one, which must be built first, it overrules more of their slips.
    """
    model = scaled(_fitted(variant), _SCALE)
    if variant.kind == "tagged":
        tagless = load_model(variant._replace(kind="tagless").path)
        model = summed(scaled(model, 0.5), scaled(tagless, 0.5))
    values = model.weights.values.copy()
    values[np.argsort(-np.abs(values), kind="stable")[variant.most_weights :]] = 0
    return replace(model, weights=_with_values(model.weights, values).compacted())


def _with_values(old: WeightMatrix, values: Floats) -> WeightMatrix:
    return WeightMatrix(old.keys, old.sizes, old.columns, values, old.layout.label_columns)
