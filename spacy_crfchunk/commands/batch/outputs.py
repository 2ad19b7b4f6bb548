"""Which files a job reads, and where each one's output goes."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from spacy_crfchunk.corpus.sources import STDIN, is_folder, walk
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.files import refuse_overwriting


class Task(NamedTuple):
    """Paths are absolute, since a worker has a working folder of its own."""

    source: Path
    output: Path


def list_inputs(inputs: Sequence[str]) -> list[str]:
    """Each file once, with those of folders at any depth, less hidden ones."""
    return list(_find(inputs))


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
    sources = list(_find(inputs, skip=folder).values())
    tasks = [Task(s, _absolute(folder) / f"{s.relative_to(root)}.{suffix}") for s in sources]
    refuse_overwriting(sources, [task.output for task in tasks])
    return tasks


def _find(inputs: Sequence[str], skip: Path | None = None) -> dict[str, Path]:
    """Each file's name, and an absolute path that stays below its input, even through a link."""
    files: dict[Path, tuple[str, Path]] = {}
    for name in inputs:
        found = sorted(walk(name, skip)) if is_folder(name) else [name]
        if not found:
            raise SettingsError(f"The folder {name} holds no files. Check the path after -i.")
        for file in found:
            path = _absolute(name) / Path(file).relative_to(name)
            files.setdefault(_absolute(file), (file, path))
    return dict(files.values())


def _absolute(path: str | Path) -> Path:
    """A linked file keeps its own name."""
    path = Path(path)
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name
