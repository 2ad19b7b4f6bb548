"""The output formats."""

import html
import zlib
from collections.abc import Sequence

from spacy.language import Language

from spacy_crfchunk.corpus import Sentence, format_brackets, format_conll, format_jsonl

Scores = Sequence[float] | None


class Brackets:
    """Also the interface: an output is an opening, records under headings, and a closing."""

    def __init__(self, nlp: Language) -> None:
        pass

    def opening(self, title: str) -> str:
        return ""

    def heading(self, title: str) -> str:
        return ""

    def record(self, sentence: Sentence, scores: Scores) -> str:
        return format_brackets(sentence, scores)

    def closing(self) -> str:
        return ""


class Conll(Brackets):
    def record(self, sentence: Sentence, scores: Scores) -> str:
        return format_conll(sentence) if sentence.words else ""


class Jsonl(Brackets):
    def record(self, sentence: Sentence, scores: Scores) -> str:
        return format_jsonl(sentence, scores)


class Html(Brackets):
    """displaCy draws each text. Its own page cannot be streamed, and declares no encoding.

    It escapes the text, but not labels or titles.
    """

    _COLOURS = ("#ffd8a8", "#c3e6a1", "#e0c8f5", "#ffc9d6", "#fff0a0", "#b8ecdf", "#dcd6c8")
    _USUAL = {"NP": "#b5dcf7"} | dict(
        zip(("VP", "PP", "ADVP", "ADJP", "SBAR", "PRT"), _COLOURS, strict=False)
    )

    def __init__(self, nlp: Language) -> None:
        from spacy.displacy import EntityRenderer

        self._renderer, self._lang = EntityRenderer(), "und" if nlp.lang == "xx" else nlp.lang
        self._renderer.direction = nlp.vocab.writing_system.get("direction", "ltr")

    def opening(self, title: str) -> str:
        return (
            f'<!DOCTYPE html>\n<html lang="{self._lang}" dir="{self._renderer.direction}">\n'
            f'<head>\n<meta charset="utf-8">\n<title>{html.escape(title)}</title>\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n<style>\n'
            "body { font-family: sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }\n"
            ".entities { margin-bottom: 1em; overflow-wrap: anywhere }\n"
            ".entity { display: inline-block; padding: 0.35em 0.5em !important }\n"
            "</style>\n</head>\n<body>\n"
        )

    def heading(self, title: str) -> str:
        return f"<h2>{html.escape(title)}</h2>\n"

    def record(self, sentence: Sentence, scores: Scores) -> str:
        offsets = sentence.offsets()
        spans = [
            {
                "start": offsets[start][0],
                "end": offsets[end - 1][1],
                "label": html.escape(label if scores is None else f"{label} {scores[i]:.2f}"),
                "params": {"bg": self._colour(label)},
            }
            for i, (start, end, label) in enumerate(sentence.chunks or ())
        ]
        return self._renderer.render_ents(sentence.text, spans, None) + "\n"

    def closing(self) -> str:
        return "</body>\n</html>\n"

    def _colour(self, label: str) -> str:
        any_colour = self._COLOURS[zlib.crc32(label.encode()) % len(self._COLOURS)]
        return self._USUAL.get(label, any_colour)


OUTPUT_FORMATS = {"brackets": Brackets, "conll": Conll, "jsonl": Jsonl, "html": Html}
