"""Local normalisation, which makes a CRF's scores those of a maximum-entropy Markov model.

    P(s | p, token t) = exp(weight[p, s] + score[t, s]) / Z[t, p]

Z[t, p] depends only on the state at t - 1, so its logarithm can be taken from that state's score.
Path scores are then log probabilities, and every other pass serves unchanged.
"""

import math

import numpy as np

from spacy_crfchunk.chain.lattice.paths import Paths
from spacy_crfchunk.chain.lattice.tiles import Tiles
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import row_max
from spacy_crfchunk.kernels.arrays import LANES, Doubles, Floats, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import exp, lane_max, lane_sum, load, maximum, splat, store


def normalize_locally(transitions: Transitions, scores: Floats, bounds: Ints) -> None:
    """Take log Z from `scores` [tokens, width], in place."""
    _normalize(scores, bounds, transitions.topology.tiles, transitions.edges.log_tiles)


def local_expectations(
    transitions: Transitions, scores: Floats, bounds: Ints, history: Paths
) -> tuple[float, Floats, Doubles]:
    """Given each previous state on `history`: the sum of log Z, P(state) and edge counts."""
    topology = transitions.topology
    probabilities, tile_counts = np.zeros_like(scores), np.zeros(transitions.edges.log_tiles.shape)
    log_z = _expectations(
        scores,
        bounds,
        history.states,
        topology.tiles,
        transitions.edges.log_tiles,
        probabilities,
        tile_counts,
    )
    return log_z, probabilities, tile_counts.reshape(-1)[topology.edge_cell]


@helper
def _log_sum(row: Floats) -> float:
    peak, total = row_max(row), splat(0.0)
    for lane in range(0, len(row), LANES):
        total = total + exp(load(row, lane) - splat(peak))
    return np.float64(peak) + math.log(lane_sum(total))


@helper
def _log_sum_from(state: int, row: Floats, tiles: Tiles, log_tiles: Floats) -> float:
    first, stop = tiles.source_starts[state], tiles.source_starts[state + 1]
    peaks, total = splat(-np.inf), splat(0.0)
    for k in range(first, stop):
        tile = tiles.by_source[k]
        peaks = maximum(peaks, load(log_tiles, tile * LANES) + load(row, tiles.first_target[tile]))
    peak = lane_max(peaks)
    if peak == -np.inf:
        return -np.inf
    for k in range(first, stop):
        tile = tiles.by_source[k]
        step = load(log_tiles, tile * LANES) + load(row, tiles.first_target[tile])
        total = total + exp(step - splat(peak))
    return np.float64(peak) + math.log(lane_sum(total))


@kernel
def _normalize(scores: Floats, bounds: Ints, tiles: Tiles, log_tiles: Floats) -> None:
    for i in range(len(bounds) - 1):
        start = bounds[i]
        log_z = _log_sum(scores[start])
        for state in range(scores.shape[1]):
            scores[start, state] -= log_z
        for t in range(start, bounds[i + 1] - 1):
            for state in range(len(tiles.source_starts) - 1):
                if scores[t, state] > -np.inf:
                    log_z = _log_sum_from(state, scores[t + 1], tiles, log_tiles)
                    scores[t, state] = scores[t, state] - log_z if log_z > -np.inf else -np.inf


@kernel
def _expectations(
    scores: Floats,
    bounds: Ints,
    history: Ints,
    tiles: Tiles,
    log_tiles: Floats,
    probabilities: Floats,
    tile_counts: Doubles,
) -> float:
    total = 0.0
    for i in range(len(bounds) - 1):
        start = bounds[i]
        log_z = _log_sum(scores[start])
        total += log_z
        for lane in range(0, scores.shape[1], LANES):
            store(probabilities[start], lane, exp(load(scores[start], lane) - splat(log_z)))
        for t in range(start + 1, bounds[i + 1]):
            state = history[t - 1]
            log_z = _log_sum_from(state, scores[t], tiles, log_tiles)
            total += log_z
            for k in range(tiles.source_starts[state], tiles.source_starts[state + 1]):
                tile = tiles.by_source[k]
                target = tiles.first_target[tile]
                step = load(log_tiles, tile * LANES) + load(scores[t], target)
                store(probabilities[t], target, exp(step - splat(log_z)))
                for lane in range(LANES):
                    tile_counts[tile, lane] += probabilities[t, target + lane]
    return total
