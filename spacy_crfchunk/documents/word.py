"""The prose in Word's .docx, read by python-docx: the body, its tables, text boxes and notes."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spacy_crfchunk.corpus.sources import source_name
from spacy_crfchunk.documents.blocks import (
    LARGEST_FILE,
    LARGEST_MARKUP,
    Paragraph,
    check_size,
    needs_extra,
    read_binary,
    tidy,
    too_deep,
)
from spacy_crfchunk.errors import CorpusError, warn

_DEEPEST_XML = 256  # libxml2's own limit
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # the container of .doc, which also wraps an encrypted .docx
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
# Text that was deleted or moved away, a second copy of a text box, and ruby above a word.
_NOT_SHOWN = frozenset({f"{_W}del", f"{_W}moveFrom", _FALLBACK, f"{_W}rt", f"{_W}pPr"})
_CHARACTERS = {f"{_W}br": " ", f"{_W}cr": " ", f"{_W}tab": " ", f"{_W}noBreakHyphen": "-"}
_NOT_PROSE_STYLE = re.compile(r"(Source)?Code(Block)?|HTMLPreformatted|MacroText|TOC\d", re.I)
_CODE_STYLES = frozenset({"VerbatimChar", "HTMLCode"})


def read_docx(source: str | Path) -> Iterator[Paragraph]:
    """Yield each paragraph as it reads once tracked changes are accepted, and then the notes."""
    parts = _open(source)
    texts = [text for part in parts for text in _paragraphs(part) if text]
    if not texts:
        warn(f"{source_name(source)} has no text.")
    return map(Paragraph, texts)


def _open(source: str | Path) -> list[Any]:
    """Return the XML of the body, and of any footnotes and endnotes."""
    try:
        import docx
        from docx.oxml import parse_xml
    except ImportError:
        raise needs_extra(source, "a Word file") from None
    data, name = read_binary(source), source_name(source)
    if data.startswith(_OLD_OFFICE):
        raise CorpusError(
            f"{name} is encrypted, or is in Word's old format; save it as .docx without a password"
        )
    try:
        # zipfile unpacks no more of a member than its entry states.
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        check_size(source, sum(each.file_size for each in members), LARGEST_FILE, "unpacks to")
        for each in members:
            if each.filename.endswith((".xml", ".rels")):
                check_size(source, each.file_size, LARGEST_MARKUP, "has a part that unpacks to")
        document = docx.Document(io.BytesIO(data))
        links = document.part.rels.values()
        notes = [each for each in links if each.reltype.endswith(("/footnotes", "/endnotes"))]
        return [document.element, *(parse_xml(each.target_part.blob) for each in notes)]
    except CorpusError:
        raise
    except Exception as error:  # zipfile, zlib, lxml and python-docx each have their own
        if "Excessive depth" in str(error):
            raise too_deep(source, _DEEPEST_XML) from None
        raise CorpusError(
            f"{name} is damaged, or is not a Word document ({str(error)[:100]}); "
            "open it in Word and save it as .docx"
        ) from None


def _paragraphs(element: Any) -> Iterator[str]:
    """python-docx's own `paragraphs` would miss insertions, content controls and text boxes."""
    for child in element:
        if child.tag == f"{_W}p":
            if not _NOT_PROSE_STYLE.fullmatch(_property(child, "pPr", "pStyle") or ""):
                boxes: list[Any] = []
                yield tidy("".join(_runs(child, boxes)).replace("``", ""))
                for box in boxes:
                    yield from _paragraphs(box)
        elif child.tag not in _NOT_SHOWN:
            yield from _paragraphs(child)


def _runs(element: Any, boxes: list[Any]) -> Iterator[str]:
    """Yield a paragraph's own text, and add the text boxes that are anchored in it to `boxes`."""
    for child in element:
        if child.tag == f"{_W}t":
            yield child.text or ""
        elif child.tag in _CHARACTERS:
            yield _CHARACTERS[child.tag]
        elif child.tag == f"{_W}txbxContent":
            boxes.append(child)
        elif child.tag == f"{_W}r":
            if _property(child, "rPr", "vanish") in (None, "0", "false", "off"):
                tick = "`" * (_property(child, "rPr", "rStyle") in _CODE_STYLES)
                yield from (tick, *_runs(child, boxes), tick)
        elif child.tag not in _NOT_SHOWN:
            yield from _runs(child, boxes)


def _property(element: Any, group: str, name: str) -> str | None:
    found = element.find(f"{_W}{group}/{_W}{name}")
    return None if found is None else found.get(f"{_W}val", "true")
