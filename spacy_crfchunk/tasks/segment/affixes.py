"""What a corpus says of each character's place in words (Tseng et al. 2005, section 3.1)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints

AFFIX_TABLES = ("prefix", "suffix", "single")

# Rare words stand in for unknown ones. A character must start or end several: were one enough,
# every rare training word would have a listed prefix and suffix, as unknown words do not.
_RARE = 2
_WORDS_TO_BE_AN_AFFIX = 5


def collect_affixes(chars: Hashes, chunks: Ints, words: Sequence[str]) -> dict[str, Hashes]:
    """Sorted tables of the characters that start rare words, end them, and only stand alone.

    `chunks` gives each of the `words` its start and stop in `chars`.
    """
    start, stop = chunks[:, 0], chunks[:, 1]
    counts, is_long = Counter(words), stop - start > 1
    rare = {word: i for i, word in enumerate(words) if counts[word] <= _RARE and is_long[i]}
    examples = np.fromiter(rare.values(), np.int64)
    in_long_word = np.repeat(is_long, stop - start)
    return {
        "prefix": _frequent(chars[start[examples]], _WORDS_TO_BE_AN_AFFIX),
        "suffix": _frequent(chars[stop[examples] - 1], _WORDS_TO_BE_AN_AFFIX),
        "single": np.setdiff1d(_frequent(chars[~in_long_word], _RARE + 1), chars[in_long_word]),
    }


def is_listed(table: Hashes, values: Hashes) -> Flags:
    """`np.isin`, for a table that is sorted already."""
    if not len(table):
        return np.zeros(len(values), np.bool_)
    return table.take(table.searchsorted(values), mode="clip") == values


def _frequent(chars: Hashes, at_least: int) -> Hashes:
    distinct, counts = np.unique(chars, return_counts=True)
    return distinct[counts >= at_least]
