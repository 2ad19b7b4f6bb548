"""A lemmatizer's model: a classifier of edits, and a lexicon of the words that it gets wrong."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spacy_crfchunk.features.spelling import spelled, spelling
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.linear.container import Arrays, Damaged, is_text, pack, require, take_array
from spacy_crfchunk.linear.emissions import unpaired
from spacy_crfchunk.linear.predicates.hashing import hash_string, mix
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.tasks.lemma.edits import KEEP, Edit

TaggedWord = tuple[str, str]

# The parts of a word, in lower case, that are each weighed with its tag. Saved models rely on them.
_PARTS = (slice(0), slice(2), *(slice(-size, None) for size in range(1, 6)), slice(None))
_SHAPE = spelling("short_shape")
_SEEDS = np.array([hash_string(f"lemma {i}") for i in range(len(_PARTS) + 1)], np.uint64)[:, None]


def word_keys(words: Sequence[TaggedWord]) -> Hashes:
    """Return the keys [templates, words] of the predicates that hold of some tagged words."""
    lower = [word.lower() for word, _ in words]
    texts = [word[part] for part in _PARTS for word in lower]
    texts += [spelled(word, _SHAPE) for word, _ in words] + [tag for _, tag in words]
    hashes = np.array(list(map(hash_string, texts)), np.uint64).reshape(len(_SEEDS) + 1, -1)
    return mix(mix(_SEEDS, hashes[:-1]), hashes[-1])


@dataclass(frozen=True, eq=False)
class LemmaModel:
    """Gives a word its lemma from its spelling and its tag alone, so that answers can be kept."""

    edits: tuple[Edit, ...]  # the classes, of which the first is KEEP
    weights: WeightMatrix
    lexicon: Mapping[TaggedWord, str]
    meta: dict[str, Any]

    @property
    def weight_count(self) -> int:
        """How many weights the classifier has."""
        return len(self.weights.values)

    def lemmas(self, words: Sequence[TaggedWord]) -> list[str]:
        """Return each word's lemma in the lexicon, or else the one that the best edit makes."""
        pairs = zip(words, self.by_edits(words), strict=True)
        return [self.listed(*word) or edited for word, edited in pairs]

    def listed(self, word: str, tag: str) -> str | None:
        """Return what the lexicon has for a word as it is written, or else in lower case."""
        return self.lexicon.get((word, tag)) or self.lexicon.get((word.lower(), tag))

    def by_edits(self, words: Sequence[TaggedWord]) -> list[str]:
        """Apply to each word the edit with the highest score among those that fit it."""
        scores = self.weights.scores(self.weights.index.find(word_keys(words)))
        scores = scores[:, : len(self.edits)]
        lemmas = []
        for i, best in enumerate(scores.argmax(axis=1).tolist()):
            if not (lemma := self.edits[best].apply(word := words[i][0])):
                ranked = (self.edits[e].apply(word) for e in np.argsort(-scores[i], kind="stable"))
                lemma = next(filter(None, ranked), word)
            lemmas.append(lemma)
        return lemmas

    def to_bytes(self) -> bytes:
        """Return the bytes of a model file. The lexicon is an array of JSON, so it is deflated."""
        entries = json.dumps(sorted([*word, lemma] for word, lemma in self.lexicon.items()))
        arrays = self.weights.arrays("edits") | {"lexicon": np.frombuffer(entries.encode(), "u1")}
        return pack({"edits": self.edits, "meta": self.meta}, arrays, deflate=True)

    @classmethod
    def read(cls, header: dict[str, Any], arrays: Arrays) -> "LemmaModel":
        """Return the model in an unpacked file, after checking it."""
        require("edits" in header, "it was trained for another kind of component")
        try:
            edits = tuple(Edit(*edit) for edit in header["edits"])
            entries = json.loads(take_array(arrays, "lexicon", np.uint8).tobytes())
            lexicon = {(word, tag): lemma for word, tag, lemma in entries}
        except (TypeError, ValueError, RecursionError):
            raise Damaged("its edits or its lexicon are malformed") from None
        are_text = all(is_text(list(edit[1:])) for edit in edits) and all(map(is_text, entries))
        require(edits[:1] == (KEEP,) and are_text, "its edits or its lexicon are malformed")
        require(isinstance(header.get("meta"), dict), "it lacks its training settings")
        weights = WeightMatrix.read(arrays, "edits", len(edits), unpaired(len(edits)))
        require(not arrays, "it has arrays that it cannot use")
        return cls(edits, weights, lexicon, header["meta"])
