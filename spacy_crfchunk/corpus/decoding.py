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

_EAST_ASIAN = {"cp932": "Shift-JIS", "gb18030": "GBK", "cp950": "Big5", "cp949": "EUC-KR"}
_WIDE = "\u3000-\u9fff\uac00-\ud7a3\uff01-\uff5e"
_WIDE_CHARACTER = re.compile(f"[{_WIDE}]")
_WIDE_WORD = re.compile(f"(?<![A-Za-z{_WIDE}])[{_WIDE}]+(?![A-Za-z{_WIDE}])|[{_WIDE}]{{4,}}")
_KANA = re.compile("[\u3041-\u30ff]")


def open_text(
    source: str | Path, encoding: str | None = None, *, long_lines: bool = False
) -> Generator[str, None, None]:
    """Yield the lines of a text file, a gzip file or "-", without their line ends.

    Memory stays flat, and a line that arrives on a pipe comes out at once. A line of over
    MAX_LINE_LENGTH characters is an error, unless `long_lines` is set.
    """
    yield from decode_lines(
        read_blocks(source), source_name(source), encoding, long_lines=long_lines
    )


def read_text(path: Path, encoding: str | None = None) -> str:
    """A whole file, decoded as `open_text` does it but with its line ends as they are."""
    return "".join(_decode(read_blocks(path), str(path), encoding, False)).removeprefix("\ufeff")


def decode_lines(
    blocks: Iterable[bytes],
    name: str,
    encoding: str | None,
    *,
    quiet: bool = False,
    long_lines: bool = False,
) -> Iterator[str]:
    """The lines in blocks of bytes from the file `name`. `quiet` guesses with no warning."""
    pending, count, after_cr, seen_lf = "", 0, False, False
    texts = _decode(iter(blocks), name, encoding, quiet)
    for text in _whole_lines(texts) if long_lines else texts:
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
        if not long_lines and len(lines[0] if lines else text) > MAX_LINE_LENGTH:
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


def _whole_lines(texts: Iterable[str]) -> Iterator[str]:
    """Join the blocks of a long line once, as adding each to those before it is quadratic."""
    held = []
    for text in texts:
        held.append(text)
        if "\n" in text or "\r" in text:
            yield "".join(held)
            held = []
    yield "".join(held)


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
                _refuse_east_asian(block, name)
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


def _refuse_east_asian(block: bytes, name: str) -> None:
    """Raise if the bytes pair up into whole words of Chinese, Japanese or Korean.

    An accented letter and the next byte may also make such a character, but in a Latin word.
    """
    fitting = []
    for encoding, title in _EAST_ASIAN.items():
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(block)
        except UnicodeDecodeError:
            continue
        words = _WIDE_WORD.findall(text)
        is_telling = len(set(words)) > 3 or any(len(word) > 1 for word in words)
        if encoding == "cp932":  # the commonest kanji start with bytes that start no Western word
            starts = {word.encode(encoding)[0] for word in words} - {ord("’".encode("cp1252"))}
            is_telling = is_telling or any(0x88 <= start <= 0x98 for start in starts)
        are_words = 2 * len("".join(words)) > len(_WIDE_CHARACTER.findall(text))
        if (is_telling and are_words) or (encoding == "cp932" and _KANA.search(text)):
            fitting.append(f"{encoding} for {title}")
    if fitting:
        raise CorpusError(
            f"{name} is not UTF-8, and seems to be in an East Asian encoding; "
            f"name it with --encoding (such as {' or '.join(fitting)})"
        )


def _decode_western(block: bytes, name: str, line: int) -> str:
    text = block.decode("cp1252", errors="replace")
    odd = list(_NOT_WESTERN.finditer(text))
    accented = len(text) - len(text.encode("ascii", errors="ignore"))
    if "\ufffd" in text or 20 * sum(len(match[0]) for match in odd) > accented:
        line += text.count("\n", 0, odd[0].start())
        raise CorpusError(
            f"{name}, line {line}: not UTF-8, and its encoding cannot be told from its bytes; "
            "name it with --encoding (such as cp1252, cp1250, cp1251, cp932, gb18030 or mac-roman)"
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
