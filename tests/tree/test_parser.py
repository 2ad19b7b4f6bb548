"""The beam against exhaustive search, and the trees that any weights and any chunks give."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from spacy_crfchunk.chain.model.storage import read_bytes
from spacy_crfchunk.corpus.arcs import top_down
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.linear.container import pack, unpack
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.tree import arc_hybrid
from spacy_crfchunk.tree.arc_hybrid import ACTIONS, NONE, SHIFT, TOKEN
from spacy_crfchunk.tree.arc_templates import Scratch, describe
from spacy_crfchunk.tree.parser import Chunked, Passes, Templates, TreeModel
from spacy_crfchunk.tree.parser_training import ParserTrainer, Treebank, around_chunks

ACTION_TEMPLATES = ("s0.tag b0.tag", "s1.tag s0.tag depth", "s0.left.tag b0.left_kinds b1.tag")
TEMPLATES = Templates(Passes(ACTION_TEMPLATES, ACTION_TEMPLATES, ("dependent.tag side",)))


def random_tree(size, chance):
    heads, order = np.full(size, NONE), chance.permutation(size)
    for i in range(1, size):
        heads[order[i]] = chance.choice(order[:i])
    return heads


def random_treebank(sizes, seed=0):
    """Its tags, chunks and trees have nothing to do with each other."""
    chance, bounds = np.random.default_rng(seed), np.cumsum([0, *sizes])
    heads, chunk_heads = [], np.full(bounds[-1], NONE)
    for start, stop in itertools.pairwise(bounds):
        tree = random_tree(stop - start, chance)
        heads.append(np.where(tree == NONE, NONE, tree + start))
        edges = np.unique([start, stop, *chance.integers(start, stop, (stop - start) // 2)])
        for first, end in list(itertools.pairwise(edges))[::2]:
            chunk_heads[first:end] = chance.integers(first, end)
    batch = Batch(chance.integers(1, 6, (1, bounds[-1])).astype(np.uint64), bounds)
    heads = np.concatenate(heads)
    relations = np.where(heads == NONE, NONE, chance.integers(0, 2, len(heads)))
    return Treebank(batch, chunk_heads, heads, relations, ("a", "b"))


@pytest.fixture(scope="module")
def model():
    trainer = ParserTrainer(random_treebank([6] * 200), TEMPLATES)
    trainer.epoch()
    return trainer.model({})


def assert_trees_around_chunks(treebank, heads):
    for start, stop in itertools.pairwise(treebank.batch.bounds):
        local = np.where(heads == NONE, NONE, heads - start)[start:stop].tolist()
        assert local.count(NONE) == 1 and len(top_down(local)) == stop - start
    for token, chunk_head in enumerate(treebank.chunk_heads):
        if chunk_head not in (NONE, token):
            assert treebank.chunk_heads[heads[token]] == chunk_head
        elif heads[token] != NONE:
            assert treebank.chunk_heads[heads[token]] in (NONE, heads[token])


def scores_by_tree(model, batch):
    """The best score of a derivation of each tree, by trying every derivation."""
    table, _, _, between = Chunked.of(batch, np.full(len(batch), NONE), 1, 0)
    arc_hybrid.link_neighbours(table, between.tokens[: len(batch)])
    program, weights, best = model.templates.programs.between, model.weights.between, {}

    def go_on(s0, b0, spare, heads, total):
        scratch = Scratch.of(program)
        describe(program, table, s0, b0, scratch)
        scores = weights.scores(weights.index.find(scratch.keys[:, None].copy()))[0]
        legal = [a for a in range(ACTIONS) if arc_hybrid.is_legal(a, table, s0, b0, NONE)]
        if not legal:
            tree = tuple(heads.get(i, NONE) for i in range(len(batch)))
            best[tree] = max(best.get(tree, -np.inf), total)
        for action in legal:
            head = table[arc_hybrid.head_by(action, table, s0, b0), TOKEN]
            arc = {} if action == SHIFT else {table[s0, TOKEN]: head}
            after = arc_hybrid.take(action, table, s0, b0, spare)
            go_on(*after, spare + arc_hybrid.COPIES, heads | arc, total + scores[action])

    with np.errstate(over="ignore"):
        go_on(NONE, 0, len(batch), {}, 0.0)
    return best


def test_a_beam_that_holds_every_hypothesis_finds_the_best_tree(model):
    wide, narrow, greedy_loses = replace(model, width=64, lag=1e9), replace(model, width=1), 0
    for seed in range(20):
        batch, no_chunks = random_treebank([4], seed).batch, np.full(4, NONE)
        scores = scores_by_tree(model, batch)
        assert scores[tuple(wide.parse(batch, no_chunks)[0])] == max(scores.values())
        greedy_loses += scores[tuple(narrow.parse(batch, no_chunks)[0])] < max(scores.values())
    assert greedy_loses


def test_every_sentence_becomes_one_tree_in_which_chunks_hang_together(model):
    treebank = random_treebank([*range(1, 30), 500], seed=1)
    heads, relations = model.parse(treebank.batch, treebank.chunk_heads)
    assert_trees_around_chunks(treebank, heads)
    assert ((relations == NONE) == (heads == NONE)).all()


def test_chunk_heads_that_make_no_sense_still_give_trees(model):
    treebank = random_treebank([7] * 50)
    nonsense = np.random.default_rng(0).integers(-3, 3, 350).cumsum() + np.arange(350) // 2
    heads, _ = model.parse(treebank.batch, nonsense)
    assert_trees_around_chunks(treebank._replace(chunk_heads=np.full(350, NONE)), heads)


def test_gold_is_moved_around_the_chunks_and_then_stays():
    treebank = random_treebank(list(range(1, 20)) * 5)
    moved = around_chunks(treebank)
    assert_trees_around_chunks(treebank, moved.heads)
    again = around_chunks(moved)
    assert (again.heads == moved.heads).all() and (again.relations == moved.relations).all()


def test_it_learns_a_rule_and_keeps_it_when_it_is_saved_and_continued():
    """Each token hangs from its nearest neighbour on the way to the sentence's one 5."""
    chance, heads, tags = np.random.default_rng(0), [], []
    for start in range(0, 1500, 5):
        root = chance.integers(5)
        tags += [5 if i == root else 1 if i < root else 2 for i in range(5)]
        heads += [NONE if i == root else start + i + (1 if i < root else -1) for i in range(5)]
    batch, heads = Batch(np.array([tags], np.uint64), np.arange(0, 1501, 5)), np.array(heads)
    relations, no_chunks = np.array([NONE, 0, 1, NONE, NONE, NONE])[tags], np.full(1500, NONE)
    treebank = Treebank(batch, no_chunks, heads, relations, ("a", "b"))
    trainer = ParserTrainer(treebank, TEMPLATES)
    mistakes = [trainer.epoch() for _ in range(4)]
    loaded = read_bytes(trainer.model({}).to_bytes(), "m", TreeModel.read)
    continued = ParserTrainer(treebank, TEMPLATES, base=loaded.weights).model({})
    assert mistakes[-1] < mistakes[0]
    for each in loaded, continued:
        assert np.array_equal(each.parse(batch, no_chunks), [heads, relations])


@pytest.mark.parametrize(
    "change",
    [
        {"beam": [0, 1.0]},
        {"beam": [10**9, 1.0]},
        {"beam": None},
        {"relations": []},
        {"relations": ["a"]},
        {"templates": [["s0.tag"], ["s0.tag"]]},
        {"templates": [["s0.tag"], ["s0.tag.tag"], ["head.tag"]]},
        {"templates": [["s0.tag"], ["s0.left"], ["head.tag"]]},
        {"templates": [["s0.tag"], ["head.tag"], ["head.tag"]]},
        {"templates": [["s0.tag " * 9], ["s0.tag"], ["head.tag"]]},
        {"meta": 3},
    ],
    ids=str,
)
def test_a_damaged_file_is_refused_before_any_kernel_reads_it(model, change):
    header, arrays = unpack(model.to_bytes())
    with pytest.raises(ModelError, match="m is damaged"):
        read_bytes(pack(header | change, arrays), "m", TreeModel.read)
