"""Scripts that make parts of the manual. Run them from the project's root."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
