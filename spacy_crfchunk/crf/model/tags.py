"""The tags that a model predicts, and how they spell chunks.

Chunks are int64 arrays [chunks, 3] of start, stop and the number of the type.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.crf.kernels.arrays import Flags, Ints, run_indices
from spacy_crfchunk.crf.lattice.topology import NO_TAG, Grammar

OUTSIDE = 0  # the number of the tag O, in schemes that have it
MAX_TAGS = 1000


class Scheme(NamedTuple):
    """The prefix of a chunk's only token, and of its first, inner and last ones."""

    only: str
    first: str
    inner: str
    last: str
    has_outside: bool = True


SCHEMES = {
    "bio": Scheme("B", "B", "I", "I"),
    "bioes": Scheme("S", "B", "I", "E"),
    "bies": Scheme("S", "B", "I", "E", has_outside=False),  # words, from characters
    "tags": Scheme("S", "S", "S", "S", has_outside=False),  # every token is a chunk
}


@dataclass(frozen=True)
class TagSet:
    scheme: str
    types: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.tags)

    @cached_property
    def tags(self) -> list[tuple[str, str]]:
        """Each tag's prefix and type."""
        scheme = SCHEMES[self.scheme]
        prefixes = dict.fromkeys(scheme[:4])
        outside = [("O", "")] * scheme.has_outside
        return outside + [(str(prefix), name) for name in self.types for prefix in prefixes]

    @cached_property
    def names(self) -> list[str]:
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
        """[4, types]: the tag of a chunk's only, first, inner and last token."""
        number = {tag: i for i, tag in enumerate(self.tags)}
        roles = SCHEMES[self.scheme][:4]
        return np.array([[number[str(role), name] for name in self.types] for role in roles])

    @cached_property
    def opens(self) -> Flags:
        return np.isin(np.arange(len(self)), self.by_role[:2])

    @cached_property
    def grammar(self) -> Grammar:
        only, first, inner, last = (np.isin(np.arange(len(self)), tags) for tags in self.by_role)
        outside = self.type_of < 0
        continues = ~self.opens & ~outside
        may_end = only | last | outside
        same_type = self.type_of[:, None] == self.type_of
        follows = np.outer(may_end, ~continues) | (np.outer(first | inner, continues) & same_type)
        return Grammar(
            follows, ~continues, may_end, continues, OUTSIDE if outside.any() else NO_TAG
        )

    def encode(self, chunks: Ints, length: int) -> Ints:
        """The tags of `length` tokens."""
        start, stop, kind = chunks.T
        only, first, inner, last = self.by_role
        tags = np.full(length, OUTSIDE, np.int32)
        tags[run_indices(start, stop - start)] = np.repeat(inner[kind], stop - start)
        tags[stop - 1] = last[kind]
        tags[start] = np.where(stop - start == 1, only[kind], first[kind])
        return tags

    def decode(self, tags: Ints) -> Ints:
        """The chunks in legal tags, of any number of sequences."""
        breaks = np.append(np.flatnonzero(~self.grammar.continues[tags]), len(tags))
        kinds = self.type_of[tags[breaks[:-1]]]
        return np.column_stack([breaks[:-1], breaks[1:], kinds])[kinds >= 0]
