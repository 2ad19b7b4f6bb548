"""The approximate diagonal of the log loss's Hessian (Sha and Pereira 2003, section 3.1).

A feature's second derivative is the variance of its count. Taking the positions as independent
leaves the sum over positions of p (1 - p), where p is the probability that it fires there.
"""

from dataclasses import replace

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Doubles, Floats, Ints
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.lattice.forward_backward import expectations, forward
from spacy_crfchunk.crf.lattice.transitions import Transitions
from spacy_crfchunk.crf.memm import local_expectations
from spacy_crfchunk.crf.training.block import Block
from spacy_crfchunk.crf.training.parameters import Sums
from spacy_crfchunk.crf.training.problem import Problem


def hessian_diagonal(problem: Problem, weights: Floats) -> Floats:
    """Takes one sweep for each order: tags and pairs of tags fire with different probabilities."""
    diagonal = _variances(problem, weights, of_tags=False)
    if problem.topology.order == 2:
        design = problem.parameters.designs[0]
        is_tag = design.layout.columns < problem.topology.tag_count
        of_tags = _variances(problem, weights, of_tags=True)
        np.copyto(diagonal[design.span], of_tags[design.span], where=is_tag)
    return np.maximum(diagonal, 0, out=diagonal)


def _variances(problem: Problem, weights: Floats, *, of_tags: bool) -> Floats:
    parameters, topology = problem.parameters, problem.topology
    label_tag = topology.label_columns[:, 0]

    def visit(block: Block, transitions: Transitions, scores: Floats, sums: Sums) -> float:
        marginals, by_edge = _marginals(problem, block, transitions, scores, edges=not of_tags)
        parts = parameters.separate(marginals)
        if of_tags:  # a tag's column sums its labels, so let one label speak for the tag
            for first, *others in (np.flatnonzero(label_tag == tag) for tag in set(label_tag)):
                parts[0][:, first] += parts[0][:, others].sum(axis=1)
                parts[0][:, others] = 0
        inputs = block.inputs
        if inputs.odds is not None:
            inputs = replace(inputs, odds=np.square(inputs.odds))
        parameters.add(sums, inputs, [p * (1 - p) for p in parts], by_edge)
        return 0.0

    total = np.empty_like(weights)
    problem.sweep(weights, visit, total)
    return total


def _marginals(
    problem: Problem, block: Block, transitions: Transitions, scores: Floats, *, edges: bool
) -> tuple[Floats, Doubles]:
    """P(state) at each token and, if asked, the variance of each edge's count."""
    topology, variances = problem.topology, np.zeros(len(transitions.edge_weights))
    if problem.structure.local and block.gold:
        marginals = local_expectations(transitions, scores, block.bounds, block.gold)[1]
    else:
        marginals = expectations(transitions, scores, block.bounds).marginals
    if not edges:
        return marginals, variances
    if problem.structure.local and block.gold:
        history = np.zeros_like(scores)
        history[np.arange(len(scores)), block.gold.states] = 1
        unsafe = np.zeros(len(block.bounds) - 1, np.bool_)
    else:
        _, history, _, unsafe = forward(transitions, scores, block.bounds)
    spans = np.column_stack([block.bounds[:-1], block.bounds[1:]])[~unsafe]
    potentials = transitions.edge_potentials
    _edge_variances(
        history, marginals, spans, topology.incoming, topology.edge_source, potentials, variances
    )
    return marginals, variances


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
