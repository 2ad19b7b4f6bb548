"""Partition functions, marginals and expected edge counts, by scaled forward-backward.

With e[t] = exp(scores[t] - max scores[t]) and M = exp(weights - max weights),

    alpha[t]    = (alpha[t - 1] M) * e[t] / c[t],    c[t] making it sum to 1
    beta[t - 1] = M (e[t] * beta[t]) / c[t]
    P(state s at t) = alpha[t, s] beta[t, s],    log Z = sum of log c[t] and the maxima

This takes one exponential a state and none an edge, and nothing grows with the length.

Its hazard is that float32 drops terms below 1e-38. What they would have added to a marginal is
at most that, times beta, over c. So a sequence in which c gets tiny or beta huge, as in a wild
trial step of a line search, is done again in logarithms.
"""

import math
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.lattice.logspace import exact_expectations
from spacy_crfchunk.lattice.topology import Tiles
from spacy_crfchunk.lattice.transitions import Transitions
from spacy_crfchunk.lattice.viterbi import row_max
from spacy_crfchunk.runtime.arrays import LANES, Doubles, Flags, Floats, Ints
from spacy_crfchunk.runtime.jit import helper, kernel
from spacy_crfchunk.runtime.simd import (
    exp,
    lane_max,
    lane_sum,
    load,
    maximum,
    multiply_add,
    splat,
    store,
)

SMALLEST_SCALE = 1e-14
LARGEST_BETA = 1e17


class Forward(NamedTuple):
    potentials: Floats  # [tokens, width]: e[t] / c[t]
    alpha: Floats  # [tokens, width]
    log_z: Doubles  # [sequences]
    unsafe: Flags  # [sequences]: float32 was not enough, and the values above are void


class Expectations(NamedTuple):
    log_z: Doubles  # [sequences]; -inf where no path is possible
    marginals: Floats  # [tokens, width]
    edge_counts: Doubles  # [edges], summed over the sequences


def forward(transitions: Transitions, scores: Floats, bounds: Ints) -> Forward:
    count = len(bounds) - 1
    result = Forward(
        np.empty_like(scores), np.empty_like(scores), np.empty(count), np.zeros(count, np.bool_)
    )
    tiles = transitions.topology.tiles
    _forward(scores, bounds, tiles, transitions.exp_tiles, transitions.shift, *result)
    return result


def expectations(
    transitions: Transitions, scores: Floats, bounds: Ints, importance: Doubles | None = None
) -> Expectations:
    """Each sequence's marginals and counts are multiplied by its `importance`, if given."""
    topology = transitions.topology
    if importance is None:
        importance = np.ones(len(bounds) - 1)
    potentials, marginals, log_z, unsafe = forward(transitions, scores, bounds)
    tile_counts = np.zeros(transitions.exp_tiles.size)
    _backward(
        potentials,
        marginals,
        bounds,
        importance,
        topology.tiles,
        transitions.exp_tiles,
        np.zeros((2, topology.width), np.float32),
        np.zeros(transitions.exp_tiles.size, np.float32),
        tile_counts,
        unsafe,
    )
    edge_counts = tile_counts[topology.edge_cell]
    for i in np.flatnonzero(unsafe):
        tokens = slice(bounds[i], bounds[i + 1])
        log_z[i], exact_marginals, exact_counts = exact_expectations(transitions, scores[tokens])
        marginals[tokens] = 0
        marginals[tokens, : len(topology.states)] = importance[i] * exact_marginals
        edge_counts += importance[i] * exact_counts
    return Expectations(log_z, marginals, edge_counts)


@helper
def exponentiate(scores: Floats, potentials: Floats) -> np.float32:
    """Write exp(scores - their maximum) for one token, and return the maximum."""
    peak = row_max(scores)
    for lane in range(0, len(scores), LANES):
        store(potentials, lane, exp(load(scores, lane) - splat(peak)))
    return peak


@kernel
def _forward(
    scores: Floats,
    bounds: Ints,
    tiles: Tiles,
    exp_tiles: Floats,
    shift: float,
    potentials: Floats,
    alpha: Floats,
    log_z: Doubles,
    unsafe: Flags,
) -> None:
    for i in range(len(bounds) - 1):
        start, stop = bounds[i], bounds[i + 1]
        log_total, product = shift * (stop - start - 1), 1.0
        for t in range(start, stop):
            log_total += exponentiate(scores[t], potentials[t])
        for t in range(start, stop):
            here, potential = alpha[t], potentials[t]
            mass = splat(0.0)
            for vector in range(len(here) // LANES):
                arrival = splat(1.0 if t == start else 0.0)
                if t > start:
                    before = alpha[t - 1]
                    for tile in range(tiles.vector_starts[vector], tiles.vector_starts[vector + 1]):
                        source = splat(before[tiles.source[tile]])
                        arrival = multiply_add(source, load(exp_tiles, tile * LANES), arrival)
                arrival = arrival * load(potential, vector * LANES)
                store(here, vector * LANES, arrival)
                mass = mass + arrival
            scale = lane_sum(mass)
            if not scale > SMALLEST_SCALE:
                unsafe[i] = True
                break
            inverse = splat(np.float32(1) / scale)
            for lane in range(0, len(here), LANES):
                store(here, lane, load(here, lane) * inverse)
                store(potential, lane, load(potential, lane) * inverse)
            product *= scale  # logarithms are slow, so take one for many tokens
            if not 1e-200 < product < 1e200:
                log_total, product = log_total + math.log(product), 1.0
        log_z[i] = log_total + math.log(product)


@kernel
def _backward(
    potentials: Floats,
    alpha: Floats,
    bounds: Ints,
    importance: Doubles,
    tiles: Tiles,
    exp_tiles: Floats,
    scratch: Floats,
    sequence_counts: Floats,
    tile_counts: Doubles,
    unsafe: Flags,
) -> None:
    """Turn `alpha` into marginals. A sequence's counts are kept apart until it proves safe."""
    beta, onward = scratch[0], scratch[1]
    state_count = len(tiles.source_starts) - 1
    for i in range(len(bounds) - 1):
        if unsafe[i]:
            continue
        start, stop = bounds[i], bounds[i + 1]
        weight, largest = splat(importance[i]), splat(0.0)
        for state in range(state_count):
            beta[state] = 1.0
        for t in range(stop - 1, start - 1, -1):
            here, potential = alpha[t], potentials[t]
            for lane in range(0, len(here), LANES):
                message = load(beta, lane)
                largest = maximum(largest, message)
                store(here, lane, load(here, lane) * message * weight)
                store(onward, lane, load(potential, lane) * message)
            if t == start:
                break
            before = alpha[t - 1]
            for state in range(state_count):
                source, outflow = splat(before[state]), splat(0.0)
                for k in range(tiles.source_starts[state], tiles.source_starts[state + 1]):
                    tile = tiles.by_source[k]
                    flow = load(exp_tiles, tile * LANES) * load(onward, tiles.first_target[tile])
                    counts = multiply_add(source, flow, load(sequence_counts, tile * LANES))
                    store(sequence_counts, tile * LANES, counts)
                    outflow = outflow + flow
                # A state that cannot be reached may have any beta; keep it from overflowing.
                beta[state] = min(lane_sum(outflow), np.float32(2 * LARGEST_BETA))
        unsafe[i] = not lane_max(largest) < LARGEST_BETA
        if not unsafe[i]:
            for cell in range(len(tile_counts)):
                tile_counts[cell] += importance[i] * sequence_counts[cell]
        for cell in range(len(tile_counts)):
            sequence_counts[cell] = 0.0
