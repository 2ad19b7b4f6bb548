"""Find corpora: in the folder CRFCHUNK_DATA, or where `spacy project assets` put them.

`python -m recipes.inputs` unpacks what has been downloaded, which `find` does when it must.
"""

import gzip
import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

import srsly

from recipes.archives import unpack
from spacy_crfchunk.files import atomic_file

ROOT = Path(__file__).resolve().parent.parent
DOWNLOADS = ROOT / "assets" / "downloads"

# The genres of GUM whose texts allow any use. A download has others too.
GUM_GENRES = ("academic", "bio", "court", "interview", "news", "voyage")


def find(name: str) -> Path | None:
    """A file or folder such as "conll2000/train.txt", checked against project.yml's checksum.

    A name that ends in ".gz" is served from the download of the plain file.
    """
    if (supplied := _supplied()) and (supplied / name).exists():
        return _verified(name, supplied / name)
    path, plain = DOWNLOADS / name, name.removesuffix(".gz")
    unpack_downloads()
    if plain != name and not path.exists() and (DOWNLOADS / plain).is_file():
        content = _verified(plain, DOWNLOADS / plain).read_bytes()
        with atomic_file(path) as file:
            file.write(gzip.compress(content, compresslevel=1))
    return _verified(name, path) if path.exists() else None


def find_all(pattern: str) -> list[Path]:
    """The files that match, such as "ud/fi_tdt-*.conllu", whether compressed or not."""
    unpack_downloads()
    found: dict[str, Path] = {}
    for folder in filter(None, (_supplied(), DOWNLOADS)):
        for path in [*folder.glob(pattern), *folder.glob(f"{pattern}.gz")]:
            found.setdefault(path.name.removesuffix(".gz"), path)
    return [found[name] for name in sorted(found)]


def require(name: str) -> Path:
    """As `find`, but stop with advice if the corpus is missing."""
    path = find(name)
    if path is None:
        raise SystemExit(
            f"error: this needs {name}. Run `python -m spacy project assets --extra`, or set "
            "CRFCHUNK_DATA to a folder that holds it."
        )
    return path


def gum_files(genres: Iterable[str] = GUM_GENRES) -> list[Path]:
    """GUM's constituency trees."""
    return [path for name in genres for path in sorted(require("gum").glob(f"GUM_{name}_*.ptb"))]


def fetch_repository(repository: str) -> None:
    """Download and unpack the newest state of one, such as "UniversalDependencies/UD_Irish-IDT"."""
    from weasel.cli.assets import fetch_asset

    host = srsly.read_yaml(ROOT / "project.yml")["vars"]["archives"]
    archive = DOWNLOADS / "archives" / f"{repository.partition('/')[2]}.tar.gz"
    fetch_asset(ROOT, f"{host}/{repository}/tar.gz/HEAD", archive)
    unpack_downloads()


def unpack_downloads() -> None:
    """Lay out each downloaded repository that is new, as CRFCHUNK_DATA would hold it."""
    for archive in sorted(DOWNLOADS.glob("archives/*.tar.gz")):
        done = archive.with_name(f"{archive.name}.unpacked")
        if not done.exists() or done.stat().st_mtime < archive.stat().st_mtime:
            unpack(archive, DOWNLOADS, GUM_GENRES)
            done.touch()


def _supplied() -> Path | None:
    folder = os.environ.get("CRFCHUNK_DATA")
    if folder and not Path(folder).is_dir():
        raise SystemExit(f"error: CRFCHUNK_DATA is {folder}, which is no folder. Mend or unset it.")
    return Path(folder) if folder else None


def _verified(name: str, path: Path) -> Path:
    """`spacy project assets` exits with 0 after a failed or damaged download."""
    for asset in srsly.read_yaml(ROOT / "project.yml")["assets"]:
        expected = asset.get("checksum") if asset["dest"] == f"assets/downloads/{name}" else None
        if expected and hashlib.md5(path.read_bytes()).hexdigest() != expected:
            raise SystemExit(
                f"error: {path} does not have the checksum in project.yml. Delete it, and run "
                "`python -m spacy project assets` again."
            )
    return path


if __name__ == "__main__":
    unpack_downloads()
