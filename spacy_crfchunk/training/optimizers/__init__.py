"""Optimizers, a module each. One sees an objective of `base`'s protocols, never a lattice."""

from typing import NamedTuple

from spacy_crfchunk.training.optimizers import (
    boosting,
    conjugate_gradient,
    gis,
    lbfgs,
    owlqn,
    perceptron,
)
from spacy_crfchunk.training.optimizers.base import Optimizer


class Method(NamedTuple):
    minimize: Optimizer
    max_iter: int  # by default
    window: int  # iterations over which progress is judged, on the objective or on dev F
    vectors: int  # how many vectors of weights it holds
    converges: bool = True  # does a level objective mean that it is done?
    ties_twins: bool = False  # may predicates that always occur together share their weights?
    models: tuple[str, ...] = ("crf", "memm", "semicrf")
    losses: tuple[str, ...] | None = None  # None: any
    partial_labels: bool = True  # can it train on unknown tags, and from another model?


OPTIMIZERS: dict[str, Method] = {
    "lbfgs": Method(lbfgs.minimize, 300, 5, 16, ties_twins=True),
    "owlqn": Method(owlqn.minimize, 500, 10, 18),
    "cg": Method(conjugate_gradient.plain, 2000, 25, 7),
    "pcg": Method(conjugate_gradient.preconditioned, 1000, 15, 10),
    "mixed-cg": Method(conjugate_gradient.mixed, 2000, 25, 10),
    "gis": Method(
        gis.minimize, 4000, 200, 8, models=("crf", "memm"), losses=("log",), partial_labels=False
    ),
    "boosting": Method(
        boosting.minimize,
        200,
        5,
        4,
        converges=False,
        models=("crf",),
        losses=("exp",),
        partial_labels=False,
    ),
    "perceptron": Method(
        perceptron.minimize, 20, 3, 3, converges=False, models=("crf", "semicrf"), losses=("log",)
    ),
}
