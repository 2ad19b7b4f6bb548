"""Where the builder reads and writes."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def downloads() -> Path:
    """The folder that `python -m recipes fetch` fills."""
    return ROOT / "assets" / "downloads"


def workspace(recipe: str) -> Path:
    """The folder for a recipe's teacher, labels and record of finished steps."""
    return Path(os.environ.get("CRFCHUNK_WORKSPACE") or ROOT / "training") / recipe


def bundled(name: str) -> Path:
    """The place of a model or a card in the package."""
    return ROOT / "spacy_crfchunk" / "pretrained" / name
