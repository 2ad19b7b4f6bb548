"""The prose in users' documents: HTML, Markdown, PDF, Word, and columns of tables.

Each reader imports its library, so this module imports a reader only when a file needs it.
"""

from collections.abc import Iterator
from pathlib import Path

from spacy_crfchunk.corpus.sources import peek, source_name
from spacy_crfchunk.documents.blocks import Paragraph
from spacy_crfchunk.errors import CorpusError

DOCUMENT_FORMATS = ("html", "markdown", "pdf", "docx", "csv", "tsv")
TABLE_FORMATS = ("csv", "tsv")

_SUFFIXES = {
    **{f".{name}": name for name in DOCUMENT_FORMATS},
    **dict.fromkeys((".htm", ".xhtml"), "html"),
    **dict.fromkeys((".md", ".mdown", ".mkd"), "markdown"),
    ".docm": "docx",
    ".tab": "tsv",
}


def format_by_name(source: str | Path) -> str | None:
    """Return the one of DOCUMENT_FORMATS that a file's suffix names, if any."""
    return _SUFFIXES.get(Path(str(source).lower().removesuffix(".gz")).suffix)


def format_by_content(source: str | Path) -> str | None:
    """Return "pdf" or "html" if the source starts as those do. A pipe loses nothing."""
    start = peek(source, wait=False)[0][:1024].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if start.startswith(rb"{\rtf"):
        raise CorpusError(f"{source_name(source)} is in Rich Text Format; save it as .docx")
    if start.startswith(b"%pdf-"):
        return "pdf"
    is_page = start.startswith((b"<!doctype html", b"<html"))
    return "html" if is_page or (start.startswith(b"<?xml") and b"<html" in start) else None


def read_document(
    source: str | Path, name: str, encoding: str | None = None, lang: str = "en"
) -> Iterator[Paragraph]:
    """Yield the paragraphs of a file whose format is `name`, which is not one of TABLE_FORMATS.

    Args:
        source: A file, or "-" for standard input.
        name: "html", "markdown", "pdf" or "docx".
        encoding: That of HTML or Markdown. None detects it.
        lang: The text's language, which decides how a PDF's broken words are mended.
    """
    if name == "pdf":
        from spacy_crfchunk.documents.pdf import read_pdf

        return read_pdf(source, lang)
    if name == "docx":
        from spacy_crfchunk.documents.word import read_docx

        return read_docx(source)
    from spacy_crfchunk.documents.markup import read_html, read_markdown

    return (read_html if name == "html" else read_markdown)(source, encoding)
