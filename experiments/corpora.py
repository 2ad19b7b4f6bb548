"""Find corpora: in the folder CRFCHUNK_DATA, or where `spacy project assets` put them."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

import srsly

ROOT = Path(__file__).resolve().parent.parent
DOWNLOADS = ROOT / "assets" / "downloads"

# The genres of GUM whose texts allow any use. A download has others too.
GUM_GENRES = ("academic", "bio", "court", "interview", "news", "voyage")


def find(name: str) -> Path | None:
    """A file or folder such as "conll2000/train.txt", checked against project.yml's checksum."""
    supplied = os.environ.get("CRFCHUNK_DATA")
    if supplied and not Path(supplied).is_dir():
        raise SystemExit(
            f"error: CRFCHUNK_DATA is {supplied}, which is no folder. Mend or unset it."
        )
    for folder in [Path(supplied), DOWNLOADS] if supplied else [DOWNLOADS]:
        if (folder / name).exists():
            _verify(name, folder / name)
            return folder / name
    return None


def require(name: str) -> Path:
    path = find(name)
    if path is None:
        raise SystemExit(
            f"error: this needs {name}. Run `python -m spacy project assets --extra`, or set "
            "CRFCHUNK_DATA to a folder that holds it."
        )
    return path


def gum_files(genres: Iterable[str] = GUM_GENRES) -> list[Path]:
    return [path for name in genres for path in sorted(require("gum").glob(f"GUM_{name}_*.ptb"))]


def _verify(name: str, path: Path) -> None:
    """`spacy project assets` exits with 0 after a failed or damaged download."""
    for asset in srsly.read_yaml(ROOT / "project.yml")["assets"]:
        expected = asset.get("checksum") if asset["dest"] == f"assets/downloads/{name}" else None
        if expected and hashlib.md5(path.read_bytes()).hexdigest() != expected:
            raise SystemExit(
                f"error: {path} does not have the checksum in project.yml. Delete it, and run "
                "`python -m spacy project assets` again."
            )
