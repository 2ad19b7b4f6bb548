"""What the built wheel says of itself."""

import email
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import ROOT

PRETRAINED = ROOT / "spacy_crfchunk" / "pretrained"
# What the cards call the terms that are not Creative Commons licences. None: they ask nothing.
IDENTIFIERS = {
    "MIT": "MIT",
    "Apache 2.0": "Apache-2.0",
    "MPL 2.0": "MPL-2.0",
    "WordNet 3.0": "LicenseRef-WordNet-3.0",
    "No explicit licence": "LicenseRef-CoNLL-2000",
    "Public domain": None,
    "CC0": None,
    "Unlicense": None,
}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, without the weights, which take long to compress."""
    pytest.importorskip("setuptools", minversion="77")
    folder = tmp_path_factory.mktemp("wheel")
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, folder)
    skipped = shutil.ignore_patterns("*.crf", "__pycache__")
    shutil.copytree(ROOT / "spacy_crfchunk", folder / "spacy_crfchunk", ignore=skipped)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=folder, check=True)
    with zipfile.ZipFile(next(folder.glob("dist/*.whl"))) as archive:
        yield archive


def packed(wheel, name):
    (path,) = (path for path in wheel.namelist() if path.endswith(f".dist-info/{name}"))
    return wheel.read(path)


def licences_in_cards():
    """The identifier of each licence that some card's table of data names."""
    found = set()
    for card in PRETRAINED.glob("*.md"):
        table = card.read_text("utf-8").partition("## Data and terms")[2].partition("\n## ")[0]
        for terms in re.findall(r"([^|]+)\|$", table, re.MULTILINE)[2:]:
            commons = re.findall(r"CC BY[-A-Z]* \d\.\d", terms)
            others = [identifier for name, identifier in IDENTIFIERS.items() if name in terms]
            assert commons or others, f"{card.name} has terms that are new: {terms}"
            found.update(others, (name.replace(" ", "-") for name in commons))
    return found - {None}


def test_the_licence_expression_names_the_terms_of_all_data(wheel):
    expression = email.message_from_bytes(packed(wheel, "METADATA"))["License-Expression"]
    notice = (PRETRAINED / "NOTICE.md").read_text("utf-8")
    assert set(expression.split(" AND ")) == {"MIT", "CC-BY-SA-4.0"} | licences_in_cards()
    assert [name for name in expression.split(" AND ") if f"`{name}`" not in notice] == []


def test_the_notices_are_licence_files(wheel):
    names = email.message_from_bytes(packed(wheel, "METADATA")).get_all("License-File")
    assert {"LICENSE", "spacy_crfchunk/pretrained/NOTICE.md"} <= set(names)
    for name in names:
        assert packed(wheel, f"licenses/{name}") == (ROOT / name).read_bytes()
