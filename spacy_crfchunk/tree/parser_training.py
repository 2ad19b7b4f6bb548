"""Train a parser from gold trees and the chunks that it will be given."""

from typing import Any, NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Ints
from spacy_crfchunk.linear.online import Perceptron
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.tree import default_templates
from spacy_crfchunk.tree.arc_hybrid import ACTIONS, HEAD, NONE
from spacy_crfchunk.tree.arc_templates import Scratch
from spacy_crfchunk.tree.beam import learn_sequences
from spacy_crfchunk.tree.parser import Chunked, Passes, Templates, TreeModel

DEFAULT_TEMPLATES = Templates(
    Passes(default_templates.WITHIN, default_templates.BETWEEN, default_templates.RELATIONS)
)

# An update moves a score by the number of templates, so a margin is of that order.
_MARGINS = Passes(10, 40, 20)
_DROPOUT = 0.1
# The beam's width and lag. A wide one finds more to learn from. Once that is learned, a narrow one
# parses nearly as well, in about four fifths of the time.
_TRAINING_BEAM, _PARSING_BEAM = (4, 80.0), (2, 25.0)
# Most weights are left from one rare mistake each. A parser is as good without them, and faster.
MOST_WEIGHTS = Passes(80_000, 1_000_000, 250_000)
_SENTENCES_AT_ONCE = 128


class Treebank(NamedTuple):
    """Sentences with their chunks and trees. Each sequence of the batch is one tree."""

    batch: Batch
    chunk_heads: Ints  # [tokens]: the head of each one's chunk, or NONE
    heads: Ints  # [tokens]: NONE for a root
    relations: Ints  # [tokens]: numbers into `names`, or NONE for a root or an unknown one
    names: tuple[str, ...]

    def select(self, sentences: Ints) -> "Treebank":
        """Return some of the sentences, in this order."""
        batch, tokens = self.batch.select(sentences)
        shift = np.arange(len(tokens)) - tokens
        links = (each[tokens] for each in (self.chunk_heads, self.heads))
        chunk_heads, heads = (np.where(each == NONE, NONE, each + shift) for each in links)
        return Treebank(batch, chunk_heads, heads, self.relations[tokens], self.names)


class ParserTrainer:
    """Learns all three passes together, an epoch at a time.

    Args:
        treebank: What to learn.
        templates: They name the attributes that its batch has.
        seed: The seed of the order of the sentences, and of dropout.
        base: Weights to start from, which are for these templates and the first of the relations.
    """

    def __init__(
        self,
        treebank: Treebank,
        templates: Templates,
        seed: int = 0,
        base: Passes[WeightMatrix] | None = None,
    ) -> None:
        self._treebank, self._templates = around_chunks(treebank), templates
        self._random = np.random.default_rng(seed)
        classes = ACTIONS, ACTIONS, len(treebank.names)
        passes = zip(classes, _MARGINS, base or [None] * 3, strict=True)
        self._perceptrons = Passes(*(Perceptron(n, m, _DROPOUT, seed, w) for n, m, w in passes))

    def epoch(self) -> int:
        """Learn from every sentence once, in a new order. Return the number of mistakes."""
        before = sum(each.mistakes for each in self._perceptrons)
        order = self._random.permutation(len(self._treebank.batch.bounds) - 1)
        for start in range(0, len(order), _SENTENCES_AT_ONCE):
            self._learn(self._treebank.select(order[start : start + _SENTENCES_AT_ONCE]))
        return sum(each.mistakes for each in self._perceptrons) - before

    def model(self, meta: dict[str, Any], most_weights: Passes[int] = MOST_WEIGHTS) -> TreeModel:
        """Return the parser as it is now, with the largest weights of each pass."""
        pairs = zip(self._perceptrons, most_weights, strict=True)
        weights = Passes(*(perceptron.averaged(most) for perceptron, most in pairs))
        return TreeModel(self._templates, self._treebank.names, weights, *_PARSING_BEAM, meta)

    def _learn(self, gold: Treebank) -> None:
        """Relations are learned in the trees that the parser has just built, mistakes and all."""
        table, beam, *sequences = Chunked.of(gold.batch, gold.chunk_heads, *_TRAINING_BEAM)
        passes = zip(sequences, self._templates.programs, self._perceptrons, strict=False)
        for each, program, perceptron in passes:
            perceptron.reserve(4 * len(gold.heads) * len(program.seeds))  # 2 runs of 2n steps
            scratch = Scratch.of(program)
            learn_sequences(table, each, beam, program, scratch, perceptron.state, gold.heads)
        is_right = table[: len(gold.heads), HEAD] == gold.heads
        right = np.flatnonzero(is_right & (gold.relations != NONE))
        keys = self._templates.arc_keys(table, right).T
        allowed = np.ones((len(right), len(gold.names)), np.bool_)
        self._perceptrons.relations.train(keys, gold.relations[right], allowed)


def around_chunks(treebank: Treebank) -> Treebank:
    """Return the nearest trees in which every chunk hangs together under its head.

    A chunk's head takes over the arc of the chunk's highest token, and arcs into the chunk lead to
    its head. Any other token whose arc leaves the chunk hangs from the head. Each arc between
    chunks then leads to one whose highest token is higher, so no cycle can arise.
    """
    _, chunk_heads, heads, relations, _ = treebank
    tokens = np.arange(len(heads))
    unit = np.append(np.where(chunk_heads == NONE, tokens, chunk_heads), NONE)
    by_depth = np.argsort(_depths(heads), kind="stable")
    units, first = np.unique(unit[by_depth], return_index=True)
    highest = by_depth[first]

    leaves_its_chunk = unit[heads] != unit[:-1]
    new_heads = np.where(leaves_its_chunk, unit[:-1], heads)
    new_relations = np.where(leaves_its_chunk, NONE, relations)
    new_relations[highest] = np.where(leaves_its_chunk[units], NONE, relations[units])
    new_heads[units], new_relations[units] = unit[heads[highest]], relations[highest]
    return treebank._replace(heads=new_heads, relations=new_relations)


def _depths(heads: Ints) -> Ints:
    """By pointer jumping: each round doubles how far up every token has looked."""
    above, depths = np.append(heads, NONE), np.append(heads != NONE, False).astype(np.int64)
    while (above != NONE).any():
        depths, above = depths + depths[above], above[above]
    return depths[:-1]
