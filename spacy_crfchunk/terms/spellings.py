"""Which normal forms are one term: abbreviations, and the capitals of headings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from spacy_crfchunk.terms.mentions import MarkedText, Mention

_PLURALS = (("", ""), ("s", ""), ("es", ""), ("ies", "y"))


class Spellings:
    """Learns from all the texts which term each normal form is to count as.

    A tagger takes the heading "Heat Pumps" for a name. It counts as "heat pump" if that occurs at
    least as often as the capitals do inside sentences. One word counts as its lower case only if
    it never has capitals there, so "Windows" and "window" stay apart.
    """

    def __init__(self, texts: Iterable[MarkedText]) -> None:
        counts, as_name = Counter[str](), Counter[str]()
        meanings: dict[str, set[str]] = defaultdict(set)
        self._known: set[str] = set()
        for text in texts:
            self._known.update([each.key for each in text.mentions if not each.is_action])
            counts.update([mention.key for mention in text.mentions])
            as_name.update([mention.key for mention in text.mentions if mention.is_name])
            for short, long in text.abbreviations.items():
                meanings[short].add(long)
        plainest: dict[str, str] = {}  # of the forms that differ only in case
        self._plain: dict[str, str] = {}
        for key in sorted(counts, key=lambda key: (_capitals(key), len(key), key)):
            lower = key.lower()
            singulars = (lower.removesuffix(a) + b for a, b in _PLURALS if lower.endswith(a))
            plain = next(filter(None, map(plainest.get, singulars)), None)
            if plain and key != lower and as_name[key] <= counts[plain] * (" " in key):
                self._plain[key] = plain
            else:
                plainest.setdefault(lower, key)
        self._long: dict[str, str] = {}
        for short, longs in meanings.items():
            if len(terms := {self._plain.get(long, long) for long in longs}) == 1:
                self._long[short] = terms.pop()

    def reading(self, mention: Mention) -> Mention:
        """Return a mention, or its longer rival if the texts have that as a term."""
        return mention.rival if mention.rival and mention.rival.key in self._known else mention

    def term(self, key: str, defined: Mapping[str, str]) -> str:
        """Return what a normal form counts as, in a document that has `defined` abbreviations.

        One that it does not define means what the other documents say, if they agree.
        """
        key = defined.get(key) or self._long.get(key, key)
        return self._plain.get(key, key)


def _capitals(key: str) -> int:
    return 0 if key.islower() else sum(map(str.isupper, key))
