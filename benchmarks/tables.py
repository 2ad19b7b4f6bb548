"""A function for each table of the performance page. None imports spaCy into this process."""

import importlib.util
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path

from benchmarks.measuring import Measured, isolated, process_seconds, taking_turns
from experiments.report import fill
from recipes.inputs import require

_PAGE = "measurements/performance.md"
_PAPER_FLAGS = "--types NP --features paper --support complete --order 2 --scheme bio --tagger none"
_CORES = os.cpu_count() or 1
_HEADER = ["Measure", "Ours", "Peer", "Ratio", "Our peak memory", "Peer's"]
_LOOP_HEADER = ["Loop", "Text", "Ours", "Peer", "Tokenizer alone", "Ratio"]
_COMMAND = "-m", "spacy_crfchunk"
_SENTENCE = "The new unit signed a tentative agreement."


def _loop_rows(name: str, times: Mapping[str, Sequence[float]]) -> list[list[str]]:
    return [
        [name, text, *(f"{each:,.0f} µs" for each in sides), f"{sides[1] / sides[0]:.1f}x"]
        for text, sides in times.items()
    ]


def _both_loops(work: str) -> list[list[str]]:
    in_pipe = _loop_rows("`nlp.pipe`", isolated(work, True).value)
    return in_pipe + _loop_rows("`nlp(text)`", isolated(work, False).value)


def chunks(scratch: Path) -> None:
    """Raw sentences to noun chunks and their roots, against spaCy's parser."""
    fill(_PAGE, "chunks", _LOOP_HEADER, _both_loops("raw_text.roots"))


def pipeline(scratch: Path) -> None:
    """The whole English pipeline, against spaCy's."""
    fill(_PAGE, "pipeline", _LOOP_HEADER, _both_loops("raw_text.roles"))


def languages(scratch: Path) -> None:
    """French and German against spaCy's pipelines, and the range of all the languages."""
    rows = []
    for lang, whole in product(("fr", "de"), (False, True)):
        name, times = isolated("raw_text.against_spacy", lang, whole).value
        rows += _loop_rows(f"{'`load`' if whole else 'The chunker'} against `{name}`", times)
    fill(_PAGE, "peers", _LOOP_HEADER, rows)

    rates, rows = isolated("raw_text.every_language").value, []
    for column, text in enumerate(["First", "Warm"]):
        ranked = sorted((each[column], name) for name, each in rates.items())
        chosen = ranked[0], ranked[len(ranked) // 2], ranked[-1]
        rows.append([text, *(f"{name}, {rate / 1000:,.0f} k" for rate, name in chosen)])
    fill(_PAGE, "languages", ["Text", "Slowest", "Median", "Fastest"], rows)


def tagged(scratch: Path) -> None:
    """Tagged Docs to spans with the paper's model, against CRFsuite and CRF++."""
    corpus = require("conll2000/train.txt")
    _train_paper_model(corpus, scratch / "np")
    process_seconds("-m", "benchmarks.crfsuite_peer", corpus, scratch / "crfsuite", 20)
    models = {"ours": scratch / "np", "CRFsuite": scratch / "crfsuite"}
    if importlib.util.find_spec("pycrfpp"):
        isolated("crfpp_peer.convert", scratch / "crfsuite", scratch / "crfpp")
        models["CRF++"] = scratch / "crfpp"
    models["no model"] = scratch / "np"
    rates, rows = isolated("tagged.rates", models, require("conll2000/test.txt"), 9).value, []
    for peer in list(models)[1:]:
        for text, ours, theirs in zip(["First", "Warm"], rates["ours"], rates[peer], strict=True):
            shown = (f"{rate / 1000:,.0f} k" for rate in (ours, theirs))
            rows.append([peer, text, *shown, f"{ours / theirs:.1f}x"])
    fill(_PAGE, "tagged", ["Against", "Text", "Our tokens a second", "Theirs", "Ratio"], rows)


def _train_paper_model(corpus: Path, output: Path) -> Measured:
    return process_seconds(*_COMMAND, "train", corpus, "-o", output, *_PAPER_FLAGS.split())


def _near_optimum(run: Measured) -> tuple[int, Measured]:
    """The iterations and the time to within 0.5% of the lowest objective that the run reached."""
    seconds, objectives = run.value[:2]
    index = next(i for i, value in enumerate(objectives) if value <= 1.005 * min(objectives))
    return index + 1, run._replace(value=seconds[index])


def _row(name: str, turns: Sequence[Measured], peer: Measured) -> list[str]:
    """Our median time of some turns, and the range of their ratios if there are several."""
    ours = statistics.median_low(turns)
    ratio = f"{peer.value / ours.value:.1f}x"
    if len(turns) > 1:
        ratio += f" ({peer.value / max(turns).value:.1f} to {peer.value / min(turns).value:.1f})"
    memory = (f"{side.megabytes:,} MB" for side in (ours, peer))
    return [name, f"{ours.value:.3g} s", f"{peer.value:.3g} s", ratio, *memory]


def _threads(count: int) -> str:
    return f"{count} thread{'s' * (count > 1)}"


def _training_rows(scratch: Path, *, paper: bool) -> list[list[str]]:
    corpus, counts = require("conll2000/train.txt"), list(dict.fromkeys([1, _CORES]))

    def our_turn() -> tuple[list[tuple[int, Measured]], Measured | None]:
        curves = [_near_optimum(isolated("training.curve", corpus, paper, n)) for n in counts]
        return curves, _train_paper_model(corpus, scratch / "np") if paper else None

    theirs = partial(isolated, "crfsuite_peer.train_on", corpus, scratch / "crfsuite", paper)
    run, turns = taking_turns(theirs, our_turn)
    (peer_iterations, peer), rows = _near_optimum(run), []
    for place, count in enumerate(counts):
        iterations, times = zip(*(curves[place] for curves, _ in turns), strict=True)
        name = f"{_threads(count)} ({iterations[0]} iterations; peer {peer_iterations})"
        rows.append(_row(name, times, peer))
    if paper:
        seconds, _, evaluations, outside = run.value
        per_gradient = run._replace(value=(seconds[-1] - seconds[0]) / sum(evaluations[1:]))
        for count in counts:
            ours = isolated("training.gradient_seconds", corpus, count)
            rows.append(_row(f"One gradient, {_threads(count)}", [ours], per_gradient))
        processes, peer = [each for _, each in turns], peer._replace(value=peer.value + outside)
        rows.append(_row(f"A whole process, {_threads(_CORES)}", processes, peer))
    return rows


def training(scratch: Path) -> None:
    """Training all chunk types, against CRFsuite."""
    fill(_PAGE, "training", _HEADER, _training_rows(scratch, paper=False))


def paper_training(scratch: Path) -> None:
    """Training the paper's model, against CRFsuite."""
    fill(_PAGE, "paper-training", _HEADER, _training_rows(scratch, paper=True))


def starting(scratch: Path) -> None:
    """A new process up to its first chunk, with and without the wait for compiling."""
    first_chunk = f"; next(nlp({_SENTENCE!r}).noun_chunks).root"
    blank = "import spacy; nlp = spacy.blank('en')"
    peer = "from experiments.reference_pipeline import *; nlp = load_reference(())"
    whole = "import spacy_crfchunk; nlp = spacy_crfchunk.load('en')"
    cases = {
        '`spacy.blank("en")`': ("-c", blank),
        "`en_core_web_sm`": ("-c", peer + first_chunk),
        "`crfchunk chunk TEXT`": (*_COMMAND, "chunk", _SENTENCE),
        "The chunker": ("-c", f"{blank}; nlp.add_pipe('crf_chunker'){first_chunk}"),
        '`load("en")`': ("-c", whole + first_chunk),
    }
    rounds = [[process_seconds(*case) for case in cases.values()] for _ in range(5)]
    medians, rows = [statistics.median_low(each) for each in zip(*rounds, strict=True)], []
    for place, (name, (seconds, megabytes)) in enumerate(zip(cases, medians, strict=True)):
        ratio, wait = seconds / medians[0].value, ""
        if place >= 2:
            cache = tempfile.mkdtemp(dir=scratch)
            cold = process_seconds(*cases[name], NUMBA_CACHE_DIR=cache).value
            wait = f"{cold - seconds:.1f} s" if any(Path(cache).iterdir()) else "none"
        rows.append([name, f"{seconds:.2f} s", f"{ratio:.2f}x", f"{megabytes:,} MB", wait])
    timer = (
        "import spacy, time; t = time.perf_counter(); import spacy_crfchunk.pipeline.factories; "
        "print(time.perf_counter() - t)"
    )
    added = min(float(subprocess.check_output([sys.executable, "-c", timer])) for _ in range(2))
    rows.append(["Added to a pipeline that does not use it", f"{1000 * added:.1f} ms", "", "", ""])
    fill(_PAGE, "starting", ["Process", "Time", "Ratio", "Peak memory", "Compiling, once"], rows)


def scaling(scratch: Path) -> None:
    """Time and memory at ten times the size, for one long Doc and for many short ones."""
    results, shapes = {}, {"one Doc": True, "a Doc a sentence": False}
    for name, whole in ("The chunker", False), ('`load("en")`', True):
        for shape, one_doc in shapes.items():
            results[f"{name}, {shape}"] = isolated("growth.tenfold", whole, one_doc).value
    terms, text = (*_COMMAND, "terms", "--unit", "line", "-i"), scratch / "news.txt"
    text.write_text(_SENTENCE, "utf-8")
    start = min(process_seconds(*terms, text) for _ in range(2)).value
    for shape, one_doc in shapes.items():
        runs = results[f"`crfchunk terms`, {shape}"] = []
        for copies in 1, 10:
            isolated("texts.write_news", text, copies, " " if one_doc else "\n")
            seconds, megabytes = process_seconds(*terms, text)
            runs.append(Measured(seconds - start, megabytes))
    rows = [
        [
            *(name, f"{few.value:.2f} s", f"{many.value:.2f} s", f"{many.value / few.value:.1f}"),
            *(f"{few.megabytes:,} MB", f"{many.megabytes:,} MB"),
        ]
        for name, (few, many) in results.items()
    ]
    header = ["Work", "Time", "At ten times", "Ratio", "Peak memory", "At ten times"]
    fill(_PAGE, "scaling", header, rows)


def workers(scratch: Path) -> None:
    """The gain from a second worker process."""
    text, rows = scratch / "news.txt", []
    for command, copies in ("chunk", 30), ("terms", 10):
        tokens = isolated("texts.write_news", text, copies, "\n").value
        flags = "-i", text, "--unit", "line", "-o", scratch / f"{command}.jsonl", "--workers"
        one, two = (process_seconds(*_COMMAND, command, *flags, count) for count in (1, 2))
        rates = (f"{tokens / run.value / 1000:,.0f} k" for run in (one, two))
        gain = f"{one.value / two.value:.2f}x"
        rows.append([f"`{command}`", f"{tokens:,}", *rates, gain, f"{two.megabytes:,} MB"])
    header = ["Command", "Tokens", "A second, 1 worker", "2 workers", "Gain", "Largest process"]
    fill(_PAGE, "workers", header, rows)


def memory(scratch: Path) -> None:
    """Training on ten times the corpus, and chunking a stream whose words are ever new."""
    corpus, test = require("conll2000/train.txt"), require("conll2000/test.txt")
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
    marks = isolated("growth.stream", 100).value
    for tokens, peak in marks[19], marks[49], marks[-1]:
        rows.append(["A stream with ever new words", f"{tokens:,}", "", f"{peak:,} MB"])
    header = ["Work", "Tokens", "Time", "Peak memory"]
    fill(_PAGE, "memory", header, sorted(rows, key=lambda row: row[0]))
