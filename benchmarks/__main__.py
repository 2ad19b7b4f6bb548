"""Print every ratio, and refresh the performance page. Name some groups to run only those.

python -m benchmarks [training] [chunking] [calls] [starting] [scaling]
"""

import compileall
import importlib.util
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measuring import Measured, isolated, process_seconds, taking_turns
from experiments.report import fill
from recipes.inputs import ROOT, require

PAGE = "measurements/performance.md"
PAPER_FLAGS = "--types NP --features paper --support complete --order 2 --scheme bio --tagger none"
CORES = os.cpu_count() or 1
HEADER = ["Measure", "Ours", "Peer", "Ratio", "Our peak memory", "Peer's"]
FIRST_CHUNK = (
    "import spacy; nlp = spacy.blank('en'); nlp.add_pipe('crf_chunker'); "
    "list(nlp('The new unit signed a tentative agreement.').noun_chunks)[0]"
)


def row(
    name: str, ours: Measured, peer: Measured, unit: str, ratio: str | None = None
) -> list[str]:
    def show(value: float) -> str:
        scaled = value / 1000 if unit.startswith("k") else value * (1000 if unit == "ms" else 1)
        return f"{scaled:,.{0 if scaled >= 100 else 1 if scaled >= 10 else 2}f} {unit}"

    faster = ours.value / peer.value if unit.startswith("k") else peer.value / ours.value
    memory = [f"{side.megabytes:,} MB" for side in (ours, peer)]
    return [name, show(ours.value), show(peer.value), ratio or f"{faster:.1f}x", *memory]


def near_optimum(run: Measured) -> tuple[int, Measured]:
    """The iterations and the time to within 0.5% of the lowest objective that the run reached."""
    seconds, objectives = run.value[:2]
    index = next(i for i, value in enumerate(objectives) if value <= 1.005 * min(objectives))
    return index + 1, run._replace(value=seconds[index])


def threads(count: int) -> str:
    return f"{count} thread{'s' * (count > 1)}"


def training(corpus: Path, test: Path, scratch: Path) -> None:
    rows, counts = [], list(dict.fromkeys([CORES, 1]))

    def ours_once(paper: bool) -> list[Any]:
        curves = [near_optimum(isolated("training.curve", corpus, paper, n)) for n in counts]
        return [*curves, train_paper_model(corpus, scratch / "np") if paper else 0]

    for paper, name in (True, "The paper's NP model"), (False, "All types, first order, supported"):
        theirs = partial(isolated, "crfsuite_peer.train_on", corpus, scratch / "crfsuite", paper)
        run, turns = taking_turns(theirs, partial(ours_once, paper))
        *curves, whole = map(statistics.median_low, zip(*turns, strict=True))
        peer_iterations, peer = near_optimum(run)
        for count, (iterations, ours) in zip(counts, curves, strict=True):
            about = f"{threads(count)} ({iterations} iterations; peer {peer_iterations})"
            rows.append(row(f"{name}, {about}", ours, peer, "s"))
        if not paper:
            continue
        seconds, _, evaluations, outside = run.value
        per_gradient = run._replace(value=(seconds[-1] - seconds[0]) / sum(evaluations[1:]))
        for count in counts:
            ours = isolated("training.gradient_seconds", corpus, count)
            rows.append(
                row(f"One gradient of that model, {threads(count)}", ours, per_gradient, "ms")
            )
        peer = peer._replace(value=peer.value + outside)
        rows.append(row(f"That model as a whole process, {threads(CORES)}", whole, peer, "s"))
    fill(PAGE, "training", HEADER, rows)


def train_paper_model(corpus: Path, output: Path) -> Measured:
    return process_seconds(
        "-m", "spacy_crfchunk", "train", corpus, "-o", output, *PAPER_FLAGS.split()
    )


def chunking(corpus: Path, test: Path, scratch: Path) -> None:
    train_paper_model(corpus, scratch / "np")
    process_seconds("-m", "benchmarks.crfsuite_peer", corpus, scratch / "crfsuite", 30)
    models = {"ours": scratch / "np", "CRFsuite": scratch / "crfsuite"}
    if importlib.util.find_spec("pycrfpp"):
        isolated("crfpp_peer.convert", scratch / "crfsuite", scratch / "crfpp")
        models["CRF++"] = scratch / "crfpp"
    models["no model"] = scratch / "np"
    rates, unit, rows = isolated("tagged.rates", models, test, 15).value, "k tokens/s", []
    ours, *peers = (
        isolated("tagged.rates", {side: model}, test, 1)._replace(value=rates[side])
        for side, model in models.items()
    )
    for side, peer in zip(list(models)[1:], peers, strict=True):
        share = f"{ours.value / peer.value:.0%}" if side == "no model" else None
        rows.append(row(f"Tagged Docs to spans, against {side}", ours, peer, unit, share))
    rates = isolated("chunking.raw_text", test, ["ours", "parser"], 9).value
    ours, peer = (
        isolated("chunking.raw_text", test, [side], 1)._replace(value=rate)
        for side, rate in rates.items()
    )
    rows.append(row("Raw text to noun chunks and roots, against the parser", ours, peer, unit))
    fill(PAGE, "chunking", HEADER, rows)


def calls(corpus: Path, test: Path, scratch: Path) -> None:
    rows = []
    for name, times in isolated("calls.microseconds", test).value.items():
        ours, parser, tokenizer, limit = times.values()
        ratios = f"{parser / ours:.0f}x", f"{limit / ours:.0%}"
        rows.append([name, *(f"{t:,.0f} µs" for t in (ours, parser, tokenizer, limit)), *ratios])
    header = ["Work", "Ours", "Parser", "Tokenizer", "No model", "Ratio", "Share of the limit"]
    fill(PAGE, "calls", header, rows)

    text, rows = scratch / "large.txt", []
    tokens = isolated("calls.write_large_file", test, 60, text).value
    for count in dict.fromkeys([1, CORES]):
        flags = "-i", text, "-o", scratch / f"{count}.jsonl", "-f", "jsonl", "--workers", count
        seconds, peak = process_seconds("-m", "spacy_crfchunk", "chunk", *flags)
        rows.append([count, f"{tokens:,}", f"{tokens / seconds / 1000:,.0f} k", f"{peak:,} MB"])
    fill(PAGE, "command", ["Workers", "Tokens", "Tokens a second", "Largest process"], rows)


def starting(corpus: Path, test: Path, scratch: Path) -> None:
    page = FIRST_CHUNK.replace("agreement.'", "agreement. ' * 300")
    cases = {
        "A sentence, kernels cached": (FIRST_CHUNK, False),
        "A sentence, first run after installing": (FIRST_CHUNK, True),
        "2,400 tokens, kernels cached": (page, False),
        "2,400 tokens, first run after installing": (page, True),
    }
    rows = []
    for name, (code, first_run) in cases.items():
        pairs = []
        for _ in range(7):
            cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=scratch)} if first_run else {}
            blank = process_seconds("-c", "import spacy; spacy.blank('en')")
            pairs.append((process_seconds("-c", code, **cache), blank))
        ours, blank = (statistics.median_low(side) for side in zip(*pairs, strict=True))
        rows.append(row(name, ours, blank, "s", f"{ours.value / blank.value:.2f}x as long"))
    timer = (
        "import spacy, time; t = time.perf_counter(); import spacy_crfchunk.pipeline.factories; "
        "print(time.perf_counter() - t)"
    )
    seconds = [float(subprocess.check_output([sys.executable, "-c", timer])) for _ in range(5)]
    added = f"{1000 * statistics.median(seconds):.1f} ms"
    fill(
        PAGE,
        "starting",
        HEADER,
        [*rows, ["Added to a pipeline that does not use it", added, *[""] * 4]],
    )


def scaling(corpus: Path, test: Path, scratch: Path) -> None:
    paper = {"types": "NP", "features": "paper", "support": "complete", "order": 2, "scheme": "bio"}
    rows: list[Sequence[str]] = []
    peaks: dict[str, list[tuple[int, int]]] = {}
    for copies in 1, 10:
        tokens = isolated("training.enlarge", corpus, copies, scratch / "large.txt").value
        for name, settings in ("the paper's model", paper), ("the defaults, all types", {}):
            fitting, peak = isolated("training.fit_seconds", scratch / "large.txt", test, settings)
            peaks.setdefault(name, []).append((tokens, peak))
            rows.append(
                [f"20 iterations of {name}", f"{tokens:,}", f"{fitting:.1f} s", f"{peak:,} MB"]
            )
    for name, ((few, low), (many, high)) in peaks.items():
        growth = f"{1e6 * (high - low) / (many - few):,.0f} MB"
        rows.append([f"20 iterations of {name}", "each further million", "", growth])
    for tokens in 100_000, 1_000_000:
        rate, peak = isolated("chunking.one_doc", test, tokens)
        rows.append(["Chunking one Doc", f"{tokens:,}", f"{tokens / rate:.2f} s", f"{peak:,} MB"])
    marks = isolated("chunking.stream", test, 100).value
    for tokens, peak in marks[19], marks[49], marks[-1]:
        rows.append(["A stream with ever new words", f"{tokens:,}", "", f"{peak:,} MB"])
    fill(
        PAGE, "scaling", ["Work", "Tokens", "Time", "Peak memory"], sorted(rows, key=lambda r: r[0])
    )


GROUPS: dict[str, Callable[[Path, Path, Path], None]] = {
    group.__name__: group for group in (training, chunking, calls, starting, scaling)
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(GROUPS):
        raise SystemExit(__doc__)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    compileall.compile_dir(ROOT / "spacy_crfchunk", quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as folder:
        for group in sys.argv[1:] or GROUPS:
            GROUPS[group](
                require("conll2000/train.txt"), require("conll2000/test.txt"), Path(folder)
            )
