"""MkDocs hooks, by which pages that are written for the repository also make a site."""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
CARDS = ROOT / "spacy_crfchunk" / "pretrained"

_LOCAL_LINK = re.compile(r"\[([^][]+)\]\((?!https?:)([^)#]+)(#[^)]*)?\)")
_CODE = re.compile(r"`[^`\n]+`")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the model cards, which stand beside their models and not in docs/."""
    for card in sorted(CARDS.glob("*.md")):
        files.append(File.generated(config, f"cards/{card.name}", abs_src_path=str(card)))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point each link at its target's place on the site. A link to source code becomes text."""
    places = {
        Path(file.abs_src_path).resolve(): file.src_uri for file in files if file.abs_src_path
    }

    def relink(link: re.Match[str]) -> str:
        target = (Path(str(page.file.abs_src_path)).parent / link[2]).resolve()
        if target not in places:
            return link[1] if target.exists() else link[0]  # MkDocs reports a broken one
        path = posixpath.relpath(places[target], posixpath.dirname(page.file.src_uri) or ".")
        return f"[{link[1]}]({path}{link[3] or ''})"

    # In a table, GitHub needs a backslash before a bar even in code, and MkDocs would show it.
    markdown = _CODE.sub(lambda code: code[0].replace(r"\|", "|"), markdown)
    return _LOCAL_LINK.sub(relink, markdown)
