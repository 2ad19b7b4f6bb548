"""The best path through each sequence."""

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Edges, Transitions
from spacy_crfchunk.kernels.arrays import LANES, Floats, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import lane_max, load, maximum, splat, store

_RECENTRE_EVERY = 16


def best_paths(transitions: Transitions, scores: Floats, bounds: Ints) -> Ints:
    """Return the best path's state [tokens] at each token. `scores` are overwritten."""
    path = np.empty(len(scores), np.int32)
    viterbi(scores, bounds, transitions.edges, path)
    return path


@helper
def row_max(row: Floats) -> np.float32:
    """The largest value in a row of whole vectors."""
    peak = load(row, 0)
    for lane in range(LANES, len(row), LANES):
        peak = maximum(peak, load(row, lane))
    return lane_max(peak)


@kernel
def viterbi(best: Floats, bounds: Ints, edges: Edges, path: Ints) -> None:
    """best[t, s] = score[t, s] + max over p of (best[t - 1, p] + weight[p, s]).

    No back-pointers are kept: the way back repeats the maximisation for one state a token.
    `best` would outgrow float32's precision in a long sequence, so it is recentred on 0 now
    and then, which changes no comparison.
    """
    vector_starts, tile_source, log_tiles, incoming, edge_source, edge_weights = edges
    for i in range(len(bounds) - 1):
        start, stop = bounds[i], bounds[i + 1]
        for t in range(start + 1, stop):
            before, here = best[t - 1], best[t]
            for vector in range(len(vector_starts) - 1):
                arrival = splat(-np.inf)
                for tile in range(vector_starts[vector], vector_starts[vector + 1]):
                    step = splat(before[tile_source[tile]]) + load(log_tiles, tile * LANES)
                    arrival = maximum(arrival, step)
                store(here, vector * LANES, load(here, vector * LANES) + arrival)
            if (t - start) % _RECENTRE_EVERY == 0:
                peak = splat(row_max(here))
                for lane in range(0, len(here), LANES):
                    store(here, lane, load(here, lane) - peak)

        state = 0
        for other in range(1, len(incoming) - 1):
            if best[stop - 1, other] > best[stop - 1, state]:
                state = other
        path[stop - 1] = state
        for t in range(stop - 2, start - 1, -1):
            top, chosen = np.float32(-np.inf), 0
            for edge in range(incoming[state], incoming[state + 1]):
                candidate = best[t, edge_source[edge]] + edge_weights[edge]
                if candidate > top:
                    top, chosen = candidate, edge_source[edge]
            path[t] = state = chosen
