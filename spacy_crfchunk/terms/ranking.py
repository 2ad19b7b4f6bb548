"""Count the terms of some documents, and rank them."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations, groupby
from typing import Any, NamedTuple

from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.terms import RANKS
from spacy_crfchunk.terms.mentions import MarkedText, Mention, Quotation
from spacy_crfchunk.terms.spellings import Spellings

_ONE_WORD = 0.5  # its weight in a C-value. Less suits abstracts, and more suits manuals.


class RankedTerm(NamedTuple):
    """A row of the result. `count_terms` says what the fields mean."""

    term: str
    count: int  # type: ignore[assignment]
    documents: int
    score: float
    example: str


class Entry(NamedTuple):
    """A row, and some of the sentences that have its term. The first is the row's example."""

    row: RankedTerm
    quotations: list[Quotation]


@dataclass(slots=True)
class _Tally:
    """What is known of one term."""

    count: int = 0
    alone: int = 0  # how many of its mentions are inside no longer one
    actions: int = 0  # and how many are a verb with its object instead
    documents: int = 0
    forms: dict[tuple[bool, str], int] = field(default_factory=dict)
    quotations: list[Quotation] = field(default_factory=list)

    def add(self, mention: Mention, text: MarkedText, most: int) -> None:
        self.count += 1
        self.alone += not (mention.is_nested or mention.is_action)
        self.actions += mention.is_action
        form = mention.is_uninflected, mention.form
        self.forms[form] = self.forms.get(form, 0) + 1
        if self._wants_quotation(most):
            self._keep(text.quote(mention), most)

    def merge(self, other: "_Tally", most: int) -> None:
        self.count += other.count
        self.alone += other.alone
        self.actions += other.actions
        self.documents += other.documents
        for form, count in other.forms.items():
            self.forms[form] = self.forms.get(form, 0) + count
        for quotation in other.quotations:
            if self._wants_quotation(most):
                self._keep(quotation, most)

    def shown(self) -> str:
        """Return the commonest form with an uninflected head. Lower case wins a tie."""
        return max(self.forms, key=lambda form: (form[0], self.forms[form], form[1]))[1]

    def _wants_quotation(self, most: int) -> bool:
        return len(self.quotations) < most or not _is_sentence(self.quotations[0])

    def _keep(self, new: Quotation, most: int) -> None:
        """Keep the first few that differ, but put a whole sentence before any heading."""
        kept = self.quotations
        if all(new[:3] != old[:3] for old in kept):
            is_better = kept and _is_sentence(new) and not _is_sentence(kept[0])
            kept.insert(0 if is_better else len(kept), new)
            del kept[most:]


class Ranking:
    """The terms of some documents.

    Args:
        read: Yields the same texts each time that it is called. Neighbours with the same "source"
            and "row" are one document.
        rank: One of RANKS.
        quotations: How many sentences to keep for each term.

    Attributes:
        documents: How many documents there are.
    """

    def __init__(
        self, read: Callable[[], Iterable[MarkedText]], rank: str, quotations: int = 1
    ) -> None:
        self._read, self._rank, self._most = read, rank, quotations
        self._spellings = Spellings(read())
        self._totals: dict[str, _Tally] = {}
        self.documents = 0
        for _, tallies in self._by_document():
            self.documents += 1
            for key, tally in tallies.items():
                if (total := self._totals.setdefault(key, tally)) is not tally:
                    total.merge(tally, quotations)

    def overall(self, top: int | None = None) -> list[Entry]:
        """Return the `top` terms of all the documents together, or else every term, best first."""
        return self._ranked(self._totals, top)

    def per_document(self, top: int | None) -> Iterator[tuple[Mapping[str, Any], list[Entry]]]:
        """Yield the source and row of each document, and its own terms."""
        for place, tallies in self._by_document():
            yield place, self._ranked(tallies, top)

    def _by_document(self) -> Iterator[tuple[Mapping[str, Any], dict[str, _Tally]]]:
        for place, texts in groupby(self._read(), _document_of):
            written: dict[str, _Tally] = {}
            defined: dict[str, str] = {}
            for text in texts:
                for short, long in text.abbreviations.items():
                    defined.setdefault(short, long)
                for mention in map(self._spellings.reading, text.mentions):
                    if mention.key not in written:
                        written[mention.key] = _Tally()
                    written[mention.key].add(mention, text, self._most)
            tallies: dict[str, _Tally] = {}
            for key, tally in written.items():
                term = self._spellings.term(key, defined)
                if term != key:
                    tally.forms.clear()  # "HRU" is not how its long form is to be shown
                if (first := tallies.setdefault(term, tally)) is not tally:
                    first.merge(tally, self._most)
                first.documents = 1
            yield place, tallies

    def _ranked(self, tallies: Mapping[str, _Tally], top: int | None) -> list[Entry]:
        """Of terms with equal scores, the one that occurs first comes first."""
        scores = self._scores(tallies)
        entries = []
        for key in heapq.nlargest(top or len(scores), scores, key=scores.__getitem__):
            own, total = tallies[key], self._totals[key]
            shown, score = total.shown() if total.forms else key, round(scores[key], 3)
            row = RankedTerm(shown, own.count, total.documents, score, str(own.quotations[0]))
            entries.append(Entry(row, own.quotations))
        return entries

    def _scores(self, tallies: Mapping[str, _Tally]) -> dict[str, float]:
        if self._rank == "c-value":
            # Actions stand apart, or "use filter" would count for the noun "use".
            values = c_values({key: tally.alone for key, tally in tallies.items()})
            return {key: values[key] + _weight(key) * each.actions for key, each in tallies.items()}
        if self._rank == "count":
            return {key: tally.count for key, tally in tallies.items()}
        # Smoothed, so that one document alone is ranked by its counts and not all zero.
        return {
            key: tally.count
            * (1 + math.log((1 + self.documents) / (1 + self._totals[key].documents)))
            for key, tally in tallies.items()
        }


def check_ranking(rank: str, top: int | None) -> None:
    """Raise a SettingsError unless these are a way to rank and a number of terms."""
    if rank not in RANKS:
        raise SettingsError(f"The rank cannot be {rank!r}. Use {', '.join(RANKS)}.")
    if top is not None and top < 1:
        raise SettingsError(f"top cannot be {top}. Give a number from 1, or None for every term.")


def c_values(alone: Mapping[str, int]) -> dict[str, float]:
    """Return each term's C-value (Frantzi, Ananiadou and Mima, 2000), given its count on its own.

        C(a) = log₂(words in a) · (f(a) − the mean of f(b) over the terms b that contain a)

    f counts a term inside longer ones too. So a phrase that is only ever part of one longer term
    scores 0, and one that is part of many keeps most of its count. The paper ranks no single words,
    whose logarithm is 0. Here they weigh half as much as two words do.
    """

    def parts(term: str) -> set[str]:
        words = term.split()
        runs = (" ".join(words[a:b]) for a, b in combinations(range(len(words) + 1), 2))
        return {run for run in runs if run != term and run in alone}

    inside = {term: tuple(parts(term)) for term in alone if " " in term}
    frequency, containers, contained = dict(alone), Counter[str](), Counter[str]()
    for term, shorter in inside.items():
        for part in shorter:
            frequency[part] += alone[term]
    for term, shorter in inside.items():
        for part in shorter:
            containers[part] += frequency[term] > 0
            contained[part] += frequency[term]
    return {
        term: _weight(term) * (f - contained[term] / (containers[term] or 1))
        for term, f in frequency.items()
    }


def _weight(term: str) -> float:
    return math.log2(1 + term.count(" ")) or _ONE_WORD


def _document_of(text: MarkedText) -> dict[str, Any]:
    return {name: text.place[name] for name in ("source", "row", "id") if name in text.place}


def _is_sentence(quotation: Quotation) -> bool:
    return quotation.after.endswith((".", "!", "?", "…", "。", "।"))
