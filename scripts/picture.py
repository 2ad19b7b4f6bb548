"""Draw the README's picture from the bundled models' output: `python -m scripts.picture`."""

from collections.abc import Iterator
from html import escape

import spacy
from spacy.tokens import Doc

from scripts import DOCS

PICTURE = DOCS / "images" / "chunks.svg"
SENTENCES = {
    "en": "The old bridge needs new lights and a wider path.",
    "de": "Die neue Brücke verbindet zwei kleine Dörfer.",
    "es": "El puente nuevo une dos pueblos pequeños.",
    "ru": "Новый мост соединил две маленькие деревни.",
}

# In pixels. The font is monospaced, so that the layout needs no font metrics.
_FONT, _CHARACTER, _LINE, _MARGIN, _TEXT_LEFT, _PADDING = 20, 12, 46, 14, 60, 5


def current_picture() -> str:
    """Return an SVG in which each noun chunk is highlighted and its head is bold."""
    shapes, right = [], 0
    for row, (lang, sentence) in enumerate(SENTENCES.items()):
        nlp = spacy.blank(lang)
        nlp.add_pipe("crf_chunker")
        doc, baseline = nlp(sentence), _MARGIN + row * _LINE + 30
        shapes.append(f'<text x="18" y="{baseline}" font-size="15" fill="#59636e">{lang}</text>')
        shapes += _shapes(doc, baseline)
        right = max(right, _left_edge(doc, len(doc) - 1) + _CHARACTER * len(doc[-1]))
    width, height = right + 18, 2 * _MARGIN + _LINE * len(SENTENCES)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'font-family="Menlo, Consolas, monospace" font-size="{_FONT}" fill="#1f2328">',
        f'<rect width="{width}" height="{height}" rx="8" fill="#f6f8fa"/>',
        *shapes,
        "</svg>\n",
    ]
    return "\n".join(lines)


def _shapes(doc: Doc, baseline: int) -> Iterator[str]:
    for chunk in doc.noun_chunks:
        left = _left_edge(doc, chunk.start) - _PADDING
        size = f'width="{_CHARACTER * len(chunk.text) + 2 * _PADDING}" height="34"'
        yield f'<rect x="{left}" y="{baseline - 24}" {size} rx="6" fill="#bfe8e0"/>'
    heads = {chunk.root.i for chunk in doc.noun_chunks}
    for token in doc:
        place = f'x="{_left_edge(doc, token.i)}" y="{baseline}"'
        style = f'textLength="{_CHARACTER * len(token)}"'
        style += ' font-weight="bold"' if token.i in heads else ""
        yield f"<text {place} {style}>{escape(token.text)}</text>"


def _left_edge(doc: Doc, i: int) -> int:
    """A token moves right by the padding of each chunk boundary before it."""
    boundaries = sum((chunk.start <= i) + (chunk.end <= i) for chunk in doc.noun_chunks)
    return _TEXT_LEFT + _CHARACTER * doc[i].idx + _PADDING * boundaries


if __name__ == "__main__":
    PICTURE.write_text(current_picture(), "utf-8")
