"""Measure, and refresh the performance page: `python -m benchmarks [GROUP ...]`."""

import argparse
import compileall
import importlib.util
import os
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import tables
from recipes.inputs import ROOT

USUAL = "chunks", "pipeline", "languages", "tagged", "training", "starting", "scaling", "workers"
SLOW = "paper_training", "memory"  # these run only when they are named


def main() -> None:
    described = (f"{name:16}{getattr(tables, name).__doc__}" for name in (*USUAL, *SLOW))
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        epilog="\n".join(described),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("groups", nargs="*", metavar="GROUP", help="Default: all but the last two.")
    groups = parser.parse_args().groups or USUAL
    if unknown := set(groups) - {*USUAL, *SLOW}:
        parser.error(f"there is no group {min(unknown)}. --help lists them.")
    if importlib.util.find_spec("torch"):
        print("warning: spaCy imports PyTorch, which adds to start-up and memory.", file=sys.stderr)

    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    compileall.compile_dir(ROOT / "spacy_crfchunk", quiet=1)  # as installing does
    for group in groups:
        started = time.perf_counter()
        with tempfile.TemporaryDirectory() as scratch:
            getattr(tables, group)(Path(scratch))
        print(f"{group} took {time.perf_counter() - started:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
