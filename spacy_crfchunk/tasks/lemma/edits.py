"""How a word becomes its lemma: by changing its ends, and perhaps its case."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.kernels.arrays import Flags


class Edit(NamedTuple):
    """Replaces a word's prefix and suffix, and keeps the stem between them.

    "Studies" becomes "study" by Edit(True, "", "", "ies", "y"), which also serves "flies". German
    "gemacht" becomes "machen" by Edit(True, "ge", "", "t", "en").
    """

    lowers: bool  # is the word first put in lower case?
    old_prefix: str = ""
    new_prefix: str = ""
    old_suffix: str = ""
    new_suffix: str = ""

    @classmethod
    def between(cls, word: str, lemma: str) -> "Edit":
        """Return the edit that makes the lemma, with the longest stem that the two share."""
        lowers = lemma == lemma.lower()
        word = word.lower() if lowers else word
        if word == lemma:
            return cls(lowers)
        start, other, size = SequenceMatcher(None, word, lemma, False).find_longest_match()
        return cls(lowers, word[:start], lemma[:other], word[start + size :], lemma[other + size :])

    def apply(self, word: str) -> str:
        """Return the lemma, or "" if the word lacks the ends to replace or a stem between them."""
        word = word.lower() if self.lowers else word
        start, stop = len(self.old_prefix), len(word) - len(self.old_suffix)
        fits = start < stop and word.startswith(self.old_prefix) and word.endswith(self.old_suffix)
        return self.new_prefix + word[start:stop] + self.new_suffix if fits else ""


KEEP = Edit(lowers=False)  # which fits every word


def wrong_edits(edits: Sequence[Edit], words: Sequence[str], lemmas: Sequence[str]) -> Flags:
    """Tell [words, edits] which edits fit each word, but make something other than its lemma.

    Few edits fit any one word, so each is tried only on the words that have its old ends.
    """
    by_shape = defaultdict(list)
    for column, edit in enumerate(edits):
        by_shape[edit.lowers, len(edit.old_prefix), len(edit.old_suffix)].append((column, edit))
    wrong = np.zeros((len(words), len(edits)), np.bool_)
    lower = [word.lower() for word in words]
    for (lowers, before, after), alike in by_shape.items():
        fitting: dict[tuple[str, str], list[tuple[int, str]]]  # by ends: each word's row and stem
        fitting = {(edit.old_prefix, edit.old_suffix): [] for _, edit in alike}
        for row, word in enumerate(lower if lowers else words):
            stop = len(word) - after
            if before < stop and (ends := (word[:before], word[stop:])) in fitting:
                fitting[ends].append((row, word[before:stop]))
        for column, (_, old_prefix, prefix, old_suffix, suffix) in alike:
            stems = fitting[old_prefix, old_suffix]
            wrong[[row for row, s in stems if prefix + s + suffix != lemmas[row]], column] = True
    return wrong
