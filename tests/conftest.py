import os
from pathlib import Path

import pytest
from support import SAMPLE


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names, which parallel workers must agree on: gzip's hold the time."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def corpora():
    folder = os.environ.get("CRFCHUNK_DATA")
    if not folder:
        pytest.skip("needs real corpora: set CRFCHUNK_DATA to the folder that holds them")
    return Path(folder)


@pytest.fixture(scope="session")
def sample():
    """The folder of the sample corpus."""
    return SAMPLE
