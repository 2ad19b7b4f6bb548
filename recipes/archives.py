"""Take the corpora out of downloaded repositories.

`spacy project assets` can clone a branch but not a commit, so project.yml pins each repository by
fetching an archive of the commit. An archive holds one folder, and the repository inside that.
"""

import io
import re
import tarfile
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from spacy_crfchunk.files import atomic_file

CREDITS = "ud/CREDITS.tsv"

# For a repository, the archive that the experiments read and the files that go into it.
_REPACKED = {
    "CRAFT": ("craft.tar.gz", r"structural-annotation/dependency/conllu/\d+\.conllu"),
    "NTREX": ("text/ntrex.tar.gz", r"NTREX-128/.+"),
    "based.cooking": ("text/recipes.tar.gz", r"content/.+\.md"),
    "lingua-py": ("text/lingua.tar.gz", r"language-testdata/sentences/.+"),
    "site-policy": ("text/site-policy.tar.gz", r"Policies/.+\.md"),
    "tldr": ("text/tldr.tar.gz", r"pages/common/.+\.md"),
    "wsd_corpora": ("semcor3.0.tar.xz", r"semcor3\.0/.+"),
    "xquad": ("text/xquad.tar.gz", r"xquad\.\w+\.json"),
}
_CRAFT_ARTICLES = 67


def unpack(archive: Path, folder: Path, gum_genres: Iterable[str]) -> None:
    """Write into the folder what the experiments need of the repository that names the archive."""
    repository = archive.name.removesuffix(".tar.gz")
    if repository.startswith("UD_"):
        _write(_read(archive, r"[^/]+\.conllu"), folder / "ud")
        readme = b"".join(_read(archive, r"README\.(md|txt)").values()).decode()
        _credit(repository.removeprefix("UD_"), readme, folder / CREDITS)
    elif repository == "gum":
        texts = f"GUM_({'|'.join(gum_genres)})_[^/]+"
        _write(_read(archive, f"const/{texts}"), folder / "gum")
        _pack(_read(archive, f"dep/{texts}"), folder / "gum-dep.tar.gz")
    elif repository in _REPACKED:
        name, pattern = _REPACKED[repository]
        files = list(_read(archive, pattern).items())
        _pack(dict(files[:_CRAFT_ARTICLES] if repository == "CRAFT" else files), folder / name)


def _read(archive: Path, pattern: str) -> dict[str, bytes]:
    """The files whose paths in the repository match, in order of their paths."""
    files = {}
    try:
        with tarfile.open(archive) as members:
            for member in members:
                path = member.name.partition("/")[2]
                if member.isfile() and re.fullmatch(pattern, path):
                    files[path] = members.extractfile(member).read()  # type: ignore[union-attr]
    except (tarfile.TarError, EOFError, OSError) as error:
        raise SystemExit(
            f"error: {archive} is damaged ({str(error).splitlines()[0]}). Delete it, and run "
            "`python -m spacy project assets --extra` again."
        ) from error
    return dict(sorted(files.items()))


def _write(files: Mapping[str, bytes], folder: Path) -> None:
    for path, content in files.items():
        with atomic_file(folder / PurePosixPath(path).name) as file:
            file.write(content)


def _pack(files: Mapping[str, bytes], path: Path) -> None:
    mode = f"w:{path.suffix[1:]}"
    with atomic_file(path) as file, tarfile.open(fileobj=file, mode=mode) as archive:  # type: ignore[call-overload]
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


def _credit(treebank: str, readme: str, table: Path) -> None:
    """Add a row with the terms and contributors that every treebank's README states."""
    fields = dict(re.findall(r"^(License|Contributors): *(.+?)\s*$", readme, re.MULTILINE))
    is_new = not table.exists()
    table.parent.mkdir(parents=True, exist_ok=True)
    with table.open("a", encoding="utf-8") as file:
        file.write("treebank\tterms\tcontributors\n" * is_new)
        file.write(f"{treebank}\t{fields.get('License', '')}\t{fields.get('Contributors', '')}\n")
