"""Build a lexicon from tagged words, and lexicons to train with that flatter no word.

A lexicon that has counted a training token knows that token's answer: a word seen once has
exactly its gold tag. A model trained so would trust classes far more than new text deserves. So
the text is cut into folds, and each is read with a lexicon of all the others (jackknifing).
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from spacy_crfchunk.features.lexicon import LONGEST_SUFFIX, Lexicon, lexicon_key
from spacy_crfchunk.features.spelling import plain
from spacy_crfchunk.kernels.arrays import Doubles, Ints

FOLDS = 10

_MOST_TAGS = 62  # so that a set of tags fits an integer; rarer tags are not counted
_COMMON, _RARE = 0.2, 0.03  # the least share of a word's tokens that makes a tag so
_WORDS_FOR_A_SUFFIX = 5
_GUESS_WEIGHT = 0.8  # in tokens: what a word's suffix adds to its counts
_RESERVED = re.compile(r"[|~\s]")
_STORABLE = re.compile(r"[^\t\n\0]+")


class WordCounts:
    """How often each word has each tag in each fold.

    `folds` holds (word, tag) pairs. Those of `word_list` belong to no fold, so always count.
    """

    def __init__(
        self,
        folds: Sequence[Iterable[tuple[str, str]]],
        word_list: Iterable[tuple[str, str]] = (),
    ) -> None:
        parts = [Counter(pairs) for pairs in (*folds, word_list)]
        frequencies = Counter(tag for part in parts for _, tag in part if tag)
        tags = {tag: i for i, (tag, _) in enumerate(frequencies.most_common(_MOST_TAGS))}
        keys = {word: lexicon_key(plain(word)) for word in {w for part in parts for w, _ in part}}
        self._words = sorted(k for k in set(keys.values()) if _STORABLE.fullmatch(k))
        self._tags = [_RESERVED.sub("_", tag) for tag in tags]
        rows = {key: i for i, key in enumerate(self._words)}
        self._cells: list[Ints] = []  # for each part, [entries, 3]: word, tag and count
        for part in parts:
            cells = [(rows.get(keys[w], -1), tags.get(t, -1), n) for (w, t), n in part.items()]
            table = np.array(cells, np.int64).reshape(-1, 3)
            self._cells.append(table[(table >= 0).all(axis=1)])
        # For each length from 0, the distinct suffixes, and which of them each word has.
        self._suffixes = [
            np.unique([w[max(len(w) - size, 0) :] for w in self._words], return_inverse=True)
            for size in range(LONGEST_SUFFIX + 1)
        ]

    def lexicon(self, without: int | None = None) -> Lexicon:
        """The lexicon of all the counts, or of all but those of one fold."""
        word, tag, count = np.concatenate([c for i, c in enumerate(self._cells) if i != without]).T
        if not len(word):
            return Lexicon()
        counts = np.zeros((len(self._words), len(self._tags)))
        np.add.at(counts, (word, tag), count)
        seen = np.flatnonzero(counts.any(axis=1))
        suffixes, guesses = self._guess(counts, seen)
        classes = self._classes(counts[seen] + _GUESS_WEIGHT * guesses[seen])
        return Lexicon(
            dict(zip(map(self._words.__getitem__, seen), classes, strict=True)), suffixes
        )

    def _guess(self, counts: Doubles, seen: Ints) -> tuple[dict[str, str], Doubles]:
        """The classes of informative suffixes, and [words, tags] probabilities by suffix alone.

        Each word that was seen votes once, so rare words, which resemble unknown ones, decide.
        A suffix is informative if enough words have it and its class is not its own suffix's.
        """
        votes, width = counts[seen].argmax(axis=1), len(self._tags)
        table: dict[str, str] = {}
        guesses, current = np.zeros_like(counts), np.full(len(counts), "", object)
        for size, (suffixes, suffix_of) in enumerate(self._suffixes):
            voters = np.bincount(suffix_of[seen], minlength=len(suffixes))
            kept = np.flatnonzero(voters >= (_WORDS_FOR_A_SUFFIX if size else 1))
            row_of = np.full(len(suffixes), len(kept))  # the last row takes all other suffixes
            row_of[kept] = np.arange(len(kept))
            cells = row_of[suffix_of[seen]] * width + votes
            tally = np.bincount(cells, minlength=(len(kept) + 1) * width).reshape(-1, width)[:-1]
            shares = tally / voters[kept, None]
            classes = np.array(self._classes(shares, rare=_COMMON), object)
            words = np.flatnonzero(row_of[suffix_of] < len(kept))
            rows = row_of[suffix_of[words]]
            news = np.unique(rows[classes[rows] != current[words]])
            table.update(zip(suffixes[kept[news]].tolist(), classes[news], strict=True))
            guesses[words], current[words] = shares[rows], classes[rows]
        return table, guesses

    def _classes(self, counts: Doubles, rare: float = _RARE) -> list[str]:
        """The class of each row of [rows, tags]."""
        shares, bits = counts / counts.sum(axis=1, keepdims=True), 1 << np.arange(len(self._tags))
        sets = shares.argmax(axis=1), (shares >= _COMMON) @ bits, (shares >= rare) @ bits
        kinds = list(zip(*(column.tolist() for column in sets), strict=True))

        def name(best: int, common: int, plausible: int) -> str:
            others = [(i, tag) for i, tag in enumerate(self._tags) if i != best]
            marked = [f"|{tag}" for i, tag in others if common >> i & 1]
            marked += [f"~{tag}" for i, tag in others if (plausible & ~common) >> i & 1]
            return "".join([self._tags[best], *marked])

        names = {kind: name(*kind) for kind in set(kinds)}
        return [names[kind] for kind in kinds]
