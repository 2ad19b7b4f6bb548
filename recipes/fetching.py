"""Download the manifest's corpora, and add a new treebank to it."""

import gzip
import io
import lzma
import re
import shutil
import tarfile
import tempfile
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath

import srsly

from recipes import manifest
from recipes.inputs import find, gathered, require
from recipes.workspace import downloads
from spacy_crfchunk.errors import logger
from spacy_crfchunk.files import atomic_file, atomic_folder

FILES = "https://raw.githubusercontent.com"
ARCHIVES = "https://codeload.github.com"

_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.compress, ".xz": lzma.compress}
_PATIENCE = 60  # seconds of silence from a server


def fetch(name: str) -> None:
    """Download and check those files of an input that are not at hand. Packages are left alone."""
    if name.startswith("UD_") and name not in manifest.manifest():
        pin_treebank(name)
    source = manifest.pinned(name)
    missing = {f: about for f, about in source.files.items() if source.repository and not find(f)}
    for destination in [each for each in missing if missing[each].gathered]:
        logger.warning(f"{destination} cannot be fetched: {gathered(missing.pop(destination))}.")
    with ExitStack() as stack:
        if any(file.matching for file in missing.values()):
            archive = stack.enter_context(_archive(source.repository, source.commit))
        for destination, file in missing.items():
            logger.info(f"Fetching {destination}")
            path = downloads() / destination
            if file.matching:
                _pack(dict(list(_members(archive, file.matching).items())[: file.first]), path)
            else:
                inside = file.path or re.sub(r"\.[gx]z$", "", path.name)
                commit = file.commit or source.commit
                with _downloaded(f"{FILES}/{source.repository}/{commit}/{inside}") as copy:
                    _write(copy.read_bytes(), path)
            require(destination)


def pin_treebank(name: str) -> None:
    """Download the newest commit of a treebank such as UD_Irish-IDT, and list it in the manifest.

    Git writes the commit into an archive's header. Every treebank's README states its terms and
    its contributors.
    """
    repository = f"UniversalDependencies/{name}"
    with _archive(repository, "HEAD") as archive:
        treebank = _members(archive, r"[^/]+\.conllu")
        readme = b"".join(_members(archive, r"README\.(md|txt)").values()).decode()
        commit = archive.pax_headers.get("comment")
    stated = dict(re.findall(r"^(License|Contributors): *(.+?)\s*$", readme, re.MULTILINE))
    if not (treebank and commit and len(stated) == 2):
        raise SystemExit(
            f"error: {repository} lacks CoNLL-U files, a commit, a licence or contributors. Check "
            f"the language's row, or add {name} to {manifest.MANIFEST} yourself."
        )
    files = {}
    for file, content in treebank.items():
        _write(content, path := downloads() / "ud" / f"{file}.gz")
        files[f"ud/{path.name}"] = {"checksum": manifest.checksum(path)}
    entry = {
        "title": name.replace("_", " "),
        "credit": stated["Contributors"],
        "terms": stated["License"],
        "repository": repository,
        "commit": commit,
        "files": files,
    }
    with manifest.MANIFEST.open("a", encoding="utf-8") as listing:
        listing.write(srsly.yaml_dumps({name: entry}))
    logger.info(f"Pinned {name} at {commit}. Its terms are {stated['License']}.")


@contextmanager
def _downloaded(url: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "download")
        try:
            with urllib.request.urlopen(url, timeout=_PATIENCE) as reply, path.open("wb") as file:
                shutil.copyfileobj(reply, file)
        except OSError as error:
            raise SystemExit(
                f"error: could not download {url} ({error}). Try again, or set CRFCHUNK_DATA to a "
                "folder that holds the corpora."
            ) from None
        yield path


@contextmanager
def _archive(repository: str, commit: str) -> Iterator[tarfile.TarFile]:
    url = f"{ARCHIVES}/{repository}/tar.gz/{commit}"
    try:
        with _downloaded(url) as path, tarfile.open(path) as archive:
            yield archive
    except (tarfile.TarError, EOFError):
        raise SystemExit(f"error: the download of {url} is damaged. Try again.") from None


def _members(archive: tarfile.TarFile, pattern: str) -> dict[str, bytes]:
    """The files whose paths in the repository match, in order of their paths."""
    files = {}
    for member in archive:
        path = member.name.partition("/")[2]  # one folder holds the repository
        if member.isfile() and re.fullmatch(pattern, path):
            files[path] = archive.extractfile(member).read()  # type: ignore[union-attr]
    return dict(sorted(files.items()))


def _write(content: bytes, path: Path) -> None:
    with atomic_file(path) as file:
        file.write(_COMPRESSORS.get(path.suffix, bytes)(content))


def _pack(files: Mapping[str, bytes], path: Path) -> None:
    """Write the files as an archive, or side by side in a folder, as the path's name says."""
    if ".tar" not in path.suffixes:
        with atomic_folder(path) as folder:
            for name, content in files.items():
                (folder / PurePosixPath(name).name).write_bytes(content)
        return
    mode = f"w:{path.suffix[1:]}"
    with atomic_file(path) as file, tarfile.open(fileobj=file, mode=mode) as archive:  # type: ignore[call-overload]
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
