"""Find the manifest's files on this machine, and check that they are the pinned ones.

A corpus is in the folder that CRFCHUNK_DATA names, or where `python -m recipes fetch` put it.
"""

import functools
import lzma
import os
import tarfile
import zlib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from recipes.manifest import File, Input, checksum, manifest, pinned
from recipes.workspace import ROOT, downloads
from spacy_crfchunk.errors import logger

__all__ = ["GUM_GENRES", "ROOT", "find", "gathered", "gum_files", "lacking", "require", "verified"]

# The genres of GUM whose texts allow any use.
GUM_GENRES = ("academic", "bio", "court", "interview", "news", "voyage")


def find(name: str) -> Path | None:
    """A corpus's file or folder, such as "conll2000/train.txt", if it is at hand."""
    path = next((folder / name for folder in _folders() if (folder / name).exists()), None)
    if path is None:
        return None
    for source in manifest().values():
        if name in source.files:
            return verified(path, source.files[name])
    logger.warning(f"{name} is not in the manifest, so nobody else can build with it.")
    return path


def require(name: str) -> Path:
    """As `find`, but stop with advice if the corpus is missing."""
    if (path := find(name)) is None:
        raise SystemExit(
            f"error: this needs {name}. Run `python -m recipes fetch`, or set CRFCHUNK_DATA to a "
            "folder that holds it."
        )
    return path


def gum_files(genres: Iterable[str] = GUM_GENRES) -> list[Path]:
    """GUM's constituency trees."""
    return [path for name in genres for path in sorted(require("gum").glob(f"GUM_{name}_*.ptb"))]


def lacking(names: Iterable[str]) -> list[str]:
    """A line of advice for each of these inputs that is not at hand. The others are checked."""
    return [f"{name}: {remedy}" for name in names if (remedy := _remedy(pinned(name)))]


@functools.cache
def verified(path: Path, file: File) -> Path:
    """Return the path if it holds what the manifest says, and stop otherwise."""
    try:
        # A folder holds the matching files without the folders that they were in.
        found = checksum(path, file.matching.rpartition("/")[2] if path.is_dir() else file.matching)
    except (tarfile.TarError, EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        cause = str(error).splitlines()[0]
        raise SystemExit(
            f"error: {path} is damaged ({cause}). Delete it, and get it again."
        ) from None
    if found != file.checksum:
        if not file.may_differ:
            raise SystemExit(
                f"error: {path} does not have the checksum in recipes/manifest.yml. Delete it, "
                f"and get it again. If you mean to change the input, its checksum is {found}."
            )
        logger.warning(f"{path} differs from the copy that the project used. {file.may_differ}")
    return path


def gathered(file: File) -> str:
    """What to do about a file that no download gives."""
    return (
        f"it was put together from {file.gathered}, so set CRFCHUNK_DATA to a folder that holds it"
    )


def _remedy(source: Input) -> str:
    """What to do to get the input, or "" if it is at hand."""
    if source.repository:
        missing = [file for name, file in source.files.items() if not find(name)]
        remedies = (gathered(f) if f.gathered else "run `python -m recipes fetch`" for f in missing)
        return next(remedies, "")
    if source.kind == "debian":
        folder = Path(os.environ.get("DEBIAN_USR", "/usr"))
        remedy = f"install Debian's {source.package}, or unpack it and set DEBIAN_USR to its usr"
    elif source.kind in ("python", "spacy"):
        remedy = f"run `pip install --no-deps {source.package}=={source.version}`"
        if source.kind == "spacy":
            remedy = f"run `python -m spacy download {source.package}-{source.version} --direct`"
        try:
            distribution = metadata.distribution(source.package)
        except metadata.PackageNotFoundError:
            return remedy
        if distribution.version != source.version:
            return remedy
        folder = Path(str(distribution.locate_file("")))
    else:
        return ""  # an encoder is downloaded, at its revision, by the step that trains it
    present = [(folder / name, file) for name, file in source.files.items()]
    return "" if all(path.exists() and verified(path, file) for path, file in present) else remedy


def _folders() -> list[Path]:
    folder = os.environ.get("CRFCHUNK_DATA")
    if folder and not Path(folder).is_dir():
        raise SystemExit(f"error: CRFCHUNK_DATA is {folder}, which is no folder. Mend or unset it.")
    return [Path(folder), downloads()] if folder else [downloads()]
