"""`crfchunk compare`."""

import json
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, JsonFlag, with_flags
from spacy_crfchunk.cli.scoring import (
    GoldArgument,
    RawFlag,
    RetagFlag,
    TaskOption,
    TypesOption,
    feed_for,
    percent,
    print_table,
)
from spacy_crfchunk.commands.comparison import Evaluation
from spacy_crfchunk.evaluation import significance
from spacy_crfchunk.evaluation.scores import Scores

_MEASURES = ("precision", "recall", "f", "accuracy")


@with_flags(reading=READING)
def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="A pipeline, or a file of predictions.")],
    b: Annotated[str, typer.Argument(metavar="B", help="Another.")],
    reading: dict[str, Any],
    corpus: GoldArgument = None,
    task: TaskOption = None,
    types: TypesOption = None,
    retag: RetagFlag = False,
    raw: RawFlag = False,
    seed: Annotated[int, typer.Option(min=0, help="The bootstrap's seed.")] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Test whether two systems differ on a gold corpus by more than chance."""
    evaluation = Evaluation(
        [a, b], corpus, reading, task=task, types=types, feed=feed_for(retag, raw)
    )
    predictions = evaluation.predictions()
    scores = [Scores.of(texts).as_json() for texts in predictions]
    comparison = significance.compare(*predictions, seed=seed)
    if as_json:
        print(json.dumps({"a": scores[0], "b": scores[1], **comparison._asdict()}))
        return
    rows = [
        [name, *(percent(measures[key]) for key in _MEASURES)]
        for name, measures in zip((f"A: {a}", f"B: {b}"), scores, strict=True)
    ]
    print_table([[",".join(evaluation.types or ()), "precision", "recall", "F", "accuracy"], *rows])
    print()
    _print_tests(comparison, "characters" if evaluation.task == "segment" else "tokens")


def _print_tests(result: significance.Comparison, units: str) -> None:
    low, high = (f"{100 * end:+.2f}" for end in result.interval)
    rows = [
        [
            "F of A less F of B",
            f"{100 * result.difference:+.2f}",
            f"{significance.CONFIDENCE:.0%} paired bootstrap interval: {low} to {high}",
        ],
        [
            "McNemar's exact test",
            _p_value(result.mcnemar_p),
            f"{units} right only in A: {result.only_a_right:,}; in B: {result.only_b_right:,}",
        ],
        [
            "Wilcoxon signed-rank test",
            _p_value(result.wilcoxon_p),
            f"texts with a higher F in A: {result.a_better:,}; in B: {result.b_better:,}",
        ],
    ]
    print_table(rows, left=(0, 1, 2))


def _p_value(p: float) -> str:
    return f"p = {p:.3g}" if p > 1e-300 else "p < 1e-300"
