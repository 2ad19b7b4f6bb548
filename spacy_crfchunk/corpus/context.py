"""The state of one pass over a corpus: the options, the current file and what to report."""

from collections.abc import Collection
from dataclasses import dataclass, field

from spacy_crfchunk.corpus.options import ReadOptions
from spacy_crfchunk.errors import CorpusError, warn


def excerpt(text: object) -> str:
    """Enough of a value to recognise it in a one-line message."""
    shown = repr(text)
    return shown if len(shown) <= 60 else shown[:57] + "..."


def listing(items: Collection[str], most: int = 20) -> str:
    """The items with commas between them, and a count in place of those beyond `most`."""
    shown = ", ".join(list(items)[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


@dataclass
class Context:
    """Gathers what readers have to say, so that a folder gives one message of each kind."""

    options: ReadOptions
    source: str = ""
    unit: str = "line"
    types_seen: set[str] = field(default_factory=set)
    guesses: dict[str, None] = field(default_factory=dict)
    _passed_over: dict[str, None] = field(default_factory=dict)
    _repairs: dict[tuple[str, str], tuple[int, str]] = field(default_factory=dict)
    _noticed: set[str] = field(default_factory=set)

    def error(self, line: int, message: str) -> CorpusError:
        """An error to raise, which names the current file and the line."""
        return CorpusError(f"{self.source}, {self.unit} {line}: {message}")

    def repair(self, line: int, fault: str, example: str, action: str, count: int = 1) -> None:
        """Count a fault in the annotation, which `action` has dealt with. Raises if strict."""
        if self.options.strict:
            raise self.error(line, f"{fault} ({example}); correct it, or leave out --strict")
        first = f"{self.source}, {self.unit} {line}: {fault} ({example})"
        total, first = self._repairs.get((fault, action), (0, first))
        self._repairs[fault, action] = total + count, first

    def wants(self, label: str) -> bool:
        """Whether chunks of this type are to be kept. Remembers that the corpus has it."""
        self.types_seen.add(label)
        types = self.options.types
        return not types or label.casefold() in map(str.casefold, types)

    def guess(self, reading: str) -> None:
        """Record a choice that the user did not make, such as "the columns word,tag,chunk"."""
        self.guesses[reading] = None

    def pass_over(self, what: str) -> None:
        """Record something that may be annotation but is not read, such as "the relations"."""
        self._passed_over[what] = None

    def notice(self, message: str) -> None:
        """Warn at once of an assumption that may be wrong, unless that was done before."""
        if message not in self._noticed:
            self._noticed.add(message)
            warn(f"{self.source}: {message}")

    def report(self, name: str) -> None:
        """Warn of all that was passed over and of each kind of repair, in the corpus `name`."""
        if self._passed_over:
            warn(f"{name}: passed over {'; '.join(list(self._passed_over)[:10])}")
        for (_, action), (count, first) in self._repairs.items():
            warn(f"{first}; {count} in all, {action}. --strict refuses them")
