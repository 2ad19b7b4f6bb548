"""The n best paths through one sequence."""

import numpy as np

from spacy_crfchunk.lattice.transitions import Transitions
from spacy_crfchunk.runtime.arrays import Doubles, Floats, Ints
from spacy_crfchunk.runtime.jit import kernel


def n_best_paths(transitions: Transitions, scores: Floats, n: int) -> tuple[Ints, Doubles]:
    """Up to `n` paths [paths, tokens] and their unnormalised log scores, best first."""
    topology = transitions.topology
    shape = len(scores), len(topology.states), n
    came_from = np.zeros(shape, np.int32)
    totals = np.full((2, *shape[1:]), -np.inf)
    totals[0, :, 0] = scores[0, : shape[1]]
    edges = topology.incoming, topology.edge_source, transitions.edge_weights
    _extend_lists(scores, *edges, np.zeros(shape[1], np.int64), totals, came_from)

    final = totals[(len(scores) - 1) % 2].reshape(-1)
    ends = np.argsort(-final, kind="stable")[:n]
    ends = ends[final[ends] > -np.inf]
    paths = np.empty((len(ends), len(scores)), np.int32)
    _trace(came_from.reshape(len(scores), -1), ends, n, paths)
    return paths, final[ends]


@kernel
def _extend_lists(
    scores: Floats,
    incoming: Ints,
    source: Ints,
    weights: Floats,
    taken: Ints,
    totals: Doubles,
    came_from: Ints,
) -> None:
    """Each state keeps its n best arrivals, merged from the sorted lists of its sources."""
    n = totals.shape[2]
    for t in range(1, len(scores)):
        before, here = totals[(t - 1) % 2], totals[t % 2]
        for state in range(len(here)):
            for edge in range(incoming[state], incoming[state + 1]):
                taken[source[edge]] = 0
            for rank in range(n):
                top, chosen = -np.inf, 0
                for edge in range(incoming[state], incoming[state + 1]):
                    candidate = before[source[edge], taken[source[edge]]] + weights[edge]
                    if candidate > top:
                        top, chosen = candidate, source[edge]
                here[state, rank] = top + scores[t, state]
                came_from[t, state, rank] = chosen * n + taken[chosen]
                taken[chosen] += top > -np.inf


@kernel
def _trace(came_from: Ints, ends: Ints, n: int, paths: Ints) -> None:
    for rank in range(len(ends)):
        entry = ends[rank]
        for t in range(len(came_from) - 1, -1, -1):
            paths[rank, t] = entry // n
            entry = came_from[t, entry]
