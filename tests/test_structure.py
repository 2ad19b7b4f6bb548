"""The shape of the package. `lint-imports` checks its layers, and ruff its private members."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from support import ROOT

from spacy_crfchunk.errors import MissingPaperError
from spacy_crfchunk.settings import load_code

FILES = sorted((ROOT / "spacy_crfchunk").rglob("*.py"))
# The others hold nothing but a name that an old pickle imports.
WORKING_FILES = [path for path in FILES if "A name that pickles" not in path.read_text("utf-8")]


def repeated(names):
    return [name for name, count in Counter(names).items() if count > 1]


def test_there_is_no_import_cycle():
    """Imports inside functions and under TYPE_CHECKING count too."""
    graph = pytest.importorskip("grimp").build_graph("spacy_crfchunk", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(FILES)


def test_no_two_files_share_a_name():
    assert repeated(path.name for path in WORKING_FILES if path.name != "__init__.py") == []


def test_no_two_public_classes_share_a_name():
    nodes = (node for path in WORKING_FILES for node in ast.parse(path.read_text("utf-8")).body)
    names = (node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert repeated(name for name in names if not name.startswith("_")) == []


def test_a_method_whose_paper_was_removed_says_so():
    with pytest.raises(MissingPaperError, match="papers/gone, which has been removed"):
        load_code("papers.gone.method:minimize")
