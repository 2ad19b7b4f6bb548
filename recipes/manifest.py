"""The pinned inputs that manifest.yml lists, and the checksum of their files."""

import functools
import gzip
import hashlib
import lzma
import re
import tarfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import srsly

MANIFEST = Path(__file__).with_name("manifest.yml")


@dataclass(frozen=True)
class File:
    """A file, an archive or a folder that an input supplies. manifest.yml explains the fields."""

    checksum: str
    path: str = ""
    matching: str = ""
    first: int | None = None
    may_differ: str = ""
    commit: str = ""
    gathered: str = ""


@dataclass(frozen=True)
class Input:
    """A repository at a commit, or a package at a version. manifest.yml explains the fields."""

    title: str
    credit: str
    terms: str
    repository: str = ""
    commit: str = ""
    package: str = ""
    kind: str = ""
    version: str = ""
    files: Mapping[str, File] = field(default_factory=dict)


def manifest() -> dict[str, Input]:
    """Every input, by name."""
    return _parsed(MANIFEST.read_text("utf-8"))


def pinned(name: str) -> Input:
    """The input of that name."""
    if name not in manifest():
        raise SystemExit(
            f"error: {name} is not in {MANIFEST}. Add it there. For a treebank, "
            "`python -m recipes fetch languages` does that."
        )
    return manifest()[name]


def checksum(path: Path, matching: str = "") -> str:
    """The MD5 of what a file holds, however it is compressed.

    That of an archive or a folder covers the names and contents of its files, or of those whose
    names match. So it does not depend on their order or their dates.
    """
    if path.is_dir():
        files = (file for file in path.rglob("*") if file.is_file())
        digests = {file.relative_to(path).as_posix(): _md5(file.read_bytes()) for file in files}
    elif ".tar" in path.suffixes:
        with tarfile.open(path) as archive:
            digests = {
                member.name: _md5(content.read())
                for member in archive
                if (content := archive.extractfile(member))
            }
    else:
        with opened(path) as file:
            return _md5(file.read())
    names = (name for name in sorted(digests) if re.fullmatch(matching or ".+", name))
    return _md5("".join(f"{digests[name]}  {name}\n" for name in names).encode())


def opened(path: Path) -> IO[bytes]:
    """A file, through whatever compression its name says."""
    opener: Any = {".gz": gzip.open, ".xz": lzma.open}.get(path.suffix, open)
    return opener(path, "rb")


@functools.cache
def _parsed(text: str) -> dict[str, Input]:
    inputs = {}
    for name, fields in srsly.yaml_loads(text).items():
        files = {file: File(**about) for file, about in fields.pop("files", {}).items()}
        inputs[name] = Input(**fields, files=files)
    return inputs


def _md5(content: bytes) -> str:
    return hashlib.md5(content, usedforsecurity=False).hexdigest()
