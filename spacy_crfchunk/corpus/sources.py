"""Where bytes come from: files, folders, pipes and standard input, compressed or not."""

import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path
from typing import Any

from spacy_crfchunk.errors import CorpusError

STDIN = "-"
_BLOCK_SIZE = 1 << 16
_GZIP = b"\x1f\x8b"
_ARCHIVES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\xfd7zXZ": "an xz archive",
    b"BZh91AY": "a bzip2 archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
}
_PAPERWORK = re.compile(
    r"(readme|licen[cs]e|copying|changelog|contributing)(\.|$)"
    r"|(dataset_infos?|dataset_dict|state)\.json$"  # Hugging Face's descriptions of a data set
    r"|(annotation|visual|tools|kb_shortcuts)\.conf$",  # brat's settings
    re.I,
)

# A pipe can be read only once, so one that was peeked at waits here for its reader.
_peeked: dict[object, Iterator[bytes]] = {}


def source_name(source: str | Path) -> str:
    """What to call a source in a message."""
    return "standard input" if str(source) == STDIN else str(source)


def is_folder(source: str | Path) -> bool:
    """Whether the source is a folder. "-" never is, even if one has that name."""
    return str(source) != STDIN and Path(source).is_dir()


def list_files(source: str | Path) -> list[str | Path]:
    """The source itself, or a folder's files at any depth, less hidden ones and paperwork."""
    if not is_folder(source):
        return [source]
    paths = sorted(map(Path, walk(source)))
    # Opening a named pipe would wait for a writer.
    return [path for path in paths if not (_PAPERWORK.match(path.name) or path.is_fifo())]


def walk(folder: str | Path, skip: Path | None = None) -> Iterator[str]:
    """The files at any depth, less hidden ones. Links are followed, to each folder once.

    What cannot be read, such as a broken link, is listed too, so that it will be reported.
    """
    errors: list[OSError] = []
    seen, tops = {skip.resolve()} if skip else set(), [str(folder)]
    for top in tops:  # links come last, so that a folder is known by its own name if it has one
        for parent, folders, files in os.walk(top, onerror=errors.append):
            if (real := Path(parent).resolve()) in seen:
                folders.clear()
                continue
            seen.add(real)
            folders[:] = sorted(name for name in folders if name[0] != ".")
            tops += [str(path) for name in folders if (path := Path(parent, name)).is_symlink()]
            yield from (str(Path(parent, name)) for name in files if name[0] != ".")
    yield from (error.filename for error in errors)


def read_blocks(source: str | Path) -> Iterator[bytes]:
    """The source's bytes, uncompressed, in non-empty blocks as they arrive."""
    return _peeked.pop(_pipe_key(source), None) or _uncompressed(source)


def peek(source: str | Path, *, wait: bool) -> tuple[bytes, bool]:
    """The first bytes of a source, which stay unread, and whether they are known to be all.

    Without `wait`, take from a pipe no more than has arrived with its first line.
    """
    key, blocks, head, complete = _pipe_key(source), read_blocks(source), b"", False
    for block in blocks:
        head += block
        has_line = b"\n" in head.lstrip() or b"\r" in head.lstrip()
        if len(head) >= _BLOCK_SIZE or (key is not None and not wait and has_line):
            break
    else:
        complete = True
    if key is not None:
        _peeked[key] = chain([head] if head else [], blocks)
    return head, complete


def _pipe_key(source: str | Path) -> object:
    if str(source) == STDIN:
        return sys.stdin
    return str(source) if Path(source).exists() and not Path(source).is_file() else None


def _uncompressed(source: str | Path) -> Iterator[bytes]:
    blocks, head = _raw_blocks(source), b""
    while len(head) < 4 and b"\n" not in head and (more := list(islice(blocks, 1))):
        head += more[0]  # enough to hold any signature
    for signature, kind in _ARCHIVES.items():
        if head.startswith(signature):
            raise CorpusError(f"{source_name(source)} is {kind}; unpack it, or export it as text")
    if head.startswith(_GZIP):
        yield from filter(None, _gunzip(chain([head], blocks), source_name(source)))
    elif head:
        yield head
        yield from blocks


def _raw_blocks(source: str | Path) -> Iterator[bytes]:
    stream: Any
    try:
        is_stdin = str(source) == STDIN
        with nullcontext(sys.stdin.buffer) if is_stdin else Path(source).open("rb") as stream:
            while block := stream.read1(_BLOCK_SIZE):
                yield block
    except OSError as error:
        cause = error.strerror or error
        raise CorpusError(f"Cannot read {source_name(source)}: {cause}; check the path") from None


def _gunzip(blocks: Iterator[bytes], name: str) -> Iterator[bytes]:
    damaged = CorpusError(f"{name} is a damaged or truncated gzip file; fetch it again")
    member = zlib.decompressobj(wbits=31)
    try:
        for block in blocks:
            while block := block.lstrip(b"\0") if member.eof else block:
                if member.eof:
                    member = zlib.decompressobj(wbits=31)
                yield member.decompress(block, _BLOCK_SIZE)
                block = member.unused_data if member.eof else member.unconsumed_tail
        yield member.flush()
    except zlib.error:
        raise damaged from None
    if not member.eof:
        raise damaged
