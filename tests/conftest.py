import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpora():
    folder = os.environ.get("CRFCHUNK_DATA")
    if not folder:
        pytest.skip("needs real corpora: set CRFCHUNK_DATA to the folder that holds them")
    return Path(folder)
