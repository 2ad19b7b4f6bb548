"""The tags that a model predicts, and how they spell chunks.

Chunks are int64 arrays [chunks, 3] of start, stop and the number of the type.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.lattice.topology import NO_TAG, Grammar
from spacy_crfchunk.kernels.arrays import Flags, Ints, run_indices

OUTSIDE = 0  # the number of the tag O, in schemes that have it
MAX_TAGS = 1000


class Scheme(NamedTuple):
    """The prefixes of a chunk's only token, and of its first, inner and last ones.

    In a scheme that marks heads, `prefixes` spell a chunk whose last token is its head. Where the
    head comes sooner, the tokens from it on take theirs from `from_head`.
    """

    prefixes: tuple[str, str, str, str]
    from_head: tuple[str, str, str, str] | None = None
    has_outside: bool = True


SCHEMES = {
    "bio": Scheme(("B", "B", "I", "I")),
    "bioes": Scheme(("S", "B", "I", "E")),
    "headed": Scheme(("S", "B", "I", "EH"), ("S", "BH", "IH", "E")),
    "bies": Scheme(("S", "B", "I", "E"), has_outside=False),  # words, from characters
    "tags": Scheme(("S", "S", "S", "S"), has_outside=False),  # every token is a chunk
}


@dataclass(frozen=True)
class TagSet:
    """The tags of one of SCHEMES for some chunk types, numbered from 0.

    The "headed" scheme spells a chunk's head too. B and I come before the head, and the first
    token with another tag is the head:

        the  big  dog        Henry  the  Eighth       the  man  himself
        B    I    EH         BH     IH   E            B    IH   E

    So a chunking with heads has exactly one tagging, and one type needs eight tags: one vector.
    """

    scheme: str
    types: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.tags)

    @cached_property
    def has_heads(self) -> bool:
        """Whether the tags show each chunk's head."""
        return SCHEMES[self.scheme].from_head is not None

    @cached_property
    def tags(self) -> list[tuple[str, str]]:
        """Each tag's prefix and type."""
        scheme = SCHEMES[self.scheme]
        prefixes = dict.fromkeys(scheme.prefixes + (scheme.from_head or ()))
        outside = [("O", "")] * scheme.has_outside
        return outside + [(prefix, name) for name in self.types for prefix in prefixes]

    @cached_property
    def names(self) -> list[str]:
        """Each tag's name, such as "B-NP"."""
        if self.scheme == "tags":
            return list(self.types)
        return [f"{prefix}-{name}" if name else prefix for prefix, name in self.tags]

    @cached_property
    def type_of(self) -> Ints:
        """[tags]: the number of each one's type, or -1 for O."""
        number = {name: i for i, name in enumerate(self.types)}
        return np.array([-1 if prefix == "O" else number[name] for prefix, name in self.tags])

    @cached_property
    def by_role(self) -> Ints:
        """[4, types]: the tag of the only, first, inner and last token of a head-final chunk."""
        return self._numbers(SCHEMES[self.scheme].prefixes)

    @cached_property
    def _from_head(self) -> Ints:
        """As `by_role`, for a chunk whose head is its first token."""
        scheme = SCHEMES[self.scheme]
        return self._numbers(scheme.from_head or scheme.prefixes)

    def _numbers(self, prefixes: tuple[str, ...]) -> Ints:
        number = {tag: i for i, tag in enumerate(self.tags)}
        return np.array([[number[prefix, name] for name in self.types] for prefix in prefixes])

    @cached_property
    def role_sets(self) -> Flags:
        """[4, types, tags]: the tags that a chunk's only, first, inner and last token may have."""
        every = np.arange(len(self))
        return (self.by_role[..., None] == every) | (self._from_head[..., None] == every)

    @cached_property
    def opens(self) -> Flags:
        """[tags]: whether each starts a chunk."""
        return np.isin(np.arange(len(self)), [self.by_role[:2], self._from_head[:2]])

    @cached_property
    def before_head(self) -> Flags:
        """[tags]: whether each says that its chunk's head is still to come."""
        return np.isin(np.arange(len(self)), self.by_role[1:3]) & self.has_heads

    @cached_property
    def grammar(self) -> Grammar:
        """Which sequences of the tags spell chunks."""
        only, first, inner, last = (sets.any(axis=0) for sets in self.role_sets)
        outside = self.type_of < 0
        continues = ~self.opens & ~outside
        may_end = only | last | outside
        extends = np.outer(first | inner, continues) & (self.type_of[:, None] == self.type_of)
        outline = np.arange(len(self), dtype=np.int32)
        if self.has_heads:
            outline[self._from_head] = self.by_role
            extends[np.ix_(~self.before_head, self.by_role[2:].ravel())] = False  # a second head
            extends[np.ix_(self.before_head, self._from_head[3])] = False  # no head
        follows = np.outer(may_end, ~continues) | extends
        before_start = OUTSIDE if outside.any() else NO_TAG
        return Grammar(follows, ~continues, may_end, continues, outline, before_start)

    def encode(self, chunks: Ints, length: int, heads: Flags | None = None) -> Ints:
        """Return the int32 tags [length] that spell sorted `chunks`.

        `heads` [length] marks the chunks' heads, and matters only if the scheme has them. A chunk
        with no mark is headed by its last token, and one with several by the first of them.
        """
        start, stop, kind = chunks.T
        only, first, inner, last = self.by_role
        tags = np.full(length, OUTSIDE, np.int32)
        tags[run_indices(start, stop - start)] = np.repeat(inner[kind], stop - start)
        tags[stop - 1] = last[kind]
        tags[start] = np.where(stop - start == 1, only[kind], first[kind])
        if heads is not None and self.has_heads:
            head = _first_from(start, heads)
            rest = run_indices(head, np.where(head < stop - 1, stop - head, 0))
            variant = np.arange(len(self))
            variant[self.by_role] = self._from_head
            tags[rest] = variant[tags[rest]]
        return tags

    def decode(self, tags: Ints) -> Ints:
        """Return the chunks [chunks, 3] in legal tags, of any number of sequences."""
        breaks = np.append(np.flatnonzero(~self.grammar.continues[tags]), len(tags))
        kinds = self.type_of[tags[breaks[:-1]]]
        return np.column_stack([breaks[:-1], breaks[1:], kinds])[kinds >= 0]

    def heads(self, tags: Ints, chunks: Ints) -> Ints:
        """Return the position [chunks] of the head of each of the `chunks` that `tags` spell.

        In a scheme without heads this is the chunk's last token.
        """
        if not self.has_heads:
            return chunks[:, 1] - 1
        return _first_from(chunks[:, 0], ~self.before_head[tags])


def _first_from(starts: Ints, marks: Flags) -> Ints:
    """The first marked position at or after each start, or else the length."""
    marked = np.append(np.flatnonzero(marks), len(marks))
    return marked[marked.searchsorted(starts)]
