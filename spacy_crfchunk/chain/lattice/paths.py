"""Single paths: the one that spells some tags, and its score."""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints
from spacy_crfchunk.kernels.jit import kernel

NO_EDGE = -1


class Paths(NamedTuple):
    """One path through each of some sequences."""

    states: Ints  # [tokens]
    edges: Ints  # [tokens]: the edge into each state; NO_EDGE where a sequence starts


def spell(topology: Topology, tags: Ints, bounds: Ints) -> Paths:
    """The path that reads `tags` [tokens] in each sequence. They must be legal."""
    edge_of = np.full((len(topology.states), topology.tag_count), NO_EDGE, np.int32)
    reads = topology.state_tag[topology.edge_target]
    edge_of[topology.edge_source, reads] = np.arange(len(reads))
    opener_of = np.full(topology.tag_count, -1, np.int32)
    opener_of[topology.state_tag[topology.openers]] = topology.openers
    paths = Paths(np.empty(len(tags), np.int32), np.empty(len(tags), np.int32))
    stuck = _spell(tags, bounds, opener_of, edge_of, topology.edge_target, paths)
    if stuck >= 0:
        raise ValueError(f"the lattice has no path that reads the tag at token {stuck}")
    return paths


def path_scores(transitions: Transitions, scores: Floats, bounds: Ints, paths: Paths) -> Doubles:
    """The unnormalised log score of each sequence's path."""
    totals = np.zeros(len(bounds) - 1)
    _path_scores(scores, bounds, transitions.edge_weights, paths, totals)
    return totals


@kernel
def subtract_paths(
    paths: Paths, bounds: Ints, weights: Doubles, by_state: Floats, by_edge: Doubles
) -> None:
    """Take each sequence's weight from the states [tokens, width] and the edges of its path."""
    for i in range(len(bounds) - 1):
        for t in range(bounds[i], bounds[i + 1]):
            by_state[t, paths.states[t]] -= weights[i]
            if t > bounds[i]:
                by_edge[paths.edges[t]] -= weights[i]


@kernel
def _spell(
    tags: Ints,
    bounds: Ints,
    opener_of: Ints,
    edge_of: Ints,
    edge_target: Ints,
    paths: Paths,
) -> int:
    """Returns the first token whose tag cannot be read, or -1."""
    states, edges = paths
    for i in range(len(bounds) - 1):
        start = bounds[i]
        states[start], edges[start] = opener_of[tags[start]], NO_EDGE
        if states[start] < 0:
            return start
        for t in range(start + 1, bounds[i + 1]):
            edges[t] = edge_of[states[t - 1], tags[t]]
            if edges[t] == NO_EDGE:
                return t
            states[t] = edge_target[edges[t]]
    return -1


@kernel
def _path_scores(
    scores: Floats, bounds: Ints, edge_weights: Floats, paths: Paths, totals: Doubles
) -> None:
    states, edges = paths
    for i in range(len(bounds) - 1):
        total = np.float64(scores[bounds[i], states[bounds[i]]])
        for t in range(bounds[i] + 1, bounds[i + 1]):
            total += np.float64(scores[t, states[t]]) + edge_weights[edges[t]]
        totals[i] = total
