"""Our figures beside those that Sha and Pereira (2003) print."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from experiments.sha_pereira.runs import Point, Result
from spacy_crfchunk.cli.scoring import percent
from spacy_crfchunk.commands.comparison import Evaluation
from spacy_crfchunk.evaluation.significance import Comparison, compare

Results = Mapping[str, Result]
Table = tuple[Sequence[str], Sequence[Sequence[object]]]

NAMES = {
    "lbfgs": "L-BFGS",
    "pcg": "Preconditioned CG",
    "mixed-cg": "Mixed CG",
    "cg": "Plain CG",
    "gis": "GIS",
    "complete": "CRF",
    "perceptron": "Voted perceptron",
    "memm": "MEMM",
}
TARGET = 1.01  # times the lowest objective that any method reaches
_SIGNIFICANT = 0.05


class Published(NamedTuple):
    minutes: int
    f: float
    objective: int  # the paper's penalised log likelihood, negated


_TABLE_2 = {"complete": 94.38, "perceptron": 94.09, "memm": 93.70}
_TABLE_3 = {
    "pcg": Published(130, 94.19, 2968),
    "mixed-cg": Published(540, 94.20, 2990),
    "cg": Published(648, 94.04, 2967),
    "lbfgs": Published(84, 94.19, 2948),
    "gis": Published(3700, 93.55, 5668),
}
_TABLE_4 = {
    ("complete", "memm"): 0.00109,
    ("complete", "perceptron"): 0.116,
    ("memm", "perceptron"): 0.0734,
}
METHODS = tuple(_TABLE_3)


def tables(results: Results) -> dict[str, Table]:
    makers = (models, methods, significance, rankings, sparsity)
    return {make.__name__: make(results) for make in makers}


def lowest_objective(results: Results) -> float:
    return min(results[name].last.objective for name in METHODS)


def models(results: Results) -> Table:
    rows = [
        [NAMES[name], percent(ours.last.f), f"{f:.2f}", f"{ours.weight_count:,}", _choice(ours)]
        for name, f in _TABLE_2.items()
        for ours in [results[name]]
    ]
    return ["Model", "F", "Paper's F", "Weights", "Chosen on held-out data"], rows


def methods(results: Results) -> Table:
    rows = []
    for name, paper in _TABLE_3.items():
        last, on_target = results[name].last, _on_target(results, name)
        cost = on_target or last
        more = "" if on_target else "over "
        choice = f" ({_choice(results[name])})" if name == "mixed-cg" else ""
        rows.append(
            [
                NAMES[name] + choice,
                *(f"{more}{cost.evaluations:,}", f"{more}{cost.seconds:,.1f}"),
                *(percent(last.f), f"{last.objective:,.1f}"),
                *(f"{paper.minutes:,}", f"{paper.f:.2f}", f"{paper.objective:,}"),
            ]
        )
    ours = ["Evaluations to target", "CPU seconds to target", "F", "Objective"]
    return ["Method", *ours, "Paper's minutes", "Paper's F", "Paper's objective"], rows


def significance(results: Results) -> Table:
    rows = []
    for (a, b), paper in _TABLE_4.items():
        test = _compare(results[a], results[b])
        agrees = (test.mcnemar_p < _SIGNIFICANT) == (paper < _SIGNIFICANT)
        rows.append(
            [
                f"{NAMES[a]} vs. {NAMES[b]}",
                f"{test.only_a_right} : {test.only_b_right}",
                *(f"{test.mcnemar_p:.3g}", paper, "yes" if agrees else "**no**"),
                *(_difference(test), f"{test.wilcoxon_p:.3g}"),
            ]
        )
    mcnemar = ["Tokens right in only one", "McNemar p", "Paper's p", "Same verdict at 0.05"]
    return ["Pair", *mcnemar, "Difference in F (95% interval)", "Wilcoxon p"], rows


def rankings(results: Results) -> Table:
    def row(what: str, ours: Iterable[str], theirs: Iterable[str]) -> list[str]:
        orders = [", ".join(NAMES[name] for name in order) for order in (ours, theirs)]
        return [what, *orders, "yes" if orders[0] == orders[1] else "**no**"]

    def seconds(name: str) -> float:
        point = _on_target(results, name)
        return point.seconds if point else float("inf")

    return ["Best first", "Ours", "Paper's", "Same"], [
        row("Models by F", sorted(_TABLE_2, key=lambda name: -results[name].last.f), _TABLE_2),
        row(
            "Methods by time",
            sorted(METHODS, key=seconds),
            sorted(METHODS, key=lambda name: _TABLE_3[name].minutes),
        ),
    ]


def sparsity(results: Results) -> Table:
    dense, sparse = results["lbfgs"], results["l1"]
    return ["Prior", "Weights", "F", "Difference in F (95% interval)"], [
        ["`--sigma 1`", f"{dense.weight_count:,}", percent(dense.last.f), ""],
        [
            *(_choice(sparse), f"{sparse.weight_count:,}", percent(sparse.last.f)),
            _difference(_compare(sparse, dense)),
        ],
    ]


def _on_target(results: Results, name: str) -> Point | None:
    target = TARGET * lowest_objective(results)
    return next((point for point in results[name].curve if point.objective <= target), None)


def _compare(a: Result, b: Result) -> Comparison:
    return compare(*Evaluation([str(a.predictions), str(b.predictions)], None, {}).predictions())


def _difference(test: Comparison) -> str:
    low, high = test.interval
    return f"{100 * test.difference:+.2f} ({100 * low:+.2f} to {100 * high:+.2f})"


def _choice(result: Result) -> str:
    return f"`{result.choice}`" if result.choice else ""
