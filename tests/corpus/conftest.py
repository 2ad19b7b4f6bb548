import pytest

from spacy_crfchunk.corpus import ReadOptions, read_sentences


@pytest.fixture
def save(tmp_path):
    def save(content, name="corpus"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    def read(content, **options):
        return list(read_sentences(save(content), ReadOptions(**options)))

    return read
