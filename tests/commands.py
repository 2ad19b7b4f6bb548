"""Run `crfchunk` in this process, on small corpora."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout

import pytest
from support import SAMPLE

from spacy_crfchunk.cli import main

TRAIN, TEST = SAMPLE / "train.txt", SAMPLE / "test.txt"
QUICKLY = ("--features", "paper", "--max-iter", 15, "--threads", 1)
# Whichever test first needs a kernel would get this notice, so none may depend on it.
_COMPILING = re.compile(r".*crfchunk is compiling its kernels.*\n")


def run(*arguments, encoding="utf-8", terminal=False):
    """The exit status, standard output and standard error. Keywords describe the output."""
    out = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    err = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    out.isatty = lambda: terminal
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    said = _COMPILING.sub("", err.buffer.getvalue().decode())
    if missing := re.search(r"papers/\w+, which has been removed", said):
        pytest.skip(f"needs {missing[0]}")
    return stop.value.code, out.buffer.getvalue().decode(), said


def output_of(*arguments):
    status, out, err = run(*arguments)
    assert status == 0, err
    return out


def json_of(*arguments):
    return json.loads(output_of(*arguments, "--json"))


def error_of(*arguments):
    status, out, err = run(*arguments)
    assert status != 0 and not out and err.splitlines()[-1].startswith("error: ")
    return err.splitlines()[-1]


def write_columns(path, *sentences):
    """Each sentence is given as its columns, such as ("a cat", "B-NP I-NP")."""
    rows = (zip(*map(str.split, columns), strict=True) for columns in sentences)
    path.write_text("\n\n".join("\n".join(map(" ".join, each)) for each in rows) + "\n", "utf-8")
    return path
