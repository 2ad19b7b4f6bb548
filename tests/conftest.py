import os
from pathlib import Path

import pytest
from support import SAMPLE

from spacy_crfchunk.errors import MissingPaperError


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names, which parallel workers must agree on: gzip's hold the time."""
    return argname if isinstance(val, bytes) else None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """Many tests try every method. Where a paper's folder was deleted, skip its cases."""
    try:
        return (yield)
    except MissingPaperError as error:
        pytest.skip(str(error))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup():
    """The same where a fixture trains with the method."""
    return (yield from pytest_runtest_call())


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
