"""Which files a job reads, and where each one's output goes."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from spacy_crfchunk.corpus.sources import STDIN, is_folder
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.runtime.files import refuse_overwriting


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
