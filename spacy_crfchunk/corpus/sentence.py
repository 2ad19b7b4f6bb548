"""What every reader produces and every writer takes."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeVar

NOUN_PHRASE = "NP"

# Where a Doc keeps its annotation.
CHUNKS_KEY = "chunks"  # the span group that holds the chunks, unless another is named
ENTITIES = "ents"  # stands for `doc.ents` where a span group's name is expected
HEADS = "heads"  # in that group's attrs: the character offset of each head token
UNKNOWN_KEY = "chunks_unknown"  # the span group that covers the tokens of unknown label
PARTIAL_KEY = "crfchunk.partial"  # in user data: each token's label, or None if it is unknown
COLUMNS_KEY = "crfchunk.columns"  # in user data: further input columns, by their position

# What a file calls each of a token's attributes, and the field of a Sentence that holds it.
TOKEN_FIELDS = {"tag": "tags", "pos": "pos", "lemma": "lemmas", "morph": "morphs"}


class Chunk(NamedTuple):
    """Tokens `start` to `end`, the end excluded."""

    start: int
    end: int
    label: str


@dataclass(slots=True)
class Sentence:
    """A sentence, or a record of several, with the annotation that its corpus has.

    A list of token attributes is None when the corpus lacks it, and holds "" where one
    token does. `spaces` is None when the corpus does not say where the spaces were.
    """

    words: list[str]
    spaces: list[bool] | None = None
    tags: list[str] | None = None
    pos: list[str] | None = None
    lemmas: list[str] | None = None
    morphs: list[str] | None = None
    chunks: list[Chunk] | None = None
    """Chunks of certain extent, in order. None: the corpus has no chunk annotation."""
    heads: list[int] | None = None
    """The tokens that head a chunk, in order. None: the corpus does not say."""
    partial: list[str | None] | None = None
    """Each token's label, with None for one that is unknown. None: all labels are known.

    B starts a chunk of any length and I continues one; E and S also end it.
    """
    columns: dict[int, list[str]] = field(default_factory=dict)
    """Further input columns, by their position in the file."""
    sent_starts: Sequence[int] = (0,)
    """The first token of each sentence. Empty when the boundaries are unknown."""
    identity: Mapping[str, Any] = field(default_factory=dict)
    """Fields that say which record it came from, for JSON output."""
    source: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)
    governors: list[int] | None = None
    """The token that each depends on, or -1 for a root. They need not form a tree."""
    relations: list[str] | None = None
    """Each token's relation to its governor, such as "nsubj" or "root"."""

    @property
    def unknown(self) -> list[int]:
        """The tokens whose chunk label is unknown."""
        return [i for i, label in enumerate(self.partial or ()) if label is None]

    @property
    def text(self) -> str:
        """The words with their spaces, or with one between each two if those are not known."""
        if self.spaces is None:
            return " ".join(self.words)
        return "".join(w + " " * space for w, space in zip(self.words, self.spaces, strict=True))

    def has(self, field: str) -> bool:
        """Tell whether it has any annotation in a field. Universal tags count as "tags"."""
        values = (self.tags or self.pos) if field == "tags" else getattr(self, field)
        return any(value != "" for value in values or ())

    def offsets(self) -> list[tuple[int, int]]:
        """Where each token starts and ends in `text`."""
        offsets, start = [], 0
        for i, word in enumerate(self.words):
            offsets.append((start, start + len(word)))
            start += len(word) + (self.spaces is None or self.spaces[i])
        return offsets

    def heads_in(self, chunk: Chunk) -> list[int]:
        """Those of `heads` that lie in the chunk: one, unless its head is not known."""
        heads = self.heads or []
        return heads[bisect_left(heads, chunk.start) : bisect_left(heads, chunk.end)]


class Extent(Protocol):
    """A Chunk or a spaCy Span."""

    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


ExtentT = TypeVar("ExtentT", bound=Extent)


def resolve_overlaps(spans: Iterable[ExtentT]) -> tuple[list[ExtentT], list[ExtentT]]:
    """Split spans into those kept, in order, and those dropped, for the caller to report.

    Of two that overlap the longer is kept, or else the earlier. Empty spans are dropped.
    """
    spans = list(spans)
    edge = 0
    for span in spans:
        if not edge <= span.start < span.end:
            break
        edge = span.end
    else:
        return spans, []

    kept, dropped = [], []
    taken: set[int] = set()
    for span in sorted(spans, key=lambda span: (span.start - span.end, span.start)):
        # No kept span is shorter than this one, so none can hide strictly inside it.
        if span.start >= span.end or span.start in taken or span.end - 1 in taken:
            dropped.append(span)
        else:
            kept.append(span)
            taken.update(range(span.start, span.end))
    return sorted(kept, key=lambda span: span.start), dropped
