"""1 / P(y | x) - 1 (Altun, Johnson and Hofmann 2003, equation 2).

1 / P is exp(log loss), and an untrained model's log loss is about 2 a token: beyond float32 for
a sentence of 40 tokens, and beyond float64 for one of 400. So past a threshold the exponential
is continued along its tangent. The loss stays convex and smooth, is exact for every sequence
whose P is at least 1 / STEEPEST, and no sequence weighs more than STEEPEST in the gradient.
"""

import math

import numpy as np

from spacy_crfchunk.chain.lattice.forward_backward import forward
from spacy_crfchunk.chain.lattice.paths import path_scores
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.losses.derivatives import Derivatives
from spacy_crfchunk.chain.training.losses.log import sequence_log_losses
from spacy_crfchunk.kernels.arrays import Doubles, Floats

STEEPEST = 100.0


def inverse_probability(log_losses: Doubles) -> Doubles:
    """exp, continued along its tangent."""
    return slope(log_losses) * (1 + np.maximum(log_losses - math.log(STEEPEST), 0))


def slope(log_losses: Doubles) -> Doubles:
    """The derivative of `inverse_probability`."""
    return np.exp(np.minimum(log_losses, math.log(STEEPEST)))


def exp_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    """The weighted sum over sequences of 1 / P(y | x) - 1."""
    log_losses, by_state, by_edge = sequence_exp_losses(block, transitions, scores)
    losses = block.weights * (inverse_probability(log_losses) - 1)
    return Derivatives(float(losses.sum()), by_state, by_edge)


def sequence_exp_losses(
    block: Block, transitions: Transitions, scores: Floats, forecast: Doubles | None = None
) -> tuple[Doubles, Floats, Doubles]:
    """Each sequence's log loss, and the derivatives of the sum of their exponential losses.

    Those are the log loss's, with each sequence weighted by 1 / P. So P must be known before the
    backward pass: from a `forecast` of the log losses if there is one, or from a forward pass.
    """
    importance = slope(_forecast(block, transitions, scores) if forecast is None else forecast)
    result = sequence_log_losses(block, transitions, scores, block.weights * importance)
    if (np.abs(slope(result[0]) - importance) < 1e-3 * importance).all():
        return result
    return sequence_log_losses(block, transitions, scores, block.weights * slope(result[0]))


def _forecast(block: Block, transitions: Transitions, scores: Floats) -> Doubles:
    """The log losses. Where float32 cannot tell, they are most likely past the threshold."""
    _, _, log_z, unsafe = forward(transitions, scores, block.bounds)
    if block.gold is not None:
        gold = path_scores(transitions, scores, block.bounds, block.gold)
    else:
        _, _, gold, unsafe_gold = forward(transitions, block.constrained(scores), block.bounds)
        unsafe |= unsafe_gold
    return np.subtract(log_z, gold, out=np.full(len(gold), np.inf), where=~unsafe)
