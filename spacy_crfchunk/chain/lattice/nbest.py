"""The n best paths through one sequence, and the n best chunkings where each has many paths."""

import math

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.lattice.viterbi import best_paths
from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints
from spacy_crfchunk.kernels.jit import kernel

_ROUNDING = 1e-6  # the two passes add a path's terms in opposite orders
_SPARE_PREFIXES = 16


def n_best_paths(
    transitions: Transitions, scores: Floats, n: int, beam: float = math.inf
) -> tuple[Ints, Doubles]:
    """Up to `n` paths [paths, tokens] and their unnormalised log scores, best first.

    None scores more than `beam` below the best. Knowing the best way to finish from each state,
    the search drops a path as soon as that is certain, which leaves most states with none.
    """
    topology = transitions.topology
    shape = len(scores), len(topology.states), n
    weights = transitions.edge_weights
    rest = np.full(shape[:2], -np.inf)
    _best_finishes(scores, topology.edge_source, topology.edge_target, weights, rest)
    floor = float((scores[0, : shape[1]] + rest[0]).max()) - beam - _ROUNDING

    came_from = np.empty(shape, np.int32)
    totals = np.full((2, *shape[1:]), -np.inf)
    totals[0, :, 0] = scores[0, : shape[1]]
    edges, taken = (topology.incoming, topology.edge_source, weights), np.zeros(shape[1], np.int64)
    _extend_lists(scores, *edges, rest, floor, taken, totals, came_from)

    final = totals[(len(scores) - 1) % 2].reshape(-1)
    ends = np.flatnonzero(final > floor)
    ends = ends[np.argsort(-final[ends], kind="stable")[:n]]
    paths = np.empty((len(ends), len(scores)), np.int32)
    _trace(came_from.reshape(len(scores), -1), ends, n, paths)
    return paths, final[ends]


def n_best_outlines(
    transitions: Transitions, scores: Floats, n: int, beam: float = math.inf
) -> tuple[Ints, Doubles]:
    """As `n_best_paths`, but paths that differ only in their heads count as one *outline*.

    An outline's score is the log of its paths' summed potentials, and its best path stands for
    it. Viterbi cannot maximise a sum, so this is a beam search. A prefix of an outline has a
    forward score alpha[s] for each state, and is ranked by log sum exp(alpha[s] + rest[t, s]):

        rest[t, s] = max over outline tags o of log sum over states s' with that tag of
                     exp(weight[s, s'] + score[t + 1, s'] + rest[t + 1, s'])

    If that were exactly the best way to finish, a beam of n would be exact. It errs only by
    letting each state finish in its own way, for which the beam is made wider.
    """
    topology, weights = transitions.topology, transitions.edge_weights.astype(np.float64)
    source, target = topology.edge_source, topology.edge_target
    count, outline = len(topology.states), topology.state_outline
    own = scores[:, :count].astype(np.float64)

    rest = np.zeros_like(own)
    for t in range(len(own) - 1, 0, -1):
        by_tag = np.full((count, topology.tag_count), -np.inf)
        np.logaddexp.at(by_tag, (source, outline[target]), weights + (own[t] + rest[t])[target])
        rest[t - 1] = by_tag.max(axis=1)

    by_outline = np.argsort(outline, kind="stable")
    tags, firsts = np.unique(outline[by_outline], return_index=True)
    reached = np.flatnonzero(np.diff(topology.incoming))
    alpha, steps = own[:1], []  # alpha is [prefixes, states]
    for t in range(len(own)):
        if t:
            arrivals, alpha = alpha[:, source] + weights, np.full_like(alpha, -np.inf)
            alpha[:, reached] = np.logaddexp.reduceat(arrivals, topology.incoming[reached], axis=1)
            alpha += own[t]
        bound = np.logaddexp.reduceat((alpha + rest[t])[:, by_outline], firsts, axis=1).ravel()
        kept = np.argsort(-bound, kind="stable")[: 2 * n + _SPARE_PREFIXES]
        kept = kept[bound[kept] > -np.inf]
        prefix, tag = np.divmod(kept, len(tags))
        alpha = np.where(tags[tag, None] == outline, alpha[prefix], -np.inf)
        steps.append((prefix, tags[tag]))

    totals = bound[kept][:n]
    totals = totals[totals >= totals.max(initial=-np.inf) - beam]
    paths, entries = np.empty((len(totals), len(own)), np.int32), np.arange(len(totals))
    for t, (prefix, tag) in reversed(list(enumerate(steps))):
        paths[:, t], entries = tag[entries], prefix[entries]
    for path in paths:
        limited = scores + topology.state_mask(path[:, None] == outline)
        path[:] = best_paths(transitions, limited, np.array([0, len(path)]))
    return paths, totals


@kernel
def _best_finishes(
    scores: Floats, source: Ints, target: Ints, weights: Floats, rest: Doubles
) -> None:
    for state in range(rest.shape[1]):
        rest[-1, state] = 0.0
    for t in range(len(scores) - 1, 0, -1):
        for edge in range(len(source)):
            at, to = source[edge], target[edge]
            rest[t - 1, at] = max(rest[t - 1, at], rest[t, to] + weights[edge] + scores[t, to])


@kernel
def _extend_lists(
    scores: Floats,
    incoming: Ints,
    source: Ints,
    weights: Floats,
    rest: Doubles,
    floor: float,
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
                here[state, rank] = -np.inf
            for rank in range(n):
                top, chosen = -np.inf, 0
                for edge in range(incoming[state], incoming[state + 1]):
                    candidate = before[source[edge], taken[source[edge]]] + weights[edge]
                    if candidate > top:
                        top, chosen = candidate, source[edge]
                if not top + scores[t, state] + rest[t, state] > floor:
                    break
                here[state, rank] = top + scores[t, state]
                came_from[t, state, rank] = chosen * n + taken[chosen]
                taken[chosen] += 1


@kernel
def _trace(came_from: Ints, ends: Ints, n: int, paths: Ints) -> None:
    for rank in range(len(ends)):
        entry = ends[rank]
        for t in range(len(came_from) - 1, 0, -1):
            paths[rank, t] = entry // n
            entry = came_from[t, entry]
        paths[rank, 0] = entry // n
