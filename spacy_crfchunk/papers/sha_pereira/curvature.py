"""The approximate diagonal of the log loss's Hessian (Sha and Pereira 2003, section 3.1).

A feature's second derivative is the variance of its count. Taking the positions as independent
leaves the sum over positions of p (1 - p), where p is the probability that it fires there.
"""

import numpy as np

from spacy_crfchunk.chain.lattice.forward_backward import expectations, forward
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.parameters import Sums
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.kernels.arrays import Doubles, Flags, Floats, Ints
from spacy_crfchunk.kernels.jit import kernel
from spacy_crfchunk.papers.sha_pereira.normalization import local_expectations


def hessian_diagonal(problem: Problem, weights: Floats) -> Floats:
    """[weights], with every sequence weighted alike, which is near enough for a preconditioner.

    It takes a sweep for each order, as tags and pairs of tags fire with different probabilities.
    """
    diagonal = _variances(problem, weights, of_tags=False)
    if problem.topology.order == 2:
        tokens = problem.parameters.tokens
        is_tag = tokens.sparsity.columns < problem.topology.tag_count
        of_tags = _variances(problem, weights, of_tags=True)
        np.copyto(diagonal[tokens.span], of_tags[tokens.span], where=is_tag)
    return np.maximum(diagonal, 0, out=diagonal)


def _variances(problem: Problem, weights: Floats, *, of_tags: bool) -> Floats:
    parameters, topology = problem.parameters, problem.topology
    label_tag = topology.label_columns[:, 0]

    def visit(block: Block, transitions: Transitions, scores: Floats, sums: Sums) -> float:
        marginals, history, unsafe = _beliefs(problem, block, transitions, scores)
        by_edge = np.zeros(len(transitions.edge_weights))
        if not of_tags:
            spans = np.column_stack([block.bounds[:-1], block.bounds[1:]])[~unsafe]
            edges = topology.incoming, topology.edge_source, transitions.edge_potentials
            _edge_variances(history, marginals, spans, *edges, by_edge)
        parts = parameters.separate(marginals)
        if of_tags:  # a tag's column sums its labels, so let one label speak for the tag
            for first, *others in (np.flatnonzero(label_tag == tag) for tag in set(label_tag)):
                parts[0][:, first] += parts[0][:, others].sum(axis=1)
                parts[0][:, others] = 0
        parameters.add(sums, block.inputs.squared(), [p * (1 - p) for p in parts], by_edge)
        return 0.0

    total = np.empty_like(weights)
    problem.sweep(weights, visit, total)
    return total


def _beliefs(
    problem: Problem, block: Block, transitions: Transitions, scores: Floats
) -> tuple[Floats, Floats, Flags]:
    """What the curvature of the log loss is made from.

    These are each state's probability [tokens, width], its probability as the next token's
    history [tokens, width], and the sequences in which float32 could not hold the latter.
    """
    if not problem.structure.local:
        _, history, _, unsafe = forward(transitions, scores, block.bounds)
        return expectations(transitions, scores, block.bounds).marginals, history, unsafe
    assert block.gold is not None, "an MEMM is refused partly labelled sequences"
    marginals = local_expectations(transitions, scores, block.bounds, block.gold)[1]
    history = np.zeros_like(scores)
    history[np.arange(len(scores)), block.gold.states] = 1
    return marginals, history, np.zeros(len(block.bounds) - 1, np.bool_)


@kernel
def _edge_variances(
    history: Floats,
    marginals: Floats,
    spans: Ints,
    incoming: Ints,
    source: Ints,
    potentials: Floats,
    variances: Doubles,
) -> None:
    """A state's probability divides among its edges as the mass that arrives along them does."""
    for i in range(len(spans)):
        for t in range(spans[i, 0] + 1, spans[i, 1]):
            for state in range(len(incoming) - 1):
                arriving = 1e-60
                for edge in range(incoming[state], incoming[state + 1]):
                    arriving += history[t - 1, source[edge]] * potentials[edge]
                share = marginals[t, state] / arriving
                for edge in range(incoming[state], incoming[state + 1]):
                    p = history[t - 1, source[edge]] * potentials[edge] * share
                    variances[edge] += p * (1 - p)
