"""The prose in HTML, read by lxml, and in Markdown, which markdown-it first turns into HTML."""

import codecs
import html
import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from spacy_crfchunk.corpus.decoding import decode_lines
from spacy_crfchunk.corpus.sources import source_name
from spacy_crfchunk.documents.blocks import Paragraph, read_markup, tidy, too_deep
from spacy_crfchunk.errors import CorpusError, warn

DEEPEST_HTML = 1000
DEEPEST_MARKDOWN = 100

_BLOCKS = frozenset(
    """address article aside blockquote body button caption center dd details dialog dir div dl dt
    fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main
    menu nav ol option p pre section summary table tbody td tfoot th thead title tr ul""".split()  # noqa: SIM905
)
_NOT_PROSE = frozenset(
    """audio canvas datalist iframe math nav noembed noframes noscript object pre rp rt script
    select style svg template textarea video xmp""".split()  # noqa: SIM905
)
_CODE = frozenset({"code", "kbd", "samp", "tt"})
_PICTURES = frozenset({"img", "input", "math", "svg"})  # they take up room between two words
_NOT_PROSE_CLASSES = frozenset({"math", "headerlink", "footnote-backref"})
_HIDING_STYLE = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_CHARSET = re.compile(rb"""<(?:meta|\?xml)[^>]{0,200}?(?:charset|encoding)=["' ]*([\w-]+)""", re.I)
_STRAY_TAG = re.compile(r"</(a|b|div|em|h\d|i|li|p|span|strong|td|u)>|<br */?>", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w+;")
_LINE_BREAK = "\0"  # stands for <br> until a block is complete. No decoded text holds one.


def read_html(source: str | Path, encoding: str | None) -> Iterator[Paragraph]:
    """Yield each block of a page. Its encoding is the given one, or else the one that it names."""
    data = read_markup(source)
    return _blocks_of(_decoded(data, source, encoding or _declared_encoding(data)), source)


def read_markdown(source: str | Path, encoding: str | None) -> Iterator[Paragraph]:
    """Yield each block of CommonMark, which may have tables, footnotes, maths and front matter."""
    parser, references = _markdown_parser(), dict[str, Any]()
    try:
        tokens = parser.parse(_decoded(read_markup(source), source, encoding), references)
    except RecursionError:
        raise too_deep(source, DEEPEST_MARKDOWN) from None
    if any(token.level >= DEEPEST_MARKDOWN - 1 for token in tokens):  # the rest was dropped
        raise too_deep(source, DEEPEST_MARKDOWN)
    return _blocks_of(parser.renderer.render(tokens, parser.options, references), source)


def without_html(text: str) -> list[str]:
    """Return the prose in a text that may have been cut from a page, as scraped cells often are."""
    if not _STRAY_TAG.search(text):
        return [_ENTITY.sub(lambda entity: html.unescape(entity[0]), text)]
    parser = etree.HTMLParser(target=_Collector("A text"), encoding="utf-8", huge_tree=True)
    try:
        return etree.fromstring(text.encode(errors="replace"), parser) or [""]
    except CorpusError:  # too deeply nested to be HTML
        return [text]


@cache
def _markdown_parser() -> Any:
    from markdown_it import MarkdownIt
    from mdit_py_plugins import admon, dollarmath, footnote, front_matter, tasklists

    return (
        MarkdownIt("commonmark", {"maxNesting": DEEPEST_MARKDOWN})
        .enable(["table", "strikethrough"])
        .use(front_matter.front_matter_plugin)
        .use(footnote.footnote_plugin)
        .use(tasklists.tasklists_plugin)
        .use(admon.admon_plugin)
        .use(dollarmath.dollarmath_plugin, allow_space=False, allow_digits=False)
    )


def _decoded(data: bytes, source: str | Path, encoding: str | None) -> str:
    return "\n".join(decode_lines([data], source_name(source), encoding, long_lines=True))


def _declared_encoding(data: bytes) -> str | None:
    """What the page says, unless it is valid UTF-8: editors change the bytes but not the tag."""
    match = _CHARSET.search(data, 0, 4096)
    try:
        name = codecs.lookup(match[1].decode()).name if match else "utf-8"
    except LookupError:
        return None
    if name.startswith("utf") or (not data.isascii() and _is_utf8(data)):
        return None
    return "cp1252" if name in ("ascii", "iso8859-1") else name  # as browsers take those two


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _blocks_of(page: str, source: str | Path) -> Iterator[Paragraph]:
    if not page.strip():
        return iter(())
    collector = _Collector(source)
    parser = etree.HTMLParser(target=collector, encoding="utf-8", huge_tree=True)
    texts = etree.fromstring(page.encode(), parser)
    for fault in parser.error_log.filter_from_fatals():
        raise CorpusError(
            f"{source_name(source)}, line {fault.line}: damaged HTML ({fault.message.strip()}); "
            "mend it, or export it as plain text"
        )
    if not texts:
        warn(f"{source_name(source)} has no prose outside its markup and code.")
    return map(Paragraph, texts)


class _Collector:
    """A target for lxml's parser, which balances the tags before it calls these methods.

    Inline code is kept between backticks, so that its sentence stays whole.
    """

    def __init__(self, source: str | Path) -> None:
        self._source = source
        self._open: list[str] = []
        self._skipped_at: int | None = None  # the depth of the element that is being passed over
        self._code_at: int | None = None
        self._parts: list[str] = []
        self._texts: list[str] = []

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        depth = len(self._open)
        if depth >= DEEPEST_HTML:
            raise too_deep(self._source, DEEPEST_HTML)
        if self._skipped_at is None:
            if tag in _BLOCKS:
                self._end_block()
            elif tag == "br":
                self._parts.append(_LINE_BREAK if self._code_at is None else " ")
            elif tag in _PICTURES:
                self._parts.append(" ")
            if self._is_not_prose(tag, attributes):
                self._skipped_at = depth
            elif tag in _CODE and self._code_at is None:
                self._code_at = depth
                self._parts.append("`")
        self._open.append(tag)

    def end(self, tag: str) -> None:
        self._open.pop()
        depth = len(self._open)
        if depth == self._skipped_at:
            self._skipped_at = None
        elif depth == self._code_at:
            self._code_at = None
            self._parts.append("`")
        elif tag in _BLOCKS and self._skipped_at is None:
            self._end_block()

    def data(self, text: str) -> None:
        if self._skipped_at is None:
            self._parts.append(text if self._code_at is None else text.replace("`", ""))

    def close(self) -> list[str]:
        self._end_block()
        return self._texts

    def _is_not_prose(self, tag: str, attributes: Mapping[str, str]) -> bool:
        is_note_mark = {tag, *self._open[-1:]} == {"a", "sup"}
        return (
            tag in _NOT_PROSE
            or is_note_mark
            or "hidden" in attributes
            or bool(_HIDING_STYLE.search(attributes.get("style", "")))
            or not _NOT_PROSE_CLASSES.isdisjoint(attributes.get("class", "").split())
        )

    def _end_block(self) -> None:
        """A line break ends a block too, unless the next line goes on in lower case."""
        if self._code_at is not None:
            self._parts.append(" ")
            return
        lines: list[list[str]] = []
        for line in map(tidy, "".join(self._parts).split(_LINE_BREAK)):
            if lines and lines[-1][-1] and line[:1].islower():
                lines[-1].append(line)
            else:
                lines.append([line])
        self._texts += filter(None, map(" ".join, lines))
        self._parts.clear()
