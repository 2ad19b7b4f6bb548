"""What a file's offsets count: characters, UTF-16 units or bytes.

Python counts characters. JavaScript and Java count UTF-16 units, of which an emoji has two. Go,
Rust and C count the bytes of UTF-8. No file says which it used, so its spans have to show it.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.options import OFFSET_UNITS

CHARACTERS, UTF16, BYTES = OFFSET_UNITS
_NAMES = {CHARACTERS: "characters", UTF16: "UTF-16 units", BYTES: "bytes"}

# What a span costs a unit. Annotators do cut tokens now and then, so that is the weaker evidence.
FITS, FITS_LOOSELY, CUTS_A_TOKEN, IMPOSSIBLE = 0, 1, 2, 6
_DECISIVE = 200  # a unit that has cost this much more than characters is no longer tried

Extent = tuple[int, int]


@lru_cache(maxsize=len(OFFSET_UNITS))
def _boundaries(text: str, unit: str) -> Sequence[int]:
    """The offset of each character, and of the text's end."""
    if length_in(unit, text) == len(text):
        return range(len(text) + 1)
    widths = {character: length_in(unit, character) for character in set(text)}
    return list(accumulate(map(widths.__getitem__, text), initial=0))


def length_in(unit: str, text: str) -> int:
    """The text's length in that unit."""
    if unit == BYTES:
        return len(text.encode(errors="surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2 if unit == UTF16 else len(text)


def in_characters(text: str, start: int, end: int, unit: str) -> Extent | None:
    """A span's offsets in characters, or None if it lies beyond the text or cuts a character."""
    if unit == CHARACTERS:
        return (start, end) if 0 <= start <= end <= len(text) else None
    boundaries = _boundaries(text, unit)
    if not 0 <= start <= end <= boundaries[-1]:
        return None
    first, last = bisect_left(boundaries, start), bisect_left(boundaries, end)
    return (first, last) if (boundaries[first], boundaries[last]) == (start, end) else None


class Reading(NamedTuple):
    """Where a span lies if its offsets count a certain unit, and how badly it fits there."""

    extent: Extent | None
    cost: int


class Evidence(NamedTuple):
    """One span, as each unit reads it."""

    line: int
    text: str
    is_quoted: bool
    readings: dict[str, Reading]

    def covered(self, unit: str) -> str:
        """The span's text in that unit, for a message."""
        extent = self.readings[unit].extent
        return excerpt(self.text[slice(*extent)]) if extent else "nothing"


class UnitChooser:
    """Finds one file's unit. It is characters, unless another fits the spans better."""

    def __init__(self, context: Context) -> None:
        self._context = context
        # For each unit, over the spans that it and characters read differently:
        self._disputed: Counter[str] = Counter()
        self._fitting: Counter[str] = Counter()
        self._gain: Counter[str] = Counter()

    def is_in_doubt(self, text: str) -> bool:
        """Whether a unit that may yet be chosen counts this text otherwise than characters do."""
        rivals = (unit for unit in OFFSET_UNITS if self._gain[unit] > -_DECISIVE)
        return any(length_in(unit, text) != len(text) for unit in rivals)

    def choose(self, spans: Iterable[Evidence], usual: str = CHARACTERS) -> str:
        """The unit of these spans, given them and all earlier ones. `usual` breaks a tie."""
        if self._context.options.offsets:
            return self._context.options.offsets
        spans = list(spans)
        for span in spans:
            self._weigh(span)
        credible = [u for u in OFFSET_UNITS if 2 * self._fitting[u] >= self._disputed[u]]
        most = max(self._gain[unit] for unit in credible)
        best = [unit for unit in credible if self._gain[unit] == most]
        chosen = usual if usual in best and self._disputed[usual] else best[0]
        self._tell(chosen, best, spans)
        return chosen

    def _weigh(self, span: Evidence) -> None:
        plain = span.readings[CHARACTERS]
        for unit, reading in span.readings.items():
            if reading.extent != plain.extent:
                self._disputed[unit] += 1
                self._fitting[unit] += reading.cost <= FITS_LOOSELY
                self._gain[unit] += plain.cost - reading.cost

    def _tell(self, chosen: str, best: list[str], spans: list[Evidence]) -> None:
        """Warn if another unit fits as well as the chosen one, or if that is not characters."""
        name = _NAMES[chosen]
        for rival in dict.fromkeys([*best, CHARACTERS]):
            moved = [s for s in spans if s.readings[rival].extent != s.readings[chosen].extent]
            if chosen == CHARACTERS:  # a quotation that is found where it should be is no doubt
                moved = [s for s in moved if not s.is_quoted or s.readings[chosen].cost != FITS]
            if not moved:
                continue
            first = moved[0]
            example = f"{first.covered(chosen)}, not {first.covered(rival)}"
            if rival in best:
                fault = f"the offsets fit both as {name} and as {_NAMES[rival]}"
                action = f"read as {name}; --offsets {chosen} or --offsets {rival} decides"
            else:
                fault = f"the offsets count {name}, as --offsets {chosen} would say"
                action = "recounted in characters"
            if chosen == CHARACTERS:  # nothing is repaired, so --strict has nothing to refuse
                self._context.notice(f"{fault} (line {first.line}: {example}), and were {action}")
            else:
                self._context.repair(first.line, fault, example, action, len(moved))
            return
