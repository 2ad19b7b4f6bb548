"""The transition system and its oracle, against every run of actions on short sentences."""

import functools
import itertools
import math

import numpy as np
import pytest

from spacy_crfchunk.corpus.arcs import top_down
from spacy_crfchunk.tasks.parse.gold_trees import _has_crossing_arcs
from spacy_crfchunk.tree import arc_hybrid
from spacy_crfchunk.tree.arc_hybrid import ACTIONS, NONE, SHIFT, TOKEN


def runs(size, root=NONE, gold=None):
    """The heads and the total cost of every run of legal actions. All share one token table."""
    table = arc_hybrid.token_table(np.zeros((1, size), np.uint64), 4 * size)
    arc_hybrid.link_neighbours(table, np.arange(size))

    def go_on(s0, b0, spare, heads, lost):
        legal = [a for a in range(ACTIONS) if arc_hybrid.is_legal(a, table, s0, b0, root)]
        if not legal:
            yield tuple(heads.get(i, NONE) for i in range(size)), lost
        for action in legal:
            more = arc_hybrid.cost(action, table, s0, b0, np.array(gold)) if gold else 0
            head = table[arc_hybrid.head_by(action, table, s0, b0), TOKEN]
            arc = {} if action == SHIFT else {int(table[s0, TOKEN]): int(head)}
            after = arc_hybrid.take(action, table, s0, b0, spare)
            yield from go_on(*after, spare + arc_hybrid.COPIES, heads | arc, lost + more)

    return list(go_on(NONE, 0, size, {}, 0))


@functools.cache
def trees(size):
    every = itertools.product(range(NONE, size), repeat=size)
    return [heads for heads in every if heads.count(NONE) == 1 and len(top_down(heads)) == size]


def is_projective(heads):
    """No two arcs cross, counting one from beyond the end to the root."""
    arcs = [sorted((i, len(heads) if head == NONE else head)) for i, head in enumerate(heads)]
    return not any(a < c < b < d for (a, b), (c, d) in itertools.product(arcs, repeat=2))


@pytest.mark.parametrize("size", range(1, 6))
def test_the_runs_give_exactly_the_trees_without_crossing_arcs(size):
    found = {heads for heads, _ in runs(size)}
    assert found == set(filter(is_projective, trees(size)))
    assert len(found) == math.comb(3 * size - 2, size - 1) // size
    assert all(_has_crossing_arcs(heads) != (heads in found) for heads in trees(size))


@pytest.mark.parametrize("root", range(5))
def test_a_given_root_leaves_exactly_the_trees_that_have_it(root):
    wanted = {heads for heads in trees(5) if heads[root] == NONE and is_projective(heads)}
    assert {heads for heads, _ in runs(5, root)} == wanted


def test_the_costs_of_any_run_add_up_to_its_wrong_heads():
    for gold in [*filter(is_projective, trees(4)), *list(filter(is_projective, trees(5)))[::9]]:
        for heads, lost in runs(len(gold), gold=gold):
            assert lost == sum(found != wanted for found, wanted in zip(heads, gold, strict=True))
