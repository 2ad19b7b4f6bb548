"""Sums over tokens of -log P(y_t | x) and of 1 / P(y_t | x) (Altun, Johnson and Hofmann 2003).

y_t is the token's tag, however many states spell it; where it is not known, it is the set of
tags that the token may have. Neither loss is convex.
"""

from collections.abc import Callable

import numpy as np

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.losses.derivatives import Derivatives, impossible_labels
from spacy_crfchunk.kernels.arrays import Doubles, Floats
from spacy_crfchunk.papers.altun.exponential import inverse_probability, slope
from spacy_crfchunk.papers.altun.token_losses import token_losses


def pointwise_log_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The sum over tokens of -log P(y_t | x)."""
    return _sum_over_tokens(block, transitions, scores, np.positive, np.ones_like)


def pointwise_exp_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The sum over tokens of 1 / P(y_t | x), continued along its tangent as `exp_loss` is."""
    return _sum_over_tokens(block, transitions, scores, inverse_probability, slope)


def _sum_over_tokens(
    block: Block,
    transitions: Transitions,
    scores: Floats,
    function: Callable[[Doubles], Doubles],
    derivative: Callable[[Doubles], Doubles],
) -> Derivatives:
    """The weighted sum of a `function` of each token's log loss."""
    weights = np.repeat(block.weights, np.diff(block.bounds))

    def weigh(losses: Doubles, tokens: slice) -> Doubles:
        return weights[tokens] * derivative(losses)

    losses, by_state, by_edge = token_losses(
        transitions, scores, block.bounds, block.masks, block.choices, weigh
    )
    if np.isinf(losses).any():
        raise impossible_labels()
    return Derivatives(float((weights * function(losses)).sum()), by_state, by_edge)
