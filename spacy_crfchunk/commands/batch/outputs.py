"""Which files a job reads, and where each one's output goes."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from spacy_crfchunk.corpus.sources import STDIN, is_folder, walk
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.files import refuse_overwriting


class InputFile(NamedTuple):
    """A file for a job. Its paths are absolute, as a worker has a working folder of its own.

    Attributes:
        name: The file as the user named it, or its folder.
        path: Where it is.
        output: Where its output goes, if the job writes one for each file.
    """

    name: str
    path: Path
    output: Path | None = None


def list_inputs(inputs: Sequence[str]) -> list[str]:
    """Return each file once. A folder stands for its files at any depth, but for hidden ones."""
    return list(find_inputs(inputs))


def plan(inputs: Sequence[str], folder: Path, suffix: str) -> list[InputFile]:
    """Give each input file an output in `folder`, whose name is its own with `suffix` added.

    The outputs mirror the inputs' paths below their common folder, so no two have one name.
    """
    if STDIN in inputs:
        raise SettingsError("Standard input has no name to give an output. Name a file with -o.")
    if folder.exists() and not folder.is_dir():
        raise SettingsError(f"{folder} is a file, but each input needs its own. Give -o a folder.")
    if any(is_folder(name) and Path(name).resolve() == folder.resolve() for name in inputs):
        raise SettingsError(
            f"{folder} is an input, so a second run would read the outputs. Give -o another folder."
        )
    tops = [_absolute(name) if is_folder(name) else _absolute(name).parent for name in inputs]
    found = find_inputs(inputs, skip=folder)
    sources = list(found.values())
    outputs = [_absolute(folder) / f"{name}.{suffix}" for name in mirrored(sources, tops)]
    refuse_overwriting(sources, outputs)
    return list(map(InputFile, found, sources, outputs))


def mirrored(files: Sequence[PurePath], tops: Sequence[PurePath]) -> list[PurePath]:
    """Return each file's path below the deepest folder that holds all the `tops`.

    Two Windows drives have no such folder. Each path then starts with a name for its drive.
    """
    root = next(
        (f for f in (tops[0], *tops[0].parents) if all(t.is_relative_to(f) for t in tops)), None
    )
    if root is not None:
        return [file.relative_to(root) for file in files]
    return [type(f)(*re.findall(r"[^\\/:?]+", f.drive), *f.parts[1:]) for f in files]


def find_inputs(inputs: Sequence[str], skip: Path | None = None) -> dict[str, Path]:
    """Map each file's name to an absolute path that lies below its input, even through a link."""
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
    """Resolve the links in a path, but let a file that is a link keep its own name."""
    path = Path(path)
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name
