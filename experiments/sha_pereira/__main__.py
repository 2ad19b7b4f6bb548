"""Sha and Pereira's tables and figures, ours beside theirs: `python -m experiments.sha_pereira`."""

import argparse
import importlib.util
import time
from pathlib import Path

from experiments.report import fill
from experiments.sha_pereira.runs import Result, Runner
from experiments.sha_pereira.tables import tables
from recipes.cards import markdown_table
from recipes.inputs import ROOT, find, require
from spacy_crfchunk.kernels.threads import available_cores

_PAGE = "measurements/reproduction.md"
_SAMPLE_NOTICE = (
    "CoNLL-2000 was not found, so this ran on the tiny corpus in assets/sample/. The figures show "
    "only that the workflow runs, and cannot be compared with the paper's. For the real ones, run "
    "`python -m spacy project assets` or set CRFCHUNK_DATA."
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m experiments.sha_pereira", description=__doc__)
    parser.add_argument("--threads", type=int, default=0, help="default: every core")
    parser.add_argument("--resume", action="store_true", help="keep the runs that have ended")
    arguments = parser.parse_args()
    if importlib.util.find_spec("matplotlib") is None:
        raise SystemExit("error: the figures need matplotlib. Run `pip install '.[experiments]'`.")

    started = time.perf_counter()
    is_real = find("conll2000/train.txt") is not None
    if is_real:
        train, test = require("conll2000/train.txt"), require("conll2000/test.txt")
        folder = ROOT / "metrics" / "reproduction"
    else:
        print(_SAMPLE_NOTICE, flush=True)
        sample, folder = ROOT / "assets" / "sample", ROOT / "metrics" / "reproduction-sample"
        train, test = sample / "train.txt", sample / "test.txt"
    results = Runner(train, test, folder, arguments.threads).results(resume=arguments.resume)
    if is_real:
        _write_docs(results)
    else:
        _write_sample_report(results, folder)
    minutes, cpu_minutes = (time.perf_counter() - started) / 60, time.process_time() / 60
    if is_real and not arguments.resume:
        cost = arguments.threads or available_cores(), f"{minutes:.1f}", f"{cpu_minutes:.1f}"
        fill(_PAGE, "cost", ["Threads", "Minutes", "CPU minutes"], [cost])


def _write_docs(results: dict[str, Result]) -> None:
    for name, table in tables(results).items():
        fill(_PAGE, name, *table)
    _draw(results, ROOT / "docs" / "measurements" / "images")
    print(f"Wrote docs/{_PAGE} and its pictures.")


def _write_sample_report(results: dict[str, Result], folder: Path) -> None:
    parts = [markdown_table(*table) for table in tables(results).values()]
    report = "\n\n".join([*parts, _SAMPLE_NOTICE])
    (folder / "report.md").write_text(f"{report}\n", "utf-8")
    _draw(results, folder)
    print(f"\n{report}\nWrote the tables and pictures to {folder.relative_to(ROOT)}/.")


def _draw(results: dict[str, Result], folder: Path) -> None:
    from experiments.sha_pereira.figures import draw_accuracy, draw_convergence

    folder.mkdir(exist_ok=True)
    draw_convergence(results, folder / "convergence.png")
    draw_accuracy(results, folder / "f-against-time.png")


if __name__ == "__main__":
    main()
