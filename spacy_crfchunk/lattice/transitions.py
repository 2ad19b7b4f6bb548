"""Transition weights, laid out as the kernels read them."""

from functools import cached_property

import numpy as np

from spacy_crfchunk.lattice.topology import Topology
from spacy_crfchunk.runtime.arrays import LANES, Floats, aligned_zeros


class Transitions:
    def __init__(self, topology: Topology, weights: Floats) -> None:
        self.topology = topology
        self.weights = weights  # [transitions]
        self.edge_weights = weights[topology.edge_transition]  # [edges]

    @cached_property
    def log_tiles(self) -> Floats:
        """[tiles, LANES], -inf where there is no edge."""
        return self._tiled(self.edge_weights, -np.inf)

    @cached_property
    def shift(self) -> float:
        return float(self.weights.max())

    @cached_property
    def exp_tiles(self) -> Floats:
        """[tiles, LANES]: exp(weight - shift), 0 where there is no edge."""
        return self._tiled(np.exp(self.edge_weights - np.float32(self.shift)), 0.0)

    def _tiled(self, values: Floats, absent: float) -> Floats:
        tiles = aligned_zeros(len(self.topology.tiles.source), LANES)
        tiles[:] = absent
        tiles.reshape(-1)[self.topology.edge_cell] = values
        return tiles
