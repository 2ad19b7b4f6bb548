"""Write files and folders so that a failed or killed run leaves the old ones whole."""

import os
import re
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

from spacy_crfchunk.errors import SettingsError

_PARTIAL = re.compile(r"\.(.*)\.[0-9a-f]{8}\.partial", re.DOTALL)


def refuse_overwriting(
    sources: Iterable[Path | IO[Any]], outputs: Iterable[Path | IO[Any]]
) -> None:
    """Raise a SettingsError if an output is one of the sources.

    Files are compared, not names, so links and the shell's redirections are seen through.
    """
    read = set(map(_identity, sources)) - {None}
    for output in outputs:
        if _identity(output) in read:
            name = output if isinstance(output, Path) else "The output"
            raise SettingsError(f"{name} is also an input. Choose another output.")


def _identity(file: Path | IO[Any]) -> tuple[int, int] | None:
    with suppress(OSError):
        status = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(f".{_short_name(path)}.{secrets.token_hex(4)}.{suffix}")


def _short_name(path: Path) -> str:
    """The start of a name. File systems limit names to 255 bytes, not characters."""
    name = path.name[:100]
    while len(os.fsencode(name)) > 100:
        name = name[:-1]
    return name


def remove_partial_files(paths: Iterable[Path]) -> None:
    """Delete what `atomic_file` left beside these paths in processes that were killed."""
    targets = {(path.parent, _short_name(path)) for path in paths}
    for folder in {folder for folder, _ in targets}:
        with suppress(OSError):
            for path in folder.glob(".*.partial"):
                if (match := _PARTIAL.fullmatch(path.name)) and (folder, match[1]) in targets:
                    path.unlink()


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block has ended well."""
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        with path.open("wb") as file:
            yield file
        return
    path = path.resolve()  # write through a link, not over it
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _beside(path, "partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """An empty folder that takes the place of `path` once the block has ended well.

    No system call swaps two folders portably. If the process is killed between the two renames,
    both are whole, under hidden names beside `path`.
    """
    path = path.resolve()
    partial, previous = _beside(path, "partial"), _beside(path, "previous")
    partial.mkdir(parents=True)
    try:
        yield partial
        if path.exists():
            path.rename(previous)
        partial.rename(path)
    finally:
        if previous.exists() and not path.exists():
            previous.rename(path)
        shutil.rmtree(partial, ignore_errors=True)
        shutil.rmtree(previous, ignore_errors=True)
