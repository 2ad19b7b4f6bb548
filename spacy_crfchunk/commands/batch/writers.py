"""The output formats of `crfchunk chunk` that people read, and the table of all formats.

`--help` lists them, so no writer imports spaCy, and corpus writers are asked for only on use.
"""

import html
import zlib

from spacy_crfchunk.commands.batch.chunked_text import ChunkedText, Writer
from spacy_crfchunk.commands.batch.data_writers import (
    ConlluWriter,
    ConllWriter,
    DoccanoWriter,
    JsonlWriter,
    LabelStudioWriter,
)

_TYPES = ("NP", "VP", "PP", "ADVP", "ADJP", "SBAR", "PRT")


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
    "conllu": ConlluWriter,
    "label-studio": LabelStudioWriter,
    "doccano": DoccanoWriter,
}


def _colour_number(label: str) -> int:
    """The usual types have a colour each. Any other gets one by its name, the same in every run."""
    return _TYPES.index(label) if label in _TYPES else zlib.crc32(label.encode()) % len(_TYPES)
