import pytest
import srsly

from recipes import manifest, workspace


@pytest.fixture
def pin(tmp_path, monkeypatch):
    """Move the builder to an empty clone. The function adds an input to that clone's manifest."""
    monkeypatch.delenv("CRFCHUNK_DATA", raising=False)
    monkeypatch.delenv("CRFCHUNK_WORKSPACE", raising=False)
    monkeypatch.setattr(workspace, "ROOT", tmp_path)
    monkeypatch.setattr(manifest, "MANIFEST", tmp_path / "manifest.yml")
    entries = {}

    def add(name, **fields):
        entries[name] = {"title": name, "credit": "Its makers", "terms": "CC0", **fields}
        srsly.write_yaml(manifest.MANIFEST, entries)

    add("nothing")
    return add
