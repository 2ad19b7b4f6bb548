import logging
import warnings

import pytest

from spacy_crfchunk.corpus import ReadOptions, read_sentences
from spacy_crfchunk.errors import CrfChunkWarning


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


@pytest.fixture
def told(caplog):
    """Reads a path. Gives its sentences, the warnings, and what was logged."""

    def told(path, **options):
        caplog.clear()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            with caplog.at_level(logging.INFO, "spacy_crfchunk"):
                sentences = list(read_sentences(path, ReadOptions(**options)))
        ours = [str(each.message) for each in caught if issubclass(each.category, CrfChunkWarning)]
        return sentences, ours, "\n".join(caplog.messages)

    return told
