"""The state of one pass over a corpus: the options, the current file and what to report."""

from dataclasses import dataclass, field

from spacy_crfchunk.corpus.options import ReadOptions
from spacy_crfchunk.errors import CorpusError, warn


def excerpt(text: object) -> str:
    """Enough of a value to recognise it in a one-line message."""
    shown = repr(text)
    return shown if len(shown) <= 60 else shown[:57] + "..."


@dataclass
class Context:
    """Gathers repairs and notices, so that a folder of files gives one warning of each kind."""

    options: ReadOptions
    source: str = ""
    unit: str = "line"
    types_seen: set[str] = field(default_factory=set)
    _repairs: dict[tuple[str, str], tuple[int, str]] = field(default_factory=dict)
    _noticed: set[str] = field(default_factory=set)

    def error(self, line: int, message: str) -> CorpusError:
        return CorpusError(f"{self.source}, {self.unit} {line}: {message}")

    def repair(self, line: int, fault: str, example: str, action: str, count: int = 1) -> None:
        """Count a fault in the annotation, which `action` has dealt with."""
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

    def notice(self, message: str) -> None:
        """Say what was assumed."""
        if message not in self._noticed:
            self._noticed.add(message)
            warn(f"{self.source}: {message}")

    def report_repairs(self) -> None:
        for (_, action), (count, first) in self._repairs.items():
            warn(f"{first}; {count} in all, {action}. --strict refuses them")
