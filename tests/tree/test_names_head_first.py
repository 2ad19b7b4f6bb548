"""Turning backward `flat` arcs, so that a name hangs from its first word."""

import numpy as np
import pytest

from spacy_crfchunk.corpus.arcs import top_down
from spacy_crfchunk.tree.arc_hybrid import NONE
from spacy_crfchunk.tree.parser import headed_by_first_words

FLAT, AMOD, NSUBJ, NMOD = range(4)


def test_the_first_word_takes_the_arc_and_the_dependents_of_the_last():
    # young Anna Maria Berg of-Oslo sang
    heads = np.array([3, 2, 3, 5, 3, NONE])
    relations = np.array([AMOD, FLAT, FLAT, NSUBJ, NMOD, NONE])
    heads, relations = headed_by_first_words(heads, relations, FLAT, np.array([3] * 4 + [4, NONE]))
    assert heads.tolist() == [1, 5, 1, 1, 1, NONE]
    assert relations.tolist() == [AMOD, NSUBJ, FLAT, FLAT, NMOD, NONE]


def test_an_arc_between_chunks_is_left_alone():
    heads, relations = np.array([3, 2, 3, NONE]), np.array([FLAT, AMOD, FLAT, NONE])
    found, _ = headed_by_first_words(heads, relations, FLAT, np.array([0, 2, 2, 3]))
    assert found.tolist() == heads.tolist()


@pytest.mark.parametrize("seed", range(100))
def test_any_tree_stays_a_tree_with_the_same_relations(seed):
    chance, size = np.random.default_rng(seed), 1 + seed % 9
    heads, order = np.full(size, NONE), chance.permutation(size)
    for i in range(1, size):
        heads[order[i]] = chance.choice(order[:i])
    relations = np.where(heads == NONE, NONE, chance.integers(0, 2, size))
    new_heads, new_relations = headed_by_first_words(heads, relations, FLAT, np.zeros(size, int))
    assert len(top_down(new_heads.tolist())) == size
    assert sorted(new_relations) == sorted(relations)
    assert ((new_heads == NONE) == (new_relations == NONE)).all()
