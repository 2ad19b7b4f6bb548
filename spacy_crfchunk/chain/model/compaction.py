"""Change a model's weights: make them fewer and coarser, scale them, or add another model's.

Saving loses nothing, so these are the only steps that change a model's results.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.linear.weights import WeightMatrix

_STEPS_PER_RMS = 32  # rounding then moves a typical weight by under 1%


def compacted(model: Model, most_weights: int | None = None) -> Model:
    """Return the model with short keys and rounded weights, which saves in format 2.

    With `most_weights` it is first pruned.
    """
    model = model if most_weights is None else pruned(model, most_weights)
    return _with_matrices(model, lambda matrix: matrix.rounded(_STEPS_PER_RMS))


def pruned(model: Model, most_weights: int) -> Model:
    """Return the model without its smallest predicate weights, so that `most_weights` remain.

    Transitions are all kept and are not counted. Weights of equal size go or stay together.
    """
    matrices = [model.weights, *([model.segments.indicators] if model.segments else [])]
    sizes = np.abs(np.concatenate([matrix.values for matrix in matrices]))
    if len(sizes) <= most_weights:
        return model
    floor = np.partition(sizes, -most_weights - 1)[-most_weights - 1]
    return _with_matrices(
        model, lambda m: replace(m, values=m.values * (np.abs(m.values) > floor)).compacted()
    )


def scaled(model: Model, factor: float) -> Model:
    """Return the model with all weights multiplied by a positive `factor`.

    A CRF's best chunks stay the same, and a factor below 1 makes it less sure of them. Scale
    before compacting, and before training a re-ranker, which reads the scores.
    """
    times = np.float32(factor)
    model = _with_matrices(model, lambda matrix: replace(matrix, values=matrix.values * times))
    segments = model.segments
    if segments:
        segments = replace(segments, odds_weights=segments.odds_weights * times)
    return replace(model, transition_weights=model.transition_weights * times, segments=segments)


def summed(first: Model, second: Model) -> Model:
    """Return the model whose scores are the sum of two CRFs' over the same tags.

    It is the product of their distributions, and has the first one's meta and tables.
    """
    assert first.tags == second.tags
    templates = list(dict.fromkeys([*first.structure.templates, *second.structure.templates]))
    return replace(
        first,
        structure=replace(first.structure, templates=templates),
        weights=WeightMatrix.total([first.weights, second.weights]),
        transition_weights=first.transition_weights + second.transition_weights,
    )


def _with_matrices(model: Model, change: Callable[[WeightMatrix], WeightMatrix]) -> Model:
    segments = model.segments
    if segments:
        segments = replace(segments, indicators=change(segments.indicators))
    return replace(model, weights=change(model.weights), segments=segments)
