"""The one place where bytes become lines: gzip, byte-order marks, code pages, line ends."""

import codecs
import re
from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from pathlib import Path

from spacy_crfchunk.corpus.sources import read_blocks, source_name
from spacy_crfchunk.errors import CorpusError, warn

MAX_LINE_LENGTH = 10_000_000

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile(r"\r{0,2}\n|\r")  # CR CR LF is CRLF written in Windows' text mode
# What other code pages look like when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4,}|[¡-ÿ]{5,}|\ufffd"  # another alphabet, or an unassigned byte
    r"|(?<=[a-z])[À-ÞŠŒŽŸ‚ƒ„†‡ˆ‰¤¥¦§¨¯¸]"  # a capital or a sign where a small letter belongs
    r"|(?<=[A-Za-z])[¡-¬¯-³µ¶¸-¿×÷](?=[a-zà-ÿ])"
    r"|[ÂÃ][\x80-¿]"  # UTF-8 with a damaged byte elsewhere
)


def open_text(source: str | Path, encoding: str | None = None) -> Generator[str, None, None]:
    """Yield the lines of a text file, a gzip file or "-", without their line ends.

    Memory stays flat, and a line that arrives on a pipe comes out at once.
    """
    yield from decode_lines(read_blocks(source), source_name(source), encoding)


def decode_lines(
    blocks: Iterable[bytes], name: str, encoding: str | None, *, quiet: bool = False
) -> Iterator[str]:
    pending, count, after_cr, seen_lf = "", 0, False, False
    for text in _decode(iter(blocks), name, encoding, quiet):
        if "\0" in text:
            raise CorpusError(
                f"{name} holds NUL bytes, so it is not plain text; export it as text, "
                "or name its encoding with --encoding"
            )
        if not text:
            continue
        text = pending + (text.removeprefix("\n") if after_cr else text)
        seen_lf = seen_lf or "\n" in text
        # A final CR may be half of a CRLF. Where lines end in LF, wait and see.
        body = text.rstrip("\r") if seen_lf else text
        after_cr = body.endswith("\r")
        *lines, pending = _LINE_END.split(body) if "\r" in body else body.split("\n")
        pending += text[len(body) :]
        if len(text) > MAX_LINE_LENGTH and len(lines[0] if lines else text) > MAX_LINE_LENGTH:
            raise CorpusError(
                f"{name}, line {count + 1}: longer than {MAX_LINE_LENGTH:,} characters; "
                "break it into shorter lines"
            )
        if "\ufeff" in text:  # files joined with cat keep their marks
            lines = [line.lstrip("\ufeff") for line in lines]
        count += len(lines)
        yield from lines
    if last := pending.lstrip("\ufeff").rstrip("\r\x1a"):  # DOS ends a file with Ctrl-Z
        yield last


def _decode(blocks: Iterator[bytes], name: str, given: str | None, quiet: bool) -> Iterator[str]:
    """Trust a mark, then the user, then UTF-8, then Windows-1252 while it looks right."""
    head = next(blocks, b"")
    declared = _marked_encoding(head) or given or _unmarked_utf16(head)
    decoder = _decoder(declared or "utf-8")
    line, only_ascii, guessed = 1, True, False
    for block in chain([head], blocks, [b""]):
        if not guessed:
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeDecodeError as error:
                before = error.object[: error.start]
                if declared or not (only_ascii and before.isascii()):
                    line += before.count(b"\n")
                    raise CorpusError(
                        f"{name}, line {line}: not valid {declared or 'UTF-8'}; "
                        "mend the file, or name its encoding with --encoding"
                    ) from None
                guessed, block = True, error.object
                _decode_western(block, name, line)
                if not quiet:
                    warn(
                        f"{name} is not UTF-8: read as Windows-1252 (Latin-1). If that is wrong, "
                        "pass --encoding"
                    )
            except UnicodeError as error:
                raise CorpusError(f"{name}: {error}; check --encoding") from None
        if guessed:
            text = _decode_western(block, name, line)
        only_ascii = only_ascii and text.isascii()
        line += text.count("\n")
        yield text


def _decode_western(block: bytes, name: str, line: int) -> str:
    text = block.decode("cp1252", errors="replace")
    odd = list(_NOT_WESTERN.finditer(text))
    accented = len(text) - len(text.encode("ascii", errors="ignore"))
    if "\ufffd" in text or 20 * sum(len(match[0]) for match in odd) > accented:
        line += text.count("\n", 0, odd[0].start())
        raise CorpusError(
            f"{name}, line {line}: not UTF-8, and its encoding cannot be told from its bytes; "
            "name it with --encoding (such as cp1252, cp1250, cp1251, gb18030 or mac-roman)"
        )
    return text


def _marked_encoding(head: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)


def _unmarked_utf16(head: bytes) -> str | None:
    """Spaces, line ends and Latin letters put NUL bytes on one side of UTF-16's pairs."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) <= max(10 * min(even, odd), len(head) // 20):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    try:
        "a".encode(encoding)  # refuses codecs that are not for text, such as hex
        return codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise CorpusError(
            f"--encoding {encoding} is unknown; use a name such as utf-8, cp1252 or gb18030"
        ) from None
