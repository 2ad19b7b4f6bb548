"""Beam search over the parser's actions, and learning from that search.

A derivation's score is the sum of its actions' scores. After each step the search keeps the few
best, less any that lag far behind the leader. Most steps of most sentences are clear, so the beam
is mostly narrow, and widens where a sentence can be read in several ways.
"""

from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import LANES, Floats, Hashes, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import load, prefetch, splat, store
from spacy_crfchunk.linear.online import PerceptronState, finish_step, score, update
from spacy_crfchunk.linear.predicates.index import HashTable, row_of
from spacy_crfchunk.tree.arc_hybrid import (
    ACTIONS,
    COPIES,
    NONE,
    SHIFT,
    TOKEN,
    attach,
    cost,
    head_by,
    is_legal,
    link_neighbours,
    link_outwards,
    take,
)
from spacy_crfchunk.tree.arc_templates import Program, Scratch, describe

# A hypothesis is a configuration, the hypothesis of the step before, and the action between them.
_S0, _B0, _PARENT, _ACTION = range(4)


class Sequences(NamedTuple):
    """Runs of tokens, each of which is to become a tree. They need not be neighbours in a text."""

    tokens: Ints  # rows of a token table
    bounds: Ints  # [sequences + 1], into `tokens`
    roots: Ints  # [sequences]: the token that must be the root, or NONE if any may


class Beam(NamedTuple):
    """Room for the search of one sequence. At each step the hypotheses are sorted, best first."""

    hypotheses: Ints  # [steps + 1, width + 1, 4]: in training, the last follows the oracle
    totals: Floats  # [steps + 1, width + 1]: their scores
    scores: Floats  # [LANES]: those of the actions of one configuration
    lag: float  # a hypothesis that is further behind the best is dropped

    @classmethod
    def of(cls, longest: int, width: int, lag: float) -> "Beam":
        """Return room for sequences of up to `longest` tokens."""
        shape = 2 * longest + 1, width + 1
        hypotheses, totals = np.empty((*shape, 4), np.int64), np.empty(shape, np.float32)
        return cls(hypotheses, totals, np.zeros(LANES, np.float32), float(lag))

    @property
    def rows(self) -> int:
        """How many spare rows the token table must have."""
        return COPIES * self.totals.size


@kernel
def parse_sequences(
    table: Ints,
    sequences: Sequences,
    beam: Beam,
    program: Program,
    scratch: Scratch,
    index: HashTable,
    weights: Floats,
) -> None:
    """Attach the tokens of each sequence in the `table`. `weights` is [rows, LANES]."""
    for s in range(len(sequences.roots)):
        steps, root, size = _start(table, sequences, s, beam), sequences.roots[s], 1
        for step in range(steps):
            kept = 0
            for h in range(size):
                s0, b0 = beam.hypotheses[step, h, _S0], beam.hypotheses[step, h, _B0]
                if size > 1 or _choices(table, s0, b0, root) > 1:  # else scores change nothing
                    describe(program, table, s0, b0, scratch)
                    _sum_weights(scratch.keys, index, weights, beam.scores)
                for action in range(ACTIONS):
                    if is_legal(action, table, s0, b0, root):
                        kept = _offer(beam, step, kept, h, action, beam.scores[action])
            size = _advance(table, beam, step, kept)
        _build_tree(table, beam, steps, 0)


@kernel
def learn_sequences(
    table: Ints,
    sequences: Sequences,
    beam: Beam,
    program: Program,
    scratch: Scratch,
    perceptron: PerceptronState,
    gold: Ints,
) -> None:
    """Parse as `parse_sequences` does, and learn from each sequence by one update.

    The oracle's derivation may fall out of the beam while its final score is the highest of all,
    and then an update on whole derivations would teach nothing about the search. So the update is
    on the two beginnings for which the leader is furthest ahead of the oracle (Huang and others,
    2012). Each wrong arc adds the margin to a hypothesis's score, so the oracle must win by that.
    """
    oracle = beam.totals.shape[1] - 1
    for s in range(len(sequences.roots)):
        steps, root, size = _start(table, sequences, s, beam), sequences.roots[s], 1
        worst_step, worst_lead = 0, 0.0
        for step in range(steps):
            kept = 0
            for i in range(size + 1):
                h = i if i < size else oracle
                s0, b0 = beam.hypotheses[step, h, _S0], beam.hypotheses[step, h, _B0]
                describe(program, table, s0, b0, scratch)
                score(perceptron, scratch.keys, beam.scores[:ACTIONS])
                least = len(gold) + 1
                for action in range(ACTIONS):
                    if is_legal(action, table, s0, b0, root):
                        lost = cost(action, table, s0, b0, gold)
                        gain = beam.scores[action] + perceptron.margin * lost
                        if h != oracle:
                            kept = _offer(beam, step, kept, h, action, gain)
                        elif lost <= least:  # of equals, the one that makes an arc at once
                            least = lost
                            _place(beam, step + 1, h, h, action, beam.totals[step, h] + gain)
            size = _advance(table, beam, step, kept)
            _realize(table, beam, step + 1, oracle)
            lead = beam.totals[step + 1, 0] - beam.totals[step + 1, oracle]
            if lead > worst_lead:
                worst_step, worst_lead = step + 1, lead
        _reward_oracle(table, beam, worst_step, program, scratch, perceptron)
        finish_step(perceptron, worst_step > 0)
        _build_tree(table, beam, steps, 0)


@helper
def _start(table: Ints, sequences: Sequences, s: int, beam: Beam) -> int:
    """Set up the first configuration of sequence `s`, and return how many steps it takes."""
    tokens = sequences.tokens[sequences.bounds[s] : sequences.bounds[s + 1]]
    link_neighbours(table, tokens)
    for h in range(beam.totals.shape[1]):
        beam.hypotheses[0, h, _S0], beam.hypotheses[0, h, _B0] = NONE, tokens[0]
        beam.totals[0, h] = 0
    return 2 * len(tokens) - 1


@helper
def _choices(table: Ints, s0: int, b0: int, root: int) -> int:
    count = 0
    for action in range(ACTIONS):
        count += is_legal(action, table, s0, b0, root)
    return count


@helper
def _sum_weights(keys: Hashes, index: HashTable, weights: Floats, scores: Floats) -> None:
    """This mostly waits for memory, twice a key. So all slots are fetched, and then all rows."""
    for key in keys:
        prefetch(index.slots, key >> index.home_shift)
    for k in range(len(keys)):
        keys[k] = row_of(keys[k], index) * np.uint64(LANES)
        prefetch(weights, keys[k])
    total = splat(0.0)
    for row in keys:
        total = total + load(weights, np.int64(row))
    store(scores, 0, total)


@helper
def _place(beam: Beam, step: int, h: int, parent: int, action: int, total: float) -> None:
    beam.hypotheses[step, h, _PARENT], beam.hypotheses[step, h, _ACTION] = parent, action
    beam.totals[step, h] = total


@helper
def _offer(beam: Beam, step: int, kept: int, parent: int, action: int, gain: float) -> int:
    """Sort a successor in among the `kept` ones of the next step, and return their new number."""
    hypotheses, totals = beam.hypotheses[step + 1], beam.totals[step + 1]
    total, width, h = beam.totals[step, parent] + gain, len(totals) - 1, kept
    while h > 0 and totals[h - 1] < total:
        h -= 1
        if h + 1 < width:
            _place(beam, step + 1, h + 1, hypotheses[h, _PARENT], hypotheses[h, _ACTION], totals[h])
    if h < width:
        _place(beam, step + 1, h, parent, action, total)
    return min(kept + 1, width)


@helper
def _advance(table: Ints, beam: Beam, step: int, kept: int) -> int:
    """Take the actions of the successors that do not lag too far, and return their number."""
    totals, size = beam.totals[step + 1], 0
    while size < kept and not totals[0] - totals[size] > beam.lag:
        _realize(table, beam, step + 1, size)
        size += 1
    return size


@helper
def _realize(table: Ints, beam: Beam, step: int, h: int) -> None:
    """Each place in the beam has its own spare rows, counted from the end of the table."""
    new = beam.hypotheses[step, h]
    old = beam.hypotheses[step - 1, new[_PARENT]]
    spare = len(table) - 1 - COPIES * (step * beam.totals.shape[1] + h + 1)
    new[_S0], new[_B0] = take(new[_ACTION], table, old[_S0], old[_B0], spare)


@helper
def _build_tree(table: Ints, beam: Beam, steps: int, h: int) -> None:
    """Make a hypothesis's arcs between the tokens' own rows, in the order of its actions."""
    for step in range(steps, 0, -1):  # move its ancestors into the first place of their steps
        parent = beam.hypotheses[step, h, _PARENT]
        for field in range(4):
            beam.hypotheses[step, 0, field] = beam.hypotheses[step, h, field]
        h = parent
    for step in range(steps):
        s0, b0 = beam.hypotheses[step, 0, _S0], beam.hypotheses[step, 0, _B0]
        action = beam.hypotheses[step + 1, 0, _ACTION]
        if action != SHIFT:
            dependent, head = table[s0, TOKEN], table[head_by(action, table, s0, b0), TOKEN]
            attach(table, dependent, head)
            link_outwards(table, dependent)


@helper
def _reward_oracle(
    table: Ints,
    beam: Beam,
    steps: int,
    program: Program,
    scratch: Scratch,
    perceptron: PerceptronState,
) -> None:
    """Raise the oracle's first `steps` actions and lower the leader's, from where the two part."""
    oracle, parted, h = beam.totals.shape[1] - 1, steps, 0
    for step in range(steps, 0, -1):
        if beam.hypotheses[step, h, _ACTION] != beam.hypotheses[step, oracle, _ACTION]:
            parted = step - 1
        h = beam.hypotheses[step, h, _PARENT]
    for change in (1.0, -1.0):
        h = oracle if change > 0 else 0
        for step in range(steps, parted, -1):
            action, h = beam.hypotheses[step, h, _ACTION], beam.hypotheses[step, h, _PARENT]
            before = beam.hypotheses[step - 1, h]
            describe(program, table, before[_S0], before[_B0], scratch)
            update(perceptron, scratch.keys, action, change)
