"""The tags that frequent words may have (Ratnaparkhi 1996)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_crfchunk.chain.model.model import Model, TagChoices
from spacy_crfchunk.chain.model.storage import Arrays, take_array
from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints
from spacy_crfchunk.linear.container import require

_PREFIX = "dictionary."


@dataclass(frozen=True, eq=False)
class TagDictionary:
    """How often each word had each tag. Rare words are kept for when training is continued."""

    words: Hashes  # [entries]
    tags: Ints  # uint16 [entries]
    counts: Ints  # uint32 [entries]
    threshold: int  # a word seen this often may have only its tags
    tag_count: int

    @classmethod
    def count(
        cls,
        words: Hashes,
        tags: Ints,
        threshold: int,
        tag_count: int,
        earlier: "TagDictionary | None",
    ) -> "TagDictionary":
        """From tagged tokens, added to the `earlier` counts, whose tags keep their numbers."""
        counts = np.ones(len(words))
        if earlier:
            words, tags = np.append(words, earlier.words), np.append(tags, earlier.tags)
            counts = np.append(counts, earlier.counts)
        distinct, word_of = np.unique(words, return_inverse=True)
        entries, entry_of = np.unique(word_of * tag_count + tags, return_inverse=True)
        return cls(
            distinct[entries // tag_count],
            (entries % tag_count).astype(np.uint16),
            np.bincount(entry_of, counts).astype(np.uint32),
            threshold,
            tag_count,
        )

    @classmethod
    def of(cls, model: Model) -> "TagDictionary | None":
        """The one in the model's tables, if any. Raises `Damaged`."""
        tables = {name: table for name, table in model.tables.items() if name.startswith(_PREFIX)}
        if not tables:
            return None
        words = take_array(tables, f"{_PREFIX}words", np.uint64)
        tags = take_array(tables, f"{_PREFIX}tags", np.uint16, words.shape)
        counts = take_array(tables, f"{_PREFIX}counts", np.uint32, words.shape)
        (threshold,) = take_array(tables, f"{_PREFIX}threshold", np.uint32, (1,)).tolist()
        require((tags < len(model.tags)).all(), "its tag dictionary has tags that it lacks")
        require(threshold > 0, "its tag dictionary has no threshold")
        return cls(words, tags, counts, threshold, len(model.tags))

    def as_tables(self) -> Arrays:
        return {
            f"{_PREFIX}words": self.words,
            f"{_PREFIX}tags": self.tags,
            f"{_PREFIX}counts": self.counts,
            f"{_PREFIX}threshold": np.array([self.threshold], np.uint32),
        }

    def allowed(self, words: Hashes) -> TagChoices:
        frequent, set_of, sets = self._lookup
        place = frequent.searchsorted(words)
        choices = set_of[place] * (frequent[place] == words)
        if len(words) < len(sets):  # decoding makes a mask of every set that it is given
            return TagChoices(sets[choices], np.arange(len(words), dtype=np.int32))
        return TagChoices(sets, choices)

    @cached_property
    def _lookup(self) -> tuple[Hashes, Ints, Flags]:
        """Frequent words in order, and each one's row of the distinct sets. Row 0 has every tag."""
        word_of = np.unique(self.words, return_inverse=True)[1]
        kept = (np.bincount(word_of, self.counts) >= self.threshold)[word_of]
        frequent, row_of = np.unique(self.words[kept], return_inverse=True)
        seen = np.zeros((len(frequent), self.tag_count), np.bool_)
        seen[row_of, self.tags[kept]] = True
        sets, set_of = np.unique(seen, axis=0, return_inverse=True)
        return (
            np.append(frequent, np.uint64(2**64 - 1)),  # so that every search finds a place
            np.append(set_of + 1, 0).astype(np.int32),
            np.vstack([np.ones(self.tag_count, np.bool_), sets]),
        )
