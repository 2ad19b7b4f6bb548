"""The lines in a PDF's text layer, read by PDFium."""

import re
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import Any

from spacy_crfchunk.corpus.context import listing
from spacy_crfchunk.corpus.sources import STDIN, read_blocks, source_name
from spacy_crfchunk.documents.blocks import (
    LARGEST_FILE,
    LARGEST_MARKUP,
    MEGABYTE,
    Paragraph,
    check_size,
    needs_extra,
    read_binary,
    tidy,
)
from spacy_crfchunk.documents.page_layout import Line, paragraphs
from spacy_crfchunk.errors import CorpusError, warn

_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_IMAGE = re.compile(rb"/Subtype\s*/Image")
# PDFium gives a hyphen at the end of a line as code 2, and no line end after it.
_LINE = re.compile(r"\S[^\r\n\x02]*\x02?")
_UNREADABLE = re.compile("[\x00\x01\x03-\x08\x0e-\x1f\ue000-\uf8ff\ufffd]")


def read_pdf(source: str | Path, lang: str) -> Iterator[Paragraph]:
    """Yield each paragraph, with the page on which it starts."""
    try:
        import pypdfium2 as pdfium
    except ImportError:
        raise needs_extra(source, "a PDF") from None
    data, name = _read(source), source_name(source)
    _check_unpacked_size(source, data)
    pages, scanned = [], []
    try:
        with closing(pdfium.PdfDocument(data)) as document:
            for number in range(1, len(document) + 1):
                with closing(document[number - 1]) as page:
                    pages.append(_lines(page.get_textpage(), pdfium.raw))
                    if not pages[-1] and any(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])):
                        scanned.append(str(number))
    except pdfium.PdfiumError as error:
        if re.search("password|security", str(error), re.IGNORECASE):
            raise CorpusError(f"{name} is encrypted; save a copy without its password") from None
        raise CorpusError(f"{name} is a damaged PDF; fetch or export it again") from None
    text = "".join(line.text for page in pages for line in page)
    if not text:
        raise CorpusError(f"{name} has no text layer, as a scanned PDF has none; run OCR on it")
    if len(_UNREADABLE.findall(text)) > len(text) / 4:
        raise CorpusError(
            f"{name} has fonts that do not say which letters they draw; run OCR on it"
        )
    if scanned:
        warn(f"{name} has pictures but no text on page {listing(scanned)}. Scans need OCR.")
    tidied = [[line._replace(text=tidy(line.text)) for line in page] for page in pages]
    return paragraphs([[line for line in page if line.text] for page in tidied], lang)


def _read(source: str | Path) -> bytes:
    if str(source) != STDIN and Path(source).is_file() and Path(source).suffix != ".gz":
        return read_binary(source)
    data = bytearray()
    for block in read_blocks(source):  # it has what was peeked at in a pipe
        data += block
        check_size(source, len(data), LARGEST_FILE)
    return bytes(data)


def _check_unpacked_size(source: str | Path, data: bytes) -> None:
    """PDFium would unpack gigabytes, so measure the deflated streams. It never opens images."""
    total, end = 0, 0
    starts = [match.end() for match in _STREAM.finditer(data)]
    for start, stop in zip(starts, [*starts[1:], len(data)], strict=False):
        dictionary, end = data[max(end, start - 1000) : start].rpartition(b"endobj")[2], start
        stream = b"" if _IMAGE.search(dictionary) else data[start:stop]
        for _ in range(max(1, dictionary.count(b"/Fl"))):  # a filter may be applied twice
            try:
                stream = zlib.decompressobj().decompress(stream, LARGEST_MARKUP + MEGABYTE)
            except zlib.error:
                break
            total += len(stream)
            check_size(source, len(stream), LARGEST_MARKUP, "has a part that unpacks to")
            check_size(source, total, LARGEST_FILE, "unpacks to")


def _lines(page: Any, raw: Any) -> list[Line]:
    """Read a character at a time, as only then are the indices those of the characters' boxes."""
    codes = (raw.FPDFText_GetUnicode(page.raw, i) for i in range(page.count_chars()))
    text = "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)
    lines = []
    for match in _LINE.finditer(text):
        line = match[0].rstrip()
        first, last = match.start(), match.start() + len(line) - 1
        middle = text.find(line[len(line) // 2 :].lstrip()[0], first + len(line) // 2)
        start, centre, end = (page.get_charbox(i, loose=True) for i in (first, middle, last))
        # On Windows, a character beyond U+FFFF comes as two halves.
        line = line.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        line = re.sub("[\x02\xad\u2010]$", "-", line)
        height = median(box[3] - box[1] for box in (start, centre, end))
        left, right = min(start[0], end[0]), max(start[2], end[2])
        lines.append(Line(line, left, right, centre[1], height))
    return lines
