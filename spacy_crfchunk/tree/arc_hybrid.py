"""The arc-hybrid transition system (Kuhlmann and others, 2011), and its dynamic oracle.

A configuration is a stack, whose top is s0, and a buffer of unread tokens, whose front is b0:

    SHIFT   moves b0 onto the stack.
    LEFT    makes b0 the head of s0, and pops s0.
    RIGHT   makes s1 the head of s0, and pops s0.

Parsing ends when the buffer is empty and one token is left on the stack, which is the root. Every
other token is pushed once and popped once, with a head that is popped later. So any run of legal
actions takes 2n - 1 steps, and gives one tree with no cycle and no crossing arcs.

A search keeps several configurations at once, and copying a stack for each would be quadratic. So
tokens are rows of a table that link to each other, and an action changes only fresh copies of the
rows that it touches. A configuration is then just two rows, s0 and b0: the stack hangs below one,
and the buffer follows the other.
"""

import numpy as np

from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.kernels.jit import helper

SHIFT, LEFT, RIGHT, ACTIONS = range(4)

# The columns of a token table, before those of the tokens' attributes. A link is another row.
LINKS = (
    *("token", "below"),  # the row of which it is a copy, and the one under it on the stack
    *("previous", "next"),  # its neighbours in the sequence in which it was last parsed
    *("head", "left", "right"),  # its head, and its outermost dependent on each side
    *("inner", "outer"),  # its siblings on the same side, nearer to the head and further from it
    *("first", "last"),  # the ends of its subtree
)
# For its dependents on each side: a bit for each value that their first attribute has.
KINDS = ("left_kinds", "right_kinds")
TOKEN, BELOW, _PREVIOUS, NEXT, HEAD, _LEFT, _RIGHT, _INNER, _OUTER, _FIRST, _LAST = range(11)
_LEFT_KINDS, _RIGHT_KINDS, _KIND = range(11, 14)

# The link to no row. The table has a last row for it, so that following a link needs no test.
NONE = -1
COPIES = 2  # the most rows that an action writes


def token_table(values: Hashes, spare_rows: int) -> Ints:
    """Return a table of unattached tokens with these attribute values, and room for copies."""
    count, fixed = values.shape[1], len(LINKS) + len(KINDS)
    table = np.empty((count + spare_rows + 1, fixed + len(values)), np.int64)
    table[-1, : len(LINKS)], table[-1, len(LINKS) :] = NONE, 0
    table[:count] = table[-1]
    table[:count, TOKEN] = table[:count, _FIRST] = table[:count, _LAST] = np.arange(count)
    table[:count, fixed:] = values.T.view(np.int64)
    return table


@helper
def link_neighbours(table: Ints, tokens: Ints) -> None:
    """Link each token of a sequence to the one before it and the one after it."""
    for i in range(len(tokens)):
        table[tokens[i], _PREVIOUS] = tokens[i - 1] if i > 0 else NONE
        table[tokens[i], NEXT] = tokens[i + 1] if i + 1 < len(tokens) else NONE


@helper
def is_legal(action: int, table: Ints, s0: int, b0: int, root: int) -> bool:
    """Tell whether an action can be taken. A `root` other than NONE must be the stack's bottom."""
    if action == SHIFT:
        return b0 != NONE and (s0 == NONE or table[b0, TOKEN] != root)
    may_pop = s0 != NONE and table[s0, TOKEN] != root
    return may_pop and head_by(action, table, s0, b0) != NONE


@helper
def head_by(action: int, table: Ints, s0: int, b0: int) -> int:
    """Return the row that LEFT or RIGHT makes the head of s0."""
    return b0 if action == LEFT else table[s0, BELOW]


@helper
def take(action: int, table: Ints, s0: int, b0: int, spare: int) -> tuple[int, int]:
    """Return s0 and b0 after a legal action, which writes its copies from the row `spare` on."""
    if action == SHIFT:
        _copy(table, b0, spare)
        table[spare, BELOW] = s0
        return spare, table[b0, NEXT]
    head, dependent = spare, spare + 1
    _copy(table, head_by(action, table, s0, b0), head)
    _copy(table, s0, dependent)
    attach(table, dependent, head)
    return (table[s0, BELOW], head) if action == LEFT else (head, b0)


@helper
def _copy(table: Ints, source: int, target: int) -> None:
    old, new = table[source], table[target]
    for column in range(len(old)):
        new[column] = old[column]


@helper
def attach(table: Ints, dependent: int, head: int) -> None:
    """Make an arc. Dependents are attached from the head outwards, so this one is the outermost."""
    if table[dependent, TOKEN] < table[head, TOKEN]:
        side, edge, kinds = _LEFT, _FIRST, _LEFT_KINDS
    else:
        side, edge, kinds = _RIGHT, _LAST, _RIGHT_KINDS
    table[dependent, HEAD], table[dependent, _INNER] = head, table[head, side]
    table[head, side], table[head, edge] = dependent, table[dependent, edge]
    table[head, kinds] |= 1 << table[dependent, _KIND] % 63


@helper
def link_outwards(table: Ints, dependent: int) -> None:
    """Let a token's inner sibling know of it. Only a final arc may, since copies share siblings."""
    if table[dependent, _INNER] != NONE:
        table[table[dependent, _INNER], _OUTER] = dependent


@helper
def cost(action: int, table: Ints, s0: int, b0: int, gold: Ints) -> int:
    """Count the `gold` arcs that can be made now, and no longer can after a legal action.

    This is the dynamic oracle of Goldberg and Nivre (2013). An arc between two tokens can still be
    made if both are in the buffer, if one is on the stack and the other in the buffer, or if the
    head lies just under its dependent on the stack. Being the root counts as an arc too.

    Where the gold has no crossing arcs, all arcs that can be made singly can be made together. So
    some action costs 0, and the costs of a whole run add up to its number of wrong heads. Where it
    has, the cheapest actions still make most of its arcs.
    """
    lost = 0
    if action == SHIFT:  # b0 is parted from the stack, except that s0 may still become its head
        front, row = table[b0, TOKEN], s0
        while row != NONE:
            lost += gold[table[row, TOKEN]] == front
            lost += gold[front] == table[row, TOKEN] and row != s0
            row = table[row, BELOW]
        return lost + (gold[front] == NONE and s0 != NONE)
    top, row = table[s0, TOKEN], b0  # s0 is parted from everything, except the head that it gets
    could_be_attached = gold[top] == table[table[s0, BELOW], TOKEN]
    while row != NONE:
        lost += gold[table[row, TOKEN]] == top
        could_be_attached |= gold[top] == table[row, TOKEN]
        row = table[row, NEXT]
    return lost + (could_be_attached and gold[top] != table[head_by(action, table, s0, b0), TOKEN])
