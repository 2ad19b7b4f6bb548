"""Transition weights, laid out as the kernels read them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.tiles import Matrix
from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.kernels.arrays import Floats, Ints


class Edges(NamedTuple):
    """Weighted edges as Viterbi reads them: by tile going forward, and singly going back."""

    vector_starts: Ints  # [vectors + 1], into the tiles
    tile_source: Ints  # [tiles]
    log_tiles: Floats  # [tiles, LANES], -inf where there is no edge
    incoming: Ints  # [states + 1], into the edges
    source: Ints  # [edges]
    weights: Floats  # [edges]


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
    def edges(self) -> Edges:
        """All that the search for a best path needs."""
        topology, weights = self.topology, self.edge_weights
        tiles = topology.tiles.vector_starts, topology.tiles.source
        log_tiles = topology.tiling.fill(weights, -np.inf)
        return Edges(*tiles, log_tiles, topology.incoming, topology.edge_source, weights)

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

    @cached_property
    def matrices(self) -> tuple[Matrix, ...]:
        """The potentials of the edges and of the reversed edges, for forward-backward."""
        return tuple(each.matrix(self.edge_potentials) for each in self.topology.fastest_tilings)
