"""Forward-backward in float64 logarithms: slower than the scaled pass, and right for any scores."""

import math
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.kernels.arrays import Doubles, Flags, Floats, Ints
from spacy_crfchunk.kernels.jit import helper, kernel


class LogMessages(NamedTuple):
    """The logarithms of sums over paths."""

    alpha: Doubles  # [tokens, states]: all ways to arrive, the token's own score included
    beta: Doubles  # [tokens, states]: all ways to finish
    log_z: Doubles  # [sequences]


def log_messages(transitions: Transitions, scores: Floats, bounds: Ints) -> LogMessages:
    """Run both passes over the sequences of `scores` [tokens, width], whose ends are closed."""
    topology = transitions.topology
    shape = len(scores), len(topology.states)
    alpha, beta = np.full(shape, -np.inf), np.full(shape, -np.inf)
    edges = topology.edge_source, topology.edge_target, transitions.edge_weights
    _messages(scores, bounds, *edges, alpha, beta)
    return LogMessages(alpha, beta, np.logaddexp.reduce(alpha[bounds[1:] - 1], axis=1))


def exact_expectations(transitions: Transitions, scores: Floats) -> tuple[float, Doubles, Doubles]:
    """For one sequence: log Z, marginals [tokens, states] and expected counts [edges]."""
    source, target = transitions.topology.edge_source, transitions.topology.edge_target
    alpha, beta, (log_z,) = log_messages(transitions, scores, np.array([0, len(scores)]))
    counts = np.zeros(len(source))
    if log_z == -np.inf:
        return log_z, np.zeros_like(alpha), counts
    for t in range(1, len(scores)):
        onward = transitions.edge_weights + (scores[t, target] + beta[t, target])
        counts += np.exp(alpha[t - 1, source] + onward - log_z)
    return log_z, np.exp(alpha + beta - log_z), counts


def segment_probabilities(
    transitions: Transitions, scores: Floats, bounds: Ints, tags: Ints, segments: Ints
) -> Doubles:
    """Return the probability [segments] of each (start, stop) in `segments`.

    That is P(its tokens have `tags` [tokens], whichever is the head, and the next token does not
    continue them).
    """
    topology = transitions.topology
    alpha, beta, log_z = log_messages(transitions, scores, bounds)
    sequence = np.searchsorted(bounds, segments[:, 0], side="right") - 1
    log_mass = np.empty(len(segments))
    _segment_mass(
        scores,
        alpha,
        beta,
        topology.grammar.outline[tags],
        np.column_stack([segments[:, :2], bounds[sequence + 1]]),
        topology.state_outline,
        topology.grammar.continues,
        topology.edge_source,
        topology.edge_target,
        transitions.edge_weights,
        np.empty((2, len(topology.states))),
        log_mass,
    )
    return np.minimum(np.exp(log_mass - log_z[sequence]), 1.0)


@helper
def _log_add(left: float, right: float) -> float:
    high, low = max(left, right), min(left, right)
    return high if low == -np.inf or high - low > 40 else high + math.log1p(math.exp(low - high))


@kernel
def _messages(
    scores: Floats,
    bounds: Ints,
    source: Ints,
    target: Ints,
    weights: Floats,
    alpha: Doubles,
    beta: Doubles,
) -> None:
    for i in range(len(bounds) - 1):
        start, last = bounds[i], bounds[i + 1] - 1
        for state in range(alpha.shape[1]):
            alpha[start, state], beta[last, state] = scores[start, state], 0.0
        for t in range(start + 1, last + 1):
            for edge in range(len(source)):
                at, to = source[edge], target[edge]
                step = alpha[t - 1, at] + weights[edge] + scores[t, to]
                alpha[t, to] = _log_add(alpha[t, to], step)
        for t in range(last, start, -1):
            for edge in range(len(source)):
                at, to = source[edge], target[edge]
                step = beta[t, to] + weights[edge] + scores[t, to]
                beta[t - 1, at] = _log_add(beta[t - 1, at], step)


@kernel
def _segment_mass(
    scores: Floats,
    alpha: Doubles,
    beta: Doubles,
    tags: Ints,
    segments: Ints,
    state_tag: Ints,
    continues: Flags,
    source: Ints,
    target: Ints,
    weights: Floats,
    scratch: Doubles,
    log_mass: Doubles,
) -> None:
    """Carry alpha through the segment on its own tags, then one step on, to meet beta."""
    for i in range(len(segments)):
        start, stop, sequence_stop = segments[i, 0], segments[i, 1], segments[i, 2]
        here, there = scratch[0], scratch[1]
        for state in range(len(here)):
            here[state] = alpha[start, state] if state_tag[state] == tags[start] else -np.inf
        last = min(stop, sequence_stop - 1)
        for t in range(start + 1, last + 1):
            for state in range(len(there)):
                there[state] = -np.inf
            for edge in range(len(source)):
                to = target[edge]
                if state_tag[to] == tags[t] if t < stop else not continues[state_tag[to]]:
                    step = here[source[edge]] + weights[edge] + scores[t, to]
                    there[to] = _log_add(there[to], step)
            here, there = there, here
        total = -np.inf
        for state in range(len(here)):
            total = _log_add(total, here[state] + beta[last, state])
        log_mass[i] = total
