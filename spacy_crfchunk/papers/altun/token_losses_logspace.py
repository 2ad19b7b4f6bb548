"""`pointwise` from float64 logarithms: slower, and right for any scores.

Conditioning on A[t] changes the marginals at t by some amount. A Markov chain passes that change
on to the later tokens by P(next state | state), and to the earlier ones by P(previous state |
state). Both maps are linear, so one sweep each way spreads every token's change at once, and
since they are probabilities, nothing ever exceeds the sum of the tokens' weights.
"""

import math
from collections.abc import Callable

import numpy as np

from spacy_crfchunk.chain.lattice.logspace import log_messages
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints
from spacy_crfchunk.kernels.jit import kernel


def exact_token_losses(
    transitions: Transitions, scores: Floats, masks: Floats, weigh: Callable[[Doubles], Doubles]
) -> tuple[Doubles, Doubles, Doubles]:
    """For one sequence: losses [tokens], and derivatives [tokens, states] and [edges]."""
    topology = transitions.topology
    alpha, beta, _ = log_messages(transitions, scores, np.array([0, len(scores)]))
    anywhere, by_edge = alpha + beta, np.zeros(len(topology.edge_source))
    inside = anywhere + masks[:, : len(topology.states)]
    if np.isneginf(inside.max(axis=1)).any():
        return np.full(len(scores), np.inf), np.zeros_like(alpha), by_edge
    (log_z, marginals), (log_mass, conditionals) = _normalized(anywhere), _normalized(inside)
    losses = log_z - log_mass
    change = weigh(losses)[:, None] * (marginals - conditionals)
    from_past, from_future = change.copy(), change.copy()
    edges = topology.edge_source, topology.edge_target, transitions.edge_weights
    _spread(scores, alpha, beta, *edges, from_past, from_future, by_edge)
    return losses, from_past + from_future - change, by_edge


def _normalized(log_masses: Doubles) -> tuple[Doubles, Doubles]:
    """The logarithm of each row's total, and the rows as probabilities."""
    peaks = log_masses.max(axis=1)
    masses = np.exp(log_masses - peaks[:, None])
    totals = masses.sum(axis=1)
    return peaks + np.log(totals), masses / totals[:, None]


@kernel
def _spread(
    scores: Floats,
    alpha: Doubles,
    beta: Doubles,
    source: Ints,
    target: Ints,
    weights: Floats,
    from_past: Doubles,
    from_future: Doubles,
    by_edge: Doubles,
) -> None:
    """A state that no path takes has no change to pass on, which keeps -inf - -inf out."""
    for t in range(1, len(scores)):
        for edge in range(len(source)):
            at, to = source[edge], target[edge]
            if from_past[t - 1, at] != 0:
                step = beta[t, to] + weights[edge] + scores[t, to]
                flow = from_past[t - 1, at] * math.exp(step - beta[t - 1, at])
                from_past[t, to] += flow
                by_edge[edge] += flow
    for t in range(len(scores) - 1, 0, -1):
        for edge in range(len(source)):
            at, to = source[edge], target[edge]
            if from_future[t, to] != 0:
                step = alpha[t - 1, at] + weights[edge] + scores[t, to]
                flow = from_future[t, to] * math.exp(step - alpha[t, to])
                from_future[t - 1, at] += flow
                by_edge[edge] += flow
