"""Features of whole chunkings.

A chunking is itself a sequence, whose units are its chunks and the tokens outside them. Given
attributes, units are read by the templates and the kernel that read tokens: `type[-1] last[0]`
is the type of the unit before and the last word of this one. Saved re-rankers depend on what
the attributes mean. Add one rather than change one.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.keys import KeyMaker, mix
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of
from spacy_crfchunk.papers.gao.proposals import Proposals

# Of the attributes that a model reads, the likeliest to tell words apart, and to group them.
_WORDS = ("plain", "lower", "norm", "word", "orth", "lemma")
_CLASSES = ("tag", "pos", "suffix2", "suffix3", "suffix", "short_shape", "shape")


def choose_sources(attributes: Sequence[str]) -> list[str]:
    """The token attributes that will serve as a token's word and as its class."""
    word = next((name for name in _WORDS if name in attributes), attributes[0])
    others = [name for name in (*_CLASSES, *attributes) if name in attributes and name != word]
    return [word, others[0] if others else word]


class UnitAttributes:
    """The units of some candidates. Each attribute is an array with a value for each unit."""

    def __init__(self, proposals: Proposals, tags: TagSet, words: Hashes, classes: Hashes) -> None:
        self._words, self._classes = words[proposals.tokens], classes[proposals.tokens]
        self._starts = np.flatnonzero(~tags.grammar.continues[proposals.tags])
        self._sizes = np.diff(self._starts, append=len(proposals.tags))
        self._ends = self._starts + self._sizes - 1
        self.bounds: Ints = self._starts.searchsorted(proposals.bounds)
        self.type: Hashes = (tags.type_of[proposals.tags[self._starts]] + 1).astype(np.uint64)

    @cached_property
    def label(self) -> Hashes:
        """A chunk's type, or the class of a token outside."""
        return np.where(self.type > 0, self.type, self.first_class)

    @cached_property
    def marker(self) -> Hashes:
        """A chunk's type, or the word of a token outside."""
        return np.where(self.type > 0, self.type, self.first)

    @cached_property
    def size(self) -> Hashes:
        return np.minimum(self._sizes, 8).astype(np.uint64)

    @cached_property
    def first(self) -> Hashes:
        return self._words[self._starts]

    @cached_property
    def last(self) -> Hashes:
        return self._words[self._ends]

    @cached_property
    def first_class(self) -> Hashes:
        return self._classes[self._starts]

    @cached_property
    def last_class(self) -> Hashes:
        return self._classes[self._ends]

    @cached_property
    def words(self) -> Hashes:
        return self._spell(self._words, np.ones(len(self._words), np.bool_))

    @cached_property
    def classes(self) -> Hashes:
        return self._spell(self._classes, np.ones(len(self._words), np.bool_))

    @cached_property
    def pattern(self) -> Hashes:
        """The classes, with each run of one class counted once."""
        is_new = self._classes != np.roll(self._classes, 1)
        is_new[self._starts] = True
        return self._spell(self._classes, is_new)

    @cached_property
    def earlier(self) -> Hashes:
        """How many units with this label come before it in the sentence: 0, 1, or more."""
        return self._count_alike(np.arange(len(self.type)))

    @cached_property
    def later(self) -> Hashes:
        return self._count_alike(np.arange(len(self.type))[::-1])

    def _spell(self, values: Hashes, kept: np.ndarray) -> Hashes:
        """A hash of each unit's kept values, in order."""
        count = np.cumsum(kept)
        place = (count - count[self._starts].repeat(self._sizes) + 1).astype(np.uint64)
        return np.add.reduceat(mix(mix(place, np.uint64(0)), values) * kept, self._starts)

    def _count_alike(self, direction: Ints) -> Hashes:
        candidate = np.arange(len(self.bounds) - 1, dtype=np.uint64).repeat(np.diff(self.bounds))
        group = mix(mix(candidate, np.uint64(0)), self.label)
        order = direction[np.argsort(group[direction], kind="stable")]
        group, counts = group[order], np.zeros(len(order), np.uint64)
        for distance in (1, 2):
            counts[order[distance:]] += group[distance:] == group[:-distance]
        return counts


ATTRIBUTES = ("type", *(name for name in vars(UnitAttributes) if not name.startswith("_")))


class ChunkingKeys:
    """`sources` are those of `choose_sources`, and `attributes` name the rows of a batch."""

    def __init__(
        self,
        templates: Sequence[Template],
        sources: Sequence[str],
        attributes: Sequence[str],
        tags: TagSet,
    ) -> None:
        self.templates, self.sources = templates, sources
        self._rows, self._tags = [attributes.index(name) for name in sources], tags
        self._names = attributes_of(templates)
        self._make_keys = KeyMaker(templates, self._names)

    def __call__(self, batch: Batch, proposals: Proposals) -> tuple[Hashes, Ints]:
        """Keys [templates, units], and the bounds of the candidates among the units."""
        words, classes = (batch.values[row] for row in self._rows)
        units = UnitAttributes(proposals, self._tags, words, classes)
        values = Batch(np.array([getattr(units, name) for name in self._names]), units.bounds)
        return self._make_keys(values, 0, len(values)), units.bounds
