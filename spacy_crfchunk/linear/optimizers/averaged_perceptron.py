"""The averaged perceptron (Collins 2002).

After n examples the mean of the weights is w - (1 / n) sum of i update_i, with i the number of
examples seen before the update. Keeping that sum touches only the weights that change.
"""

from collections.abc import Iterator

import numpy as np

from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters, Online, Step


def minimize(objective: Online, weights: Floats, given: Hyperparameters) -> Iterator[Step]:
    """An iteration is a pass in a new random order. Its value is the number of mistakes."""
    random, count = np.random.default_rng(given.seed), objective.example_count
    lag, seen, mistakes = np.zeros_like(weights), 0, 1
    while mistakes:
        mistakes = 0
        for example in random.permutation(count).tolist():
            if add_correction := objective.correction(example, weights):
                add_correction(weights, 1.0)
                add_correction(lag, seen / count)  # in passes, which float32 can hold
                mistakes += 1
            seen += 1
        yield Step(weights - lag / np.float32(seen / count), mistakes)
