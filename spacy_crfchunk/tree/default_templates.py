"""The templates that a new parser is trained with. A trained one keeps its own in its file.

They start from those of Zhang and Nivre (2011). `plain` is the word in lower case, and `chunk`
tells a chunk's head and its other words from the tokens outside chunks.
"""


def _lines(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.replace("|", "\n").splitlines())))


# For the actions that attach a chunk's words to each other.
WITHIN = _lines("""
    s0.plain | b0.plain | s0.tag b0.tag | s0.plain b0.tag | s0.tag b0.plain | s0.plain b0.plain
    s0.tag b0.tag b1.tag | s0.plain b0.tag b1.tag | s0.tag b0.plain b1.tag | b0.plain b1.plain
    s0.tag b0.tag b1.plain | s0.tag b0.tag b1.tag b2.tag | s1.tag s0.tag b0.tag
    s1.tag s0.plain b0.tag | s0.tag b0.tag b0.left.tag | s0.tag b0.tag b0.chunk distance
    s1.tag s0.tag s0.left.tag s0.right.tag
""")

# For the actions that attach chunks' heads, and the tokens outside chunks, to each other.
BETWEEN = _lines("""
    s0.plain s0.tag | b0.plain b0.tag | s1.plain s1.tag | b1.plain b1.tag | b2.plain
    s0.suffix3 s0.tag | b0.suffix3 b0.tag

    s0.tag b0.tag s0.chunk b0.chunk | s0.plain b0.tag | s0.tag b0.plain | s0.plain b0.plain
    s1.tag s0.tag s1.chunk s0.chunk | s1.plain s0.tag | s1.tag s0.plain | s1.plain s0.plain
    s1.plain b0.plain | s1.plain s0.pos b0.pos | s1.pos s0.plain b0.tag | s1.tag s0.pos b0.plain
    b0.plain b1.plain | s0.tag b0.plain b1.tag | s0.plain b0.pos b1.pos | s0.pos b0.tag b1.plain
    s1.pos s0.pos b0.plain b1.plain | s0.suffix3 s0.pos b0.plain | s2.plain s0.pos b0.plain

    s1.tag s0.tag b0.tag | s0.tag b0.tag b1.tag | b0.tag b1.tag b2.tag | s2.tag s1.tag s0.tag
    s1.pos s0.pos b0.pos | s0.pos b0.pos b1.pos b1.chunk | s2.pos s1.pos s0.tag b0.tag
    s1.pos s0.pos b0.pos b1.pos b2.pos | s1.pos s0.pos b0.plain b1.pos
    s0.pos b0.plain b1.pos b2.tag | s0.pos b0.pos b1.pos b2.pos b2.next.pos

    s0.tag b0.tag distance | b0.plain distance | s1.tag s0.tag depth | s1.pos s0.pos b0.plain depth

    s0.tag s0.left_kinds b0.tag | s0.tag s0.right_kinds b0.tag | s0.pos b0.tag b0.left_kinds
    s1.tag s1.left_kinds s0.tag s0.left_kinds | s1.tag s1.right_kinds s0.pos b0.pos
    s0.plain s0.right_kinds | s0.plain s0.left_kinds | s1.plain s1.right_kinds s0.pos
    s0.pos s0.left_kinds b0.pos b0.left_kinds

    s0.tag s0.left.plain b0.tag | s0.tag s0.right.plain b0.tag | s0.tag b0.tag b0.left.plain
    s1.tag s0.tag s0.left.plain | s1.tag s1.right.plain s0.tag | s1.tag s0.tag s0.right.tag
    s0.tag s0.left.tag s0.left.inner.tag | s0.tag s0.right.tag s0.right.inner.tag
    b0.tag b0.left.tag b0.left.inner.tag | s1.tag s1.right.tag s1.right.inner.tag s0.tag
    b0.plain b0.left.tag | s0.plain s0.right.plain | s1.plain s0.left.plain

    s0.first.plain s0.tag b0.tag | s0.tag b0.first.plain b0.tag | s0.tag s0.last.tag b0.tag
    s1.tag s1.last.tag s0.first.tag s0.tag | s0.first.plain b0.plain b1.first.plain
    s0.tag s0.next.tag b0.previous.tag b0.tag | s0.previous.tag s0.tag b0.tag
    s1.tag s0.previous.plain s0.tag | s1.first.plain s1.tag s0.tag b0.tag
""")

# For the relation of each arc, once the whole tree is known.
RELATIONS = _lines("""
    dependent.plain side | dependent.suffix3 dependent.tag side | dependent.tag head.tag distance
    dependent.plain head.pos side | dependent.pos head.plain side | dependent.plain head.plain
    dependent.tag dependent.chunk head.pos head.chunk side
    dependent.pos head.tag head.head.pos side
    dependent.pos head.pos head.left_kinds head.right_kinds side
    dependent.tag head.pos dependent.left_kinds dependent.right_kinds side
    dependent.tag dependent.left.plain side | dependent.tag dependent.right.plain side
    dependent.pos head.tag dependent.inner.tag side
    dependent.tag head.pos dependent.outer.tag side
    dependent.pos head.tag dependent.inner.plain side
    dependent.pos head.plain dependent.inner.pos dependent.outer.pos side
    dependent.pos head.tag head.previous.plain side | dependent.pos head.pos head.left.plain side
    dependent.tag head.pos dependent.previous.plain side
    dependent.tag head.pos dependent.next.plain side | dependent.first.plain dependent.pos side
""")
