"""How a word becomes its lemma: by changing its ends, and perhaps its case."""

from difflib import SequenceMatcher
from typing import NamedTuple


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
