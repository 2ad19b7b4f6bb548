"""Which files a job reads, and where each one's output goes."""

import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from spacy_crfchunk.corpus.sources import STDIN, is_folder
from spacy_crfchunk.errors import SettingsError


class Task(NamedTuple):
    """Paths are absolute, since a worker has a working folder of its own."""

    source: Path
    output: Path


def list_inputs(inputs: Sequence[str], skip: Path | None = None) -> list[str]:
    """Each file once, with those of folders at any depth, less hidden ones and those in `skip`."""
    files: dict[Path, str] = {}
    for name in inputs:
        found = sorted(_walk(name, skip)) if is_folder(name) else [name]
        if not found:
            raise SettingsError(f"The folder {name} holds no files. Check the path after -i.")
        for file in found:
            files.setdefault(_absolute(file), file)
    return list(files.values())


def plan(inputs: Sequence[str], folder: Path, suffix: str) -> list[Task]:
    """Outputs mirror the inputs' paths below their common folder, so no two have one name."""
    if STDIN in inputs:
        raise SettingsError("Standard input has no name to give an output. Name a file with -o.")
    if folder.exists() and not folder.is_dir():
        raise SettingsError(f"{folder} is a file, but each input needs its own. Give -o a folder.")
    if any(is_folder(name) and Path(name).resolve() == folder.resolve() for name in inputs):
        raise SettingsError(
            f"{folder} is an input, so a second run would read the outputs. Give -o another folder."
        )
    root = os.path.commonpath(
        [_absolute(name) if is_folder(name) else _absolute(name).parent for name in inputs]
    )
    sources = list(map(_absolute, list_inputs(inputs, skip=folder)))
    tasks = [Task(s, _absolute(folder) / f"{s.relative_to(root)}.{suffix}") for s in sources]
    refuse_overwriting(sources, [task.output for task in tasks])
    return tasks


def refuse_overwriting(
    sources: Iterable[Path | IO[Any]], outputs: Iterable[Path | IO[Any]]
) -> None:
    """Files are compared, not names, so links and the shell's redirections are seen through."""
    read = set(map(_identity, sources)) - {None}
    for output in outputs:
        if _identity(output) in read:
            name = output if isinstance(output, Path) else "The output"
            raise SettingsError(f"{name} is also an input. Choose another output with -o.")


def _identity(file: Path | IO[Any]) -> tuple[int, int] | None:
    with suppress(OSError):
        status = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _absolute(path: str | Path) -> Path:
    """A linked file keeps its own name."""
    path = Path(path)
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def _walk(folder: str, skip: Path | None) -> Iterator[str]:
    """What cannot be read, such as a broken link, is listed too, so that it will be reported."""
    errors: list[OSError] = []
    skipped = skip and skip.resolve()
    for parent, folders, files in os.walk(folder, onerror=errors.append):
        folders[:] = [f for f in folders if f[0] != "." and Path(parent, f).resolve() != skipped]
        yield from (str(Path(parent, file)) for file in files if file[0] != ".")
    yield from (error.filename for error in errors)
