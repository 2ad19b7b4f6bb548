"""Transition weights, laid out as the kernels read them."""

from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats
from spacy_crfchunk.crf.lattice.topology import Topology


class Transitions:
    """A weight for each of a topology's transitions, and so for each of its edges."""

    def __init__(self, topology: Topology, weights: Floats) -> None:
        self.topology = topology
        self.weights = weights  # [transitions]
        self.edge_weights = weights[topology.edge_transition]  # [edges]
        self._by_levels: dict[int, Transitions] = {}

    def at_levels(self, levels: int) -> "Transitions":
        """The same weights, on a copy of the topology that has so many levels."""
        if levels > 1 and levels not in self._by_levels:
            old = self.topology
            topology = Topology(old.grammar, old.order, old.max_lengths, levels)
            self._by_levels[levels] = Transitions(topology, self.weights)
        return self._by_levels.get(levels, self)

    @cached_property
    def log_tiles(self) -> Floats:
        """[tiles, LANES], -inf where there is no edge."""
        return self.topology.tiling.fill(self.edge_weights, -np.inf)

    @cached_property
    def shift(self) -> float:
        """The largest weight, which potentials are divided by so that none overflows."""
        return float(self.weights.max())

    @cached_property
    def edge_potentials(self) -> Floats:
        """[edges]: exp(weight - shift)."""
        return np.exp(self.edge_weights - np.float32(self.shift))

    @cached_property
    def exp_tiles(self) -> Floats:
        """[tiles, LANES]: exp(weight - shift), 0 where there is no edge."""
        return self.topology.tiling.fill(self.edge_potentials, 0.0)

    @cached_property
    def reverse_exp_tiles(self) -> Floats:
        """As `exp_tiles`, for the reversed edges."""
        return self.topology.reverse_tiling.fill(self.edge_potentials, 0.0)
