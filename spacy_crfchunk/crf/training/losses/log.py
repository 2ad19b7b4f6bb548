"""-log P(y | x), whose gradient is expected counts less gold counts."""

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Doubles, Floats, Ints
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.lattice.forward_backward import expectations
from spacy_crfchunk.crf.lattice.paths import Paths, path_scores
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.memm import local_expectations
from spacy_crfchunk.crf.training.block import Block
from spacy_crfchunk.crf.training.losses.derivatives import Derivatives, impossible_labels


def log_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    losses, by_state, by_edge = sequence_log_losses(block, transitions, scores, block.weights)
    return Derivatives(float((block.weights * losses).sum()), by_state, by_edge)


def sequence_log_losses(
    block: Block, transitions: Transitions, scores: Floats, importance: Doubles | None = None
) -> tuple[Doubles, Floats, Doubles]:
    """Each sequence's loss, and the derivatives of their sum weighted by `importance`.

    Where tags are unknown, y is the set of all paths that agree with the known ones.
    """
    log_z, by_state, by_edge = expectations(transitions, scores, block.bounds, importance)
    if block.gold is not None:
        _subtract_gold(block.gold, block.bounds, importance, by_state, by_edge)
        return log_z - path_scores(transitions, scores, block.bounds, block.gold), by_state, by_edge
    gold = expectations(transitions, block.constrained(scores), block.bounds, importance)
    if np.isneginf(gold.log_z).any():
        raise impossible_labels()
    by_state -= gold.marginals
    return log_z - gold.log_z, by_state, by_edge - gold.edge_counts


def local_log_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The MEMM's: each state is predicted from the gold state before it."""
    assert block.gold is not None, "an MEMM is refused partly labelled sequences"
    log_z, by_state, by_edge = local_expectations(transitions, scores, block.bounds, block.gold)
    _subtract_gold(block.gold, block.bounds, None, by_state, by_edge)
    gold_score = path_scores(transitions, scores, block.bounds, block.gold).sum()
    return Derivatives(log_z - float(gold_score), by_state, by_edge)


def gold_counts(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The gold path's score, whose gradient is the count of each feature on it."""
    assert block.gold is not None, "gold counts need every tag"
    by_state, by_edge = np.zeros_like(scores), np.zeros(len(transitions.edge_weights))
    _subtract_gold(
        block.gold, block.bounds, np.full(len(block.bounds) - 1, -1.0), by_state, by_edge
    )
    value = path_scores(transitions, scores, block.bounds, block.gold).sum()
    return Derivatives(float(value), by_state, by_edge)


def _subtract_gold(
    gold: Paths, bounds: Ints, importance: Doubles | None, by_state: Floats, by_edge: Doubles
) -> None:
    weights = np.ones(len(bounds) - 1) if importance is None else importance
    _subtract_paths(gold.states, gold.edges, bounds, weights, by_state, by_edge)


@kernel
def _subtract_paths(
    states: Ints, edges: Ints, bounds: Ints, weights: Doubles, by_state: Floats, by_edge: Doubles
) -> None:
    for i in range(len(bounds) - 1):
        for t in range(bounds[i], bounds[i + 1]):
            by_state[t, states[t]] -= weights[i]
            if t > bounds[i]:
                by_edge[edges[t]] -= weights[i]
