"""-log P(y | x), whose gradient is expected counts less gold counts."""

import numpy as np

from spacy_crfchunk.chain.lattice.forward_backward import expectations
from spacy_crfchunk.chain.lattice.paths import path_scores, subtract_paths
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.losses.derivatives import Derivatives, impossible_labels
from spacy_crfchunk.kernels.arrays import Doubles, Floats


def log_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The weighted sum over sequences of -log P(y | x)."""
    losses, by_state, by_edge = sequence_log_losses(block, transitions, scores)
    return Derivatives(float((block.weights * losses).sum()), by_state, by_edge)


def sequence_log_losses(
    block: Block, transitions: Transitions, scores: Floats, importance: Doubles | None = None
) -> tuple[Doubles, Floats, Doubles]:
    """Each sequence's loss, and the derivatives of their sum weighted by `importance`.

    That is the block's weights by default. Where tags are unknown, y is the set of all paths that
    agree with the known ones.
    """
    importance = block.weights if importance is None else importance
    log_z, by_state, by_edge = expectations(transitions, scores, block.bounds, importance)
    if block.gold is not None:
        subtract_paths(block.gold, block.bounds, importance, by_state, by_edge)
        return log_z - path_scores(transitions, scores, block.bounds, block.gold), by_state, by_edge
    gold = expectations(transitions, block.constrained(scores), block.bounds, importance)
    if np.isneginf(gold.log_z).any():
        raise impossible_labels()
    by_state -= gold.marginals
    return log_z - gold.log_z, by_state, by_edge - gold.edge_counts
