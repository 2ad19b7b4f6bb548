"""Transition weights, laid out as the kernels read them."""

from functools import cached_property

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Floats
from spacy_crfchunk.crf.lattice.topology import Topology


class Transitions:
    def __init__(self, topology: Topology, weights: Floats) -> None:
        self.topology = topology
        self.weights = weights  # [transitions]
        self.edge_weights = weights[topology.edge_transition]  # [edges]

    @cached_property
    def log_tiles(self) -> Floats:
        """[tiles, LANES], -inf where there is no edge."""
        return self.topology.tiling.fill(self.edge_weights, -np.inf)

    @cached_property
    def shift(self) -> float:
        return float(self.weights.max())

    @cached_property
    def edge_potentials(self) -> Floats:
        return np.exp(self.edge_weights - np.float32(self.shift))

    @cached_property
    def exp_tiles(self) -> Floats:
        """[tiles, LANES]: exp(weight - shift), 0 where there is no edge."""
        return self.topology.tiling.fill(self.edge_potentials, 0.0)

    @cached_property
    def reverse_exp_tiles(self) -> Floats:
        return self.topology.reverse_tiling.fill(self.edge_potentials, 0.0)
