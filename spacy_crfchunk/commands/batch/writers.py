"""The output formats of `crfchunk chunk`.

`--help` lists them, so this module does not import spaCy, and asks for corpus writers only on use.
"""

import html
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from spacy_crfchunk import corpus
from spacy_crfchunk.corpus.sentence import HEADS, Chunk, Sentence

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.tokens import Doc, Span, SpanGroup

_TYPES = ("NP", "VP", "PP", "ADVP", "ADJP", "SBAR", "PRT")


class ChunkedText(NamedTuple):
    """What is written for one text.

    Attributes:
        doc: The text.
        group: The span group that the chunker wrote.
        spans: Those of its chunks that are to be shown, in order.
        scores: The probability of each, if they were asked for.
        identity: The fields that say which JSON record the text came from.
    """

    doc: "Doc"
    group: "SpanGroup"
    spans: Sequence["Span"]
    scores: Sequence[float] | None
    identity: Mapping[str, Any]

    def heads(self) -> list[int]:
        """Return the index of each chunk's root, from the stored heads where that is the same."""
        doc, spans, offsets = self.doc, self.spans, self.group.attrs.get(HEADS, ())
        if len(offsets) == len(spans) == len(self.group) and not doc.has_annotation("DEP"):
            index_at = {offset: i for i, offset in enumerate(doc.to_array("IDX").tolist())}  # type: ignore[arg-type]
            if all(offset in index_at for offset in offsets):
                return [index_at[offset] for offset in offsets]
        return [span.root.i for span in spans]

    def labels(self, separator: str) -> list[str]:
        """Return each chunk's type, followed by the separator and its score if there are scores."""
        labels = [span.label_ for span in self.spans]
        if self.scores is None:
            return labels
        return [f"{a}{separator}{b:.2f}" for a, b in zip(labels, self.scores, strict=True)]

    def pieces(self) -> Iterator[tuple[str, ...]]:
        """Cut the text. For each chunk yield what precedes it, and its start, head and end.

        The last tuple holds only what follows the last chunk.
        """
        text, done = self.doc.text, 0
        for span, i in zip(self.spans, self.heads(), strict=True):
            head, start, end = self.doc[i], span.start_char, span.end_char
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


class BracketWriter(Writer):
    """A line for each text, as `format_brackets` writes it.

    It cuts the Doc's text at the chunks, because making a Sentence costs more than chunking does.
    """

    def record(self, text: ChunkedText) -> str:
        """Return a line such as "[NP The cat] sat on [NP the mat] ."."""
        whole, done, parts = text.doc.text, 0, []
        for span, label in zip(text.spans, text.labels(":"), strict=True):
            start, end = span.start_char, span.end_char
            parts.append(f"{whole[done:start]} [{label} {whole[start:end]}] ")
            done = end
        return " ".join(f"{''.join(parts)}{whole[done:]}".split()) + "\n"


class TerminalWriter(Writer):
    """The same line for a terminal, with a colour for each type and with heads in bold."""

    _COLOURS = (36, 33, 32, 35, 31, 34, 95)  # ANSI codes, for each of _TYPES

    def record(self, text: ChunkedText) -> str:
        """Return the line of brackets, with escape codes around each chunk and each head."""
        *chunks, (rest,) = text.pieces()
        parts = [
            f"{gap} \x1b[{self._COLOURS[_colour_number(span.label_)]}m"
            f"[{label} {start}\x1b[1m{head}\x1b[22m{end}]\x1b[0m "
            for (gap, start, head, end), span, label in zip(
                chunks, text.spans, text.labels(":"), strict=True
            )
        ]
        return " ".join(f"{''.join(parts)}{rest}".split()) + "\n"


class ConllWriter(Writer):
    """A line for each token."""

    shows_tags = True

    def record(self, text: ChunkedText) -> str:
        """Return the columns word, tag if there is one, and IOB2 label, and then a blank line."""
        return corpus.format_conll(_sentence(text)) if len(text.doc) else ""


class JsonlWriter(Writer):
    """A JSON object for each text."""

    shows_tags = True

    def record(self, text: ChunkedText) -> str:
        """Return one line with the text, its chunks and their heads, and its tokens."""
        sentence = _sentence(text)
        sentence.heads, sentence.identity = text.heads(), text.identity
        return corpus.format_jsonl(sentence, text.scores)


class HtmlWriter(Writer):
    """One page that loads nothing else. Each text keeps its own spaces and line breaks.

    Labels are drawn by the style sheet, so what a reader copies or searches is the text alone.
    """

    _COLOURS = ("#cfe8fa", "#ffd8a8", "#c3e6a1", "#e0c8f5", "#ffc9d6", "#fff0a0", "#b8ecdf")
    _STYLE = (
        "body { font-family: sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em }\n"
        "p { white-space: pre-wrap; overflow-wrap: anywhere; line-height: 2 }\n"
        "mark { color: inherit; padding: 0.2em 0.15em; border-radius: 0.3em }\n"
        "mark::after { content: attr(data-label); font-size: 0.6em; color: #444;\n"
        "  white-space: nowrap; unicode-bidi: isolate; padding: 0 0.2em; margin: 0 0.2em }\n"
    )

    def opening(self, title: str) -> str:
        """Return the page's head, with the pipeline's language and writing direction."""
        lang = "und" if self._nlp.lang == "xx" else self._nlp.lang
        direction = self._nlp.vocab.writing_system.get("direction", "ltr")
        colours = "".join(f".c{i} {{ background: {c} }}\n" for i, c in enumerate(self._COLOURS))
        return (
            f'<!DOCTYPE html>\n<html lang="{lang}" dir="{direction}">\n'
            f'<head>\n<meta charset="utf-8">\n<title>{html.escape(title)}</title>\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<style>\n{self._STYLE}{colours}</style>\n</head>\n<body>\n"
        )

    def heading(self, title: str) -> str:
        """Return the input's name as a heading."""
        return f"<h2>{html.escape(title)}</h2>\n"

    def record(self, text: ChunkedText) -> str:
        """Return a paragraph in which each chunk is a `mark`, and its head is bold."""
        *chunks, (rest,) = (map(html.escape, piece) for piece in text.pieces())
        parts = [
            f'{gap}<mark class="c{_colour_number(span.label_)}" data-label="{html.escape(label)}">'
            f'{start}<b title="head">{head}</b>{end}</mark>'
            for (gap, start, head, end), span, label in zip(
                chunks, text.spans, text.labels(" "), strict=True
            )
        ]
        return f"<p>{''.join(parts)}{rest}</p>\n"

    def closing(self) -> str:
        """Return the end of the page."""
        return "</body>\n</html>\n"


OUTPUT_FORMATS: dict[str, type[Writer]] = {
    "brackets": BracketWriter,
    "conll": ConllWriter,
    "jsonl": JsonlWriter,
    "html": HtmlWriter,
}


def _sentence(text: ChunkedText) -> Sentence:
    sentence = corpus.from_doc(text.doc, spans_key="")  # no group: only some chunks may be shown
    sentence.chunks = [Chunk(span.start, span.end, span.label_) for span in text.spans]
    return sentence


def _colour_number(label: str) -> int:
    """The usual types have a colour each. Any other gets one by its name, the same in every run."""
    return _TYPES.index(label) if label in _TYPES else zlib.crc32(label.encode()) % len(_TYPES)
