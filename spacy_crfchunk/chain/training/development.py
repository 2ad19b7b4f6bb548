"""F on a development set, for weights that are still an optimizer's vector."""

import numpy as np

from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.errors import warn
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.predicates.batch import blocks

_BLOCK_TOKENS = 4096


class Development:
    """A held-out `dataset`, encoded once, so that no model need be exported to score it."""

    def __init__(self, problem: Problem, dataset: Dataset) -> None:
        self._problem = problem
        self._dataset = dataset.with_types(problem.structure.tags.types)
        if dataset.types and set(dataset.types).isdisjoint(problem.structure.tags.types):
            warn(
                f"The development data has {', '.join(dataset.types[:4])}, and none of the types "
                "in the training data, so its F is 0. Give data with the same annotation."
            )
        self._inputs = problem.parameters.encode(dataset.batch)
        self._blocks = list(blocks(dataset.batch.bounds, _BLOCK_TOKENS))

    def f_score(self, weights: Floats) -> float:
        """F, from 0 to 1, of the chunks that the `weights` of the problem find."""
        problem, structure = self._problem, self._problem.structure
        transitions = problem.parameters.load(weights, problem.workers)
        tags, shares = np.empty(len(self._dataset.batch), np.int32), problem.workers.count

        def decode(share: int) -> None:
            for tokens, bounds in self._blocks[share::shares]:
                scores = problem.parameters.scores(self._inputs[tokens])
                tags[tokens] = structure.best_tags(transitions, scores, bounds)

        problem.workers.run(decode, shares)
        return self._dataset.f_score(structure.tags.decode(tags))
