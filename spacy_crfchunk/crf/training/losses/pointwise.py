"""Sums over tokens of -log P(y_t | x) and of 1 / P(y_t | x) (Altun, Johnson and Hofmann 2003).

y_t is the token's tag, however many states spell it; where it is not known, it is the set of
tags that the token may have. Neither loss is convex.
"""

from collections.abc import Callable

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Doubles, Floats
from spacy_crfchunk.crf.lattice.token_losses import TokenLosses, token_losses
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.training.block import Block
from spacy_crfchunk.crf.training.losses.derivatives import Derivatives, impossible_labels
from spacy_crfchunk.crf.training.losses.exponential import inverse_probability, slope


def pointwise_log_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    log_losses, by_state, by_edge = _weighted(block, transitions, scores, np.ones_like)
    return Derivatives(float(log_losses.sum()), by_state, by_edge)


def pointwise_exp_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    log_losses, by_state, by_edge = _weighted(block, transitions, scores, slope)
    return Derivatives(float(inverse_probability(log_losses).sum()), by_state, by_edge)


def _weighted(
    block: Block, transitions: Transitions, scores: Floats, weigh: Callable[[Doubles], Doubles]
) -> TokenLosses:
    result = token_losses(transitions, scores, block.bounds, block.masks, block.choices, weigh)
    if np.isinf(result.losses).any():
        raise impossible_labels()
    return result
