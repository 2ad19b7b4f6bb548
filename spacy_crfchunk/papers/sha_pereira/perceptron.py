"""The voted perceptron for chains (Collins 2002; Sha and Pereira 2003, section 3.3)."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.objective import SequenceObjective
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.linear.optimizers import averaged_perceptron
from spacy_crfchunk.linear.optimizers.protocols import Hyperparameters, Step


def minimize(
    objective: SequenceObjective, weights: Floats, given: Hyperparameters
) -> Iterator[Step]:
    """Learn from each sequence's best path in turn. The objective's loss and prior are unused."""
    return averaged_perceptron.minimize(PathCorrections(objective), weights, given)


class PathCorrections:
    """A problem's sequences, one at a time. It is `Online`."""

    def __init__(self, objective: SequenceObjective) -> None:
        self._objective, self.problem = objective, objective.problem
        self.example_count = objective.example_count

    @cached_property
    def _sequences(self) -> list[Block]:
        return [self.problem.block(i, i + 1) for i in range(self.example_count)]

    def correction(self, example: int, weights: Floats) -> Callable[[Floats, float], None] | None:
        """See `Online`. With unknown tags, gold is the best path that has the known ones."""
        self._objective.evaluations += 1 / self.example_count
        block, problem = self._sequences[example], self.problem
        parameters, topology = problem.parameters, problem.topology
        transitions, scores = parameters.load(weights, problem.workers), problem.scores(block)
        if block.gold:
            gold = block.gold.states
        else:
            gold = best_paths(transitions, block.constrained(scores), block.bounds)
        guess = best_paths(transitions, scores, block.bounds)
        wrong = np.flatnonzero(guess != gold)
        if not len(wrong):
            return None
        first, stop = int(wrong[0]), int(wrong[-1]) + 1
        by_state = np.zeros((stop - first, topology.width), np.float32)
        by_state[wrong - first, gold[wrong]] = 1
        by_state[wrong - first, guess[wrong]] = -1
        by_edge = topology.edge_counts(gold) - topology.edge_counts(guess)
        inputs, parts = block.inputs[first:stop], parameters.separate(by_state)

        def add_to(vector: Floats, scale: float) -> None:
            scale *= float(block.weights[0])
            scaled = [part * np.float32(scale) for part in parts]
            parameters.add(parameters.new_sums(vector), inputs, scaled, by_edge * scale)

        return add_to
