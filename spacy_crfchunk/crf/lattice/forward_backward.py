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

from spacy_crfchunk.crf.kernels.arrays import LANES, Doubles, Flags, Floats, Ints
from spacy_crfchunk.crf.kernels.jit import helper, kernel
from spacy_crfchunk.crf.kernels.simd import (
    exp,
    lane_sum,
    load,
    multiply_add,
    splat,
    splat_from,
    store,
)
from spacy_crfchunk.crf.lattice.logspace import exact_expectations
from spacy_crfchunk.crf.lattice.tiles import Tiles, product
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.lattice.viterbi import row_max

SMALLEST_SCALE = 1e-14
LARGEST_BETA = 1e17
_SHORT_SUM = 128  # tokens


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
    potentials, alpha, log_z, unsafe = forward(transitions, scores, bounds)
    marginals, flows = np.empty_like(scores), np.zeros(transitions.exp_tiles.shape)
    reverse = topology.reverse_tiling.tiles, transitions.reverse_exp_tiles
    _backward(potentials, alpha, bounds, importance, *reverse, marginals, unsafe)
    lanes = np.empty(LANES, np.float32)
    _sum_flows(alpha, potentials, bounds, importance, unsafe, topology.tiles, lanes, flows)
    edge_counts = flows.reshape(-1)[topology.edge_cell] * transitions.edge_potentials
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
        log_total, scales = shift * (stop - start - 1), 1.0
        for t in range(start, stop):
            log_total += exponentiate(scores[t], potentials[t])
        for t in range(start, stop):
            here, potential = alpha[t], potentials[t]
            mass = splat(0.0)
            for vector in range(len(here) // LANES):
                arrival = load(potential, vector * LANES)
                if t > start:
                    arrival = arrival * product(alpha[t - 1], tiles, exp_tiles, vector)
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
            scales *= float(scale)  # logarithms are slow, so take one for many tokens
            if not 1e-200 < scales < 1e200:
                log_total, scales = log_total + math.log(scales), 1.0
        log_z[i] = log_total + math.log(scales)


@kernel
def _backward(
    potentials: Floats,
    alpha: Floats,
    bounds: Ints,
    importance: Doubles,
    reverse_tiles: Tiles,
    reverse_values: Floats,
    marginals: Floats,
    unsafe: Flags,
) -> None:
    """Also multiplies `potentials` by beta."""
    for i in range(len(bounds) - 1):
        if unsafe[i]:
            continue
        start, last = bounds[i], bounds[i + 1] - 1
        weight, total = splat(importance[i]), splat(0.0)
        for t in range(last, start - 1, -1):
            onward = potentials[t]
            for vector in range(len(onward) // LANES):
                lane, beta = vector * LANES, splat(1.0)
                if t < last:
                    beta = product(potentials[t + 1], reverse_tiles, reverse_values, vector)
                total = total + beta
                store(onward, lane, load(onward, lane) * beta)
                store(marginals[t], lane, load(alpha[t], lane) * beta * weight)
        unsafe[i] = not lane_sum(total) < LARGEST_BETA


@kernel
def _sum_flows(
    alpha: Floats,
    onward: Floats,
    bounds: Ints,
    importance: Doubles,
    unsafe: Flags,
    tiles: Tiles,
    lanes: Floats,
    flows: Doubles,
) -> None:
    """An edge's expected count, but for its own potential: alpha at its source, times all that
    lies onward from its target, summed over tokens. Short sums are float32, their total float64."""
    width = alpha.shape[1]
    for i in range(len(bounds) - 1):
        if unsafe[i]:
            continue
        for first in range(bounds[i] + 1, bounds[i + 1], _SHORT_SUM):
            stop = min(first + _SHORT_SUM, bounds[i + 1])
            for tile in range(len(tiles.source)):
                source, target = tiles.source[tile] - width, np.int64(tiles.first_target[tile])
                flow = splat(0.0)
                for row in range(first * width, stop * width, width):
                    before = splat_from(alpha, row + source)
                    flow = multiply_add(before, load(onward, row + target), flow)
                store(lanes, 0, flow)
                for lane in range(LANES):
                    flows[tile, lane] += importance[i] * lanes[lane]
