import io
import sys

import pytest
from commands import run


@pytest.fixture
def chunk(monkeypatch, tmp_path):
    """Returns standard output, or standard error if the command is to fail."""
    monkeypatch.chdir(tmp_path)

    def run_chunk(*arguments, stdin="", fails=False):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        status, output, messages = run("chunk", *arguments)
        assert bool(status) == fails, messages
        return messages if fails else output

    return run_chunk
