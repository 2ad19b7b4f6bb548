"""Figures 2 and 3 of Sha and Pereira (2003), from our runs."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from experiments.sha_pereira.tables import METHODS, NAMES, TARGET, Results, lowest_objective

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_STYLES = {
    "lbfgs": ("#000000", "-"),
    "pcg": ("#0072b2", "-"),
    "mixed-cg": ("#e69f00", "--"),
    "cg": ("#009e73", "-"),
    "gis": ("#d55e00", "-"),
    "perceptron": ("#cc79a7", "-."),
}


def draw_convergence(results: Results, path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    whole, close = figure.subplots(1, 2)
    lowest = lowest_objective(results)
    for name in METHODS:
        curve = results[name].curve
        for axes in (whole,) if name == "gis" else (whole, close):
            _plot(axes, name, [(point.evaluations, point.objective) for point in curve])
    close.axhline(TARGET * lowest, color="grey", linewidth=0.8, linestyle=":", label="Target")
    whole.set(title="All methods", xscale="log", yscale="log")
    close.set(title="Near the optimum", xlim=(0, None), ylim=(0.99 * lowest, 1.3 * lowest))
    for axes in whole, close:
        _finish(axes, "Forward-backward evaluations", "Objective (lower is better)")
        axes.legend(loc="upper right", frameon=False)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    figure.savefig(path, dpi=110)


def draw_accuracy(results: Results, path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    whole, close = figure.subplots(1, 2, sharex=True)
    for name in _STYLES:
        for axes in whole, close:
            _plot(axes, name, [(point.seconds, 100 * point.f) for point in results[name].curve])
    best = 100 * max(point.f for name in _STYLES for point in results[name].curve)
    whole.set(title="From the start", xscale="log", ylim=(best - 20, best + 1))
    close.set(title="The last two points of F", ylim=(best - 2, best + 0.1))
    _finish(whole, "CPU seconds of training", "Test F")
    _finish(close, "CPU seconds of training", "Test F")
    whole.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=110)


def _plot(axes: Axes, name: str, points: list[tuple[float, float]]) -> None:
    colour, dashes = _STYLES[name]
    axes.plot(*zip(*points, strict=True), dashes, color=colour, linewidth=1.4, label=NAMES[name])


def _finish(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
