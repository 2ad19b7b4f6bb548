"""Partition functions, marginals and expected edge counts, by scaled forward-backward.

With e[t] = exp(scores[t] - max scores[t]) and M = exp(weights - max weights),

    alpha[t]    = (alpha[t - 1] M) * e[t] / c[t],    c[t] making it sum to 1
    beta[t - 1] = M (e[t] * beta[t]) / c[t]
    P(state s at t) = alpha[t, s] beta[t, s],    log Z = sum of log c[t] and the maxima

This takes one exponential a state and none an edge, and nothing grows with the length.

Its hazard is that float32 drops terms below 1e-38. What they would have added to a marginal is
at most that, times beta, over c. So a sequence in which c gets tiny or beta huge, as in a wild
trial step of a line search, is done again in logarithms.

Each token waits for the one before it, which would leave the processor idle. So four sequences of
about the same length go in step.
"""

import math
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.logspace import exact_expectations
from spacy_crfchunk.chain.lattice.tiles import ROWS_AT_ONCE, Matrix, products
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import row_max
from spacy_crfchunk.kernels.arrays import LANES, Doubles, Flags, Floats, Ints, aligned_empty
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import (
    Strip,
    Vector,
    accumulate,
    exp,
    lane_sum,
    load,
    load_strip,
    multiply_add,
    splat,
    splat_strip,
    store,
)

SMALLEST_SCALE = 1e-14
LARGEST_BETA = 1e17
_SHORT_SUM = 128  # tokens

_Four = tuple[Vector, Vector, Vector, Vector]


class Forward(NamedTuple):
    """The result of the forward pass."""

    potentials: Floats  # [tokens, width]: e[t] / c[t]
    alpha: Floats  # [tokens, width]
    log_z: Doubles  # [sequences]
    unsafe: Flags  # [sequences]: float32 was not enough, and the values above are void


class Expectations(NamedTuple):
    """The result of both passes."""

    log_z: Doubles  # [sequences]; -inf where no path is possible
    marginals: Floats  # [tokens, width]
    edge_counts: Doubles  # [edges], summed over the sequences


class _Teams(NamedTuple):
    """Sequences that go in step, ROWS_AT_ONCE at a time."""

    order: Ints  # [sequences]: their numbers, longest first
    bounds: Ints  # [sequences + 1]
    rows: Ints  # [ROWS_AT_ONCE]: room for the token that each member of a team has reached
    sums: Floats  # [ROWS_AT_ONCE, width]: room for their products with M


def _form_teams(bounds: Ints, width: int) -> _Teams:
    scratch = np.zeros(ROWS_AT_ONCE, np.uint64), np.empty((ROWS_AT_ONCE, width), np.float32)
    return _Teams((bounds[:-1] - bounds[1:]).argsort(), bounds, *scratch)


def forward(transitions: Transitions, scores: Floats, bounds: Ints) -> Forward:
    """The forward pass over `scores` [tokens, width], whose sequences `bounds` delimits."""
    return _forward_in(_form_teams(bounds, scores.shape[1]), transitions, scores)


def _forward_in(teams: _Teams, transitions: Transitions, scores: Floats) -> Forward:
    potentials, alpha = aligned_empty(2, *scores.shape)
    count, factors = len(teams.order), np.empty((2, len(scores)), np.float32)
    result = Forward(potentials, alpha, np.empty(count), np.zeros(count, np.bool_))
    _forward(scores, teams, transitions.matrices[0], result, factors)
    _sum_logs(factors, transitions.shift, teams.bounds, result)
    return result


def expectations(
    transitions: Transitions, scores: Floats, bounds: Ints, importance: Doubles | None = None
) -> Expectations:
    """Both passes. A sequence's marginals and counts are multiplied by its `importance`, if any."""
    topology, teams = transitions.topology, _form_teams(bounds, scores.shape[1])
    if importance is None:
        importance = np.ones(len(bounds) - 1)
    onward, alpha, log_z, unsafe = messages = _forward_in(teams, transitions, scores)
    matrix, reverse = transitions.matrices
    marginals, flows = aligned_empty(*scores.shape), np.zeros(matrix.values.size)
    _backward(messages, teams, importance, reverse, marginals)
    edge_counts = np.zeros(len(topology.edge_source))
    for i in np.flatnonzero(unsafe):
        tokens = slice(bounds[i], bounds[i + 1])
        log_z[i], exact_marginals, exact_counts = exact_expectations(transitions, scores[tokens])
        marginals[tokens] = alpha[tokens] = onward[tokens] = 0
        marginals[tokens, : len(topology.states)] = importance[i] * exact_marginals
        edge_counts += importance[i] * exact_counts
    _sum_flows(alpha, onward, bounds, matrix, flows)
    edge_counts += flows[topology.fastest_tilings[0].edge_cell] * transitions.edge_potentials
    return Expectations(log_z, marginals, edge_counts)


@kernel
def _forward(
    scores: Floats, teams: _Teams, matrix: Matrix, result: Forward, factors: Floats
) -> None:
    """`factors` [2, tokens] gets what was taken out at each token: the maximum, and c."""
    potentials, alpha, width = result.potentials, result.alpha, scores.shape[1]
    for t in range(len(scores)):  # these wait for no other token, so they are done apart
        peak = factors[0, t] = row_max(scores[t])
        for lane in range(0, width, LANES):
            store(potentials[t], lane, exp(load(scores[t], lane) - splat(peak)))
    for first in range(0, len(teams.order), ROWS_AT_ONCE):
        team, bounds = teams.order[first : first + ROWS_AT_ONCE], teams.bounds
        for step in range(bounds[team[0] + 1] - bounds[team[0]]):
            if step > 0:
                products(alpha, teams.rows, matrix, teams.sums)
            for k in range(len(team)):
                start, stop = bounds[team[k]], bounds[team[k] + 1]
                if step >= stop - start:
                    break
                token = teams.rows[k] = np.uint64(start + step)
                here, potential, mass = alpha[token], potentials[token], splat(0.0)
                for lane in range(0, width, LANES):
                    arrival = load(potential, lane)
                    if step > 0:
                        arrival = arrival * load(teams.sums[k], lane)
                    store(here, lane, arrival)
                    mass = mass + arrival
                scale = lane_sum(mass)
                inverse = splat(np.float32(1) / scale)
                for lane in range(0, width, LANES):
                    store(here, lane, load(here, lane) * inverse)
                    store(potential, lane, load(potential, lane) * inverse)
                factors[1, token] = scale


@kernel
def _sum_logs(factors: Floats, shift: float, bounds: Ints, result: Forward) -> None:
    """Put back into log Z what the forward pass took out."""
    for i in range(len(bounds) - 1):
        log_total, scales = shift * (bounds[i + 1] - bounds[i] - 1), 1.0
        for t in range(np.uint64(bounds[i]), np.uint64(bounds[i + 1])):
            if not factors[1, t] > SMALLEST_SCALE:
                result.unsafe[i] = True
                break
            log_total += factors[0, t]
            scales *= float(factors[1, t])  # logarithms are slow, so take one for many tokens
            if not 1e-200 < scales < 1e200:
                log_total, scales = log_total + math.log(scales), 1.0
        result.log_z[i] = log_total + math.log(scales)


@kernel
def _backward(
    messages: Forward,
    teams: _Teams,
    importance: Doubles,
    reverse: Matrix,
    marginals: Floats,
) -> None:
    """Also multiplies the potentials by beta and the importance: all that lies onward."""
    onward, alpha, _, unsafe = messages
    for first in range(0, len(teams.order), ROWS_AT_ONCE):
        team, bounds = teams.order[first : first + ROWS_AT_ONCE], teams.bounds
        for step in range(bounds[team[0] + 1] - bounds[team[0]]):
            if step > 0:
                products(onward, teams.rows, reverse, teams.sums)
            for k in range(len(team)):
                i, total = team[k], splat(0.0)
                if step >= bounds[i + 1] - bounds[i]:
                    break
                t = teams.rows[k] = np.uint64(bounds[i + 1] - 1 - step)
                for lane in range(0, onward.shape[1], LANES):
                    beta = load(teams.sums[k], lane) if step > 0 else splat(importance[i])
                    total = total + beta
                    store(onward[t], lane, load(onward[t], lane) * beta)
                    store(marginals[t], lane, load(alpha[t], lane) * beta)
                if not lane_sum(total) <= LARGEST_BETA * importance[i]:
                    unsafe[i] = True


@kernel
def _sum_flows(alpha: Floats, onward: Floats, bounds: Ints, matrix: Matrix, flows: Doubles) -> None:
    """An edge's expected count, but for its own potential: alpha at its source, times all that
    lies onward from its target, summed over tokens. Short sums are float32, their total float64."""
    for i in range(len(bounds) - 1):
        for first in range(bounds[i] + 1, bounds[i + 1], _SHORT_SUM):
            stop = min(first + _SHORT_SUM, bounds[i + 1])
            _add_flows(alpha[first - 1 : stop - 1], onward[first:stop], matrix, flows)


@helper
def _add_flows(before: Floats, after: Floats, matrix: Matrix, flows: Doubles) -> None:
    """Eight tiles with the same targets are summed at once, so that no addition has to wait."""
    starts, sources, _, strip = matrix
    lanes, zeros = len(strip) * LANES, splat_strip(0.0, strip)
    for part in range(len(starts) - 1):
        last = starts[part + 1] - 1
        for tile in range(starts[part], last + 1, 8):
            low, high = _four_from(sources, tile, last), _four_from(sources, tile + 4, last)
            low_sums = high_sums = zeros, zeros, zeros, zeros
            for t in range(len(before)):
                targets = load_strip(after[t], part * lanes, strip)
                low_sums = _add_four(before[t], low, strip, targets, low_sums)
                high_sums = _add_four(before[t], high, strip, targets, high_sums)
            sums = low_sums + high_sums
            for k in range(min(8, last + 1 - tile)):
                accumulate(flows, (tile + k) * lanes, sums[k])


@helper
def _four_from(array: Ints, first: int, last: int) -> tuple[int, ...]:
    """Four entries in a row. The one at `last` stands in for any that are past it."""
    a, b = array[min(first, last)], array[min(first + 1, last)]
    return a, b, array[min(first + 2, last)], array[min(first + 3, last)]


@helper
def _add_four(
    row: Floats, sources: tuple[int, ...], strip: Strip, targets: Vector, sums: _Four
) -> _Four:
    return (
        multiply_add(splat_strip(row[sources[0]], strip), targets, sums[0]),
        multiply_add(splat_strip(row[sources[1]], strip), targets, sums[1]),
        multiply_add(splat_strip(row[sources[2]], strip), targets, sums[2]),
        multiply_add(splat_strip(row[sources[3]], strip), targets, sums[3]),
    )
