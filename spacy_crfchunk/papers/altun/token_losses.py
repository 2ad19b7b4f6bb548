"""-log P(the state at t is in the set A[t]) for every token, and the gradient of a weighted sum.

One token's gradient is E[F] - E[F | A[t]], which would take a pass for each token. But with
p[t] = P(A[t]) and the token's weight w[t], their sum is the one expectation

    E[F R],    R = sum over t of r[t, state at t],    r[t, s] = w[t] (1 - [s in A[t]] / p[t])

R adds up along a path as F does, so two more messages carry it (Kakade, Teh and Roweis 2002).
In the notation of `forward_backward`, with u[t] = e[t] / c[t]:

    past[t]       = (past[t - 1] M) * u[t] + r[t] * alpha[t]
    future[t - 1] = M (u[t] * (future[t] + r[t] * beta[t]))
    E[R; state s at t] = past[t, s] beta[t, s] + alpha[t, s] future[t, s]

Each r[t] has mean 0, so nothing grows with the length. The hazard is the division by p, which
magnifies what float32 drops: a sequence where that could show is done again in logarithms.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.forward_backward import forward
from spacy_crfchunk.chain.lattice.tiles import Tiles, product
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.kernels.arrays import LANES, Doubles, Flags, Floats, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import (
    Vector,
    lane_max,
    lane_sum,
    load,
    maximum,
    multiply_add,
    splat,
    store,
)
from spacy_crfchunk.papers.altun.token_losses_logspace import exact_token_losses

# A dropped term is below 1e-38, and is multiplied by at most u * beta / p.
_LARGEST_MAGNIFICATION = 1e27


class TokenLosses(NamedTuple):
    losses: Doubles  # [tokens]; inf in a sequence where some set is impossible
    by_state: Floats  # [tokens, width]
    by_edge: Doubles  # [edges]


class Rewards(NamedTuple):
    """r[t, s], which has one value for the states in A[t] and one for the rest."""

    members: Floats  # [sets, width]: 1 for a set's states, otherwise 0
    choices: Ints  # [tokens]: which set A[t] is
    inside: Floats  # [tokens]
    outside: Floats  # [tokens]


def token_losses(
    transitions: Transitions,
    scores: Floats,
    bounds: Ints,
    masks: Floats,
    choices: Ints,
    weigh: Callable[..., Doubles],
) -> TokenLosses:
    """A[t] is where `masks[choices[t]]` is 0. `weigh` gives w for the losses of some tokens."""
    topology = transitions.topology
    members = (masks == 0).astype(np.float32)
    potentials, alpha, _, unsafe = forward(transitions, scores, bounds)
    beta, past, odds = np.zeros_like(scores), np.zeros_like(scores), np.zeros(len(scores))
    scratch = np.zeros((3, topology.width), np.float32)
    messages = potentials, alpha, beta
    reverse = topology.reverse_tiling.tiles, transitions.reverse_exp_tiles
    _odds_against(*messages, bounds, *reverse, members, choices, scratch[0], unsafe, odds)
    losses = np.log1p(odds)

    weights = weigh(losses, slice(None)).astype(np.float32)
    rewards = Rewards(members, choices, (-weights * odds).astype(np.float32), weights)
    tile_counts = np.zeros(transitions.exp_tiles.size, np.float32)
    spans = np.column_stack([bounds[:-1], bounds[1:]])
    rewarded = spans[~unsafe], topology.tiles, transitions.exp_tiles, rewards
    _carry_forward(potentials, alpha, *rewarded, past)
    _carry_back(*messages, *rewarded, scratch, past, tile_counts)
    by_state, by_edge = past, tile_counts[topology.edge_cell].astype(np.float64)

    for start, stop in spans[unsafe].tolist():
        tokens = slice(start, stop)
        sets, weigh_these = masks[choices[tokens]], partial(weigh, tokens=tokens)
        exact = exact_token_losses(transitions, scores[tokens], sets, weigh_these)
        losses[tokens], by_state[tokens, : len(topology.states)], edge_counts = exact
        by_edge += edge_counts
    return TokenLosses(losses, by_state, by_edge)


@helper
def _reward(rewards: Rewards, t: int, lane: int) -> Vector:
    member = load(rewards.members[rewards.choices[t]], lane)
    return member * splat(rewards.inside[t]) + (splat(1.0) - member) * splat(rewards.outside[t])


@kernel
def _odds_against(
    potentials: Floats,
    alpha: Floats,
    beta: Floats,
    bounds: Ints,
    reverse_tiles: Tiles,
    reverse_values: Floats,
    members: Floats,
    choices: Ints,
    onward: Floats,
    unsafe: Flags,
    odds: Doubles,
) -> None:
    """Write beta, and (1 - p) / p. Both masses are summed, so a p near 1 loses no digits."""
    state_count = len(reverse_tiles.source_starts) - 1
    for i in range(len(bounds) - 1):
        if unsafe[i]:
            continue
        start, stop = bounds[i], bounds[i + 1]
        largest_beta, largest_potential, least_mass = splat(1.0), splat(1.0), 1.0
        for state in range(state_count):
            beta[stop - 1, state] = 1.0
        for t in range(stop - 1, start - 1, -1):
            inside, outside = splat(0.0), splat(0.0)
            for lane in range(0, len(onward), LANES):
                message, potential = load(beta[t], lane), load(potentials[t], lane)
                marginal = load(alpha[t], lane) * message
                kept = marginal * load(members[choices[t]], lane)
                inside, outside = inside + kept, outside + (marginal - kept)
                largest_beta = maximum(largest_beta, message)
                largest_potential = maximum(largest_potential, potential)
                store(onward, lane, potential * message)
            mass = np.float64(lane_sum(inside))
            least_mass = min(least_mass, mass)
            growth = np.float64(lane_max(largest_beta)) * lane_max(largest_potential)
            if not growth < _LARGEST_MAGNIFICATION * least_mass:
                unsafe[i] = True
                break
            odds[t] = lane_sum(outside) / mass
            for vector in range(len(onward) // LANES if t > start else 0):
                earlier = product(onward, reverse_tiles, reverse_values, vector)
                store(beta[t - 1], vector * LANES, earlier)


@kernel
def _carry_forward(
    potentials: Floats,
    alpha: Floats,
    spans: Ints,
    tiles: Tiles,
    exp_tiles: Floats,
    rewards: Rewards,
    past: Floats,
) -> None:
    for i in range(len(spans)):
        for t in range(spans[i, 0], spans[i, 1]):
            for vector in range(past.shape[1] // LANES):
                lane, arrival = vector * LANES, splat(0.0)
                if t > spans[i, 0]:
                    arrival = product(past[t - 1], tiles, exp_tiles, vector)
                gained = _reward(rewards, t, lane) * load(alpha[t], lane)
                store(past[t], lane, multiply_add(arrival, load(potentials[t], lane), gained))


@kernel
def _carry_back(
    potentials: Floats,
    alpha: Floats,
    beta: Floats,
    spans: Ints,
    tiles: Tiles,
    exp_tiles: Floats,
    rewards: Rewards,
    scratch: Floats,
    past: Floats,
    tile_counts: Floats,
) -> None:
    """Turn `past` into the derivatives by state, and add up those by edge."""
    future, plain, rewarded = scratch[0], scratch[1], scratch[2]
    for i in range(len(spans)):
        for state in range(len(future)):
            future[state] = 0.0
        for t in range(spans[i, 1] - 1, spans[i, 0] - 1, -1):
            for lane in range(0, len(future), LANES):
                message, ahead = load(beta[t], lane), load(future, lane)
                potential = load(potentials[t], lane)
                reward = _reward(rewards, t, lane)
                store(plain, lane, potential * message)
                store(rewarded, lane, potential * multiply_add(reward, message, ahead))
                store(past[t], lane, load(past[t], lane) * message + load(alpha[t], lane) * ahead)
            for state in range(len(tiles.source_starts) - 1 if t > spans[i, 0] else 0):
                reached, earned = splat(alpha[t - 1, state]), splat(past[t - 1, state])
                outflow = splat(0.0)
                for k in range(tiles.source_starts[state], tiles.source_starts[state + 1]):
                    tile = tiles.by_source[k]
                    cell, target = tile * LANES, tiles.first_target[tile]
                    edge = load(exp_tiles, cell)
                    flow = edge * load(rewarded, target)
                    counts = multiply_add(reached, flow, load(tile_counts, cell))
                    store(
                        tile_counts, cell, multiply_add(earned, edge * load(plain, target), counts)
                    )
                    outflow = outflow + flow
                future[state] = lane_sum(outflow)
