"""F on a development set, for weights that are still an optimizer's vector."""

import numpy as np

from spacy_crfchunk.features.batch import blocks
from spacy_crfchunk.lattice.masks import close_ends
from spacy_crfchunk.lattice.viterbi import best_paths
from spacy_crfchunk.runtime.arrays import Floats, Ints
from spacy_crfchunk.training.dataset import Dataset
from spacy_crfchunk.training.problem import Problem

_BLOCK_TOKENS = 4096


class Development:
    def __init__(self, problem: Problem, dataset: Dataset) -> None:
        self._problem = problem
        self._dataset = dataset.with_types(problem.structure.tags.types)
        self._inputs = problem.parameters.encode(dataset.batch)
        self._blocks = list(blocks(dataset.batch.bounds, _BLOCK_TOKENS))

    def f_score(self, weights: Floats) -> float:
        problem, structure = self._problem, self._problem.structure
        transitions = problem.parameters.load(weights, problem.workers)
        tags, shares = np.empty(len(self._dataset.batch), np.int32), problem.workers.count

        def decode(share: int) -> None:
            for tokens, bounds in self._blocks[share::shares]:
                scores = problem.parameters.scores(self._inputs[tokens])
                close_ends(problem.topology, scores, bounds)
                structure.normalize(transitions, scores, bounds)
                tags[tokens] = problem.topology.state_tag[best_paths(transitions, scores, bounds)]

        problem.workers.run(decode, shares)
        return f_score(self._dataset, structure.tags.decode(tags))


def f_score(dataset: Dataset, predicted: Ints) -> float:
    """Predictions on tokens whose labels are unknown count neither way."""
    predicted = predicted[~dataset.touches_uncertain(predicted)]
    gold_at = np.full((len(dataset.batch), 3), -1)
    gold_at[dataset.chunks[:, 0]] = dataset.chunks
    right = int((gold_at[predicted[:, 0]] == predicted).all(axis=1).sum())
    return 2 * right / max(len(predicted) + len(dataset.chunks), 1)
