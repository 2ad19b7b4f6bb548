"""What `crfchunk chunk` has to write for one text, and what every output format must offer."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.tokens import Doc, Span, Token


class Role(NamedTuple):
    """A chunk's relation, and the word that it depends on. A sentence's root has no governor."""

    relation: str
    governor: "Token | None"

    def __str__(self) -> str:
        return self.relation if self.governor is None else f"{self.relation}({self.governor.text})"


class ChunkedText(NamedTuple):
    """What is written for one text.

    Attributes:
        doc: The text.
        spans: Those of its chunks that are to be shown, in order.
        scores: The probability of each, if they were asked for.
        shows_roles: Whether their roles were asked for.
        identity: The fields that say where the text came from.
    """

    doc: "Doc"
    spans: Sequence["Span"]
    scores: Sequence[float] | None
    shows_roles: bool
    identity: Mapping[str, Any]

    def roles(self) -> list[Role]:
        """Return the role of each chunk, which is that of its root. Empty if none are shown."""
        roots = [span.root for span in self.spans] if self.shows_roles else []
        return [Role(root.dep_, None if root.head.i == root.i else root.head) for root in roots]

    def labels(self, separator: str) -> list[str]:
        """Return each chunk's type, followed by its score and its role where those are shown."""
        labels = [span.label_ for span in self.spans]
        for notes in [f"{score:.2f}" for score in self.scores or ()], self.roles():
            if notes:
                labels = [f"{a}{separator}{b}" for a, b in zip(labels, notes, strict=True)]
        return labels

    def pieces(self) -> Iterator[tuple[str, ...]]:
        """Cut the text. For each chunk yield what precedes it, and its start, head and end.

        The last tuple holds only what follows the last chunk.
        """
        text, done = self.doc.text, 0
        for span in self.spans:
            head, start, end = span.root, span.start_char, span.end_char
            first, last = head.idx, head.idx + len(head)
            yield text[done:start], text[start:first], text[first:last], text[last:end]
            done = end
        yield (text[done:],)


class Writer:
    """An output format. An output is an opening, then records under headings, then a closing.

    Args:
        nlp: The pipeline whose Docs it is to write.
    """

    shows_tags = False
    suffix = ""  # of an output's name, if that is not the name of the format
    separator = ""  # each record starts with it, and the output's first then loses it

    def __init__(self, nlp: "Language") -> None:
        self._nlp = nlp

    def opening(self, title: str) -> str:
        """Return what stands at the start of an output."""
        return ""

    def heading(self, title: str) -> str:
        """Return what stands before each input, in an output that joins several."""
        return ""

    def record(self, text: ChunkedText) -> str:
        """Return what is written for one text, with its line end."""
        raise NotImplementedError

    def closing(self) -> str:
        """Return what stands at the end of an output."""
        return ""
