"""`crfchunk compare`."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, JsonFlag, PretrainedOption, option, with_flags
from spacy_crfchunk.cli.messages import show
from spacy_crfchunk.cli.scoring import (
    SYSTEM_HELP,
    GoldArgument,
    RawFlag,
    RetagFlag,
    ScoredTypesOption,
    TaskOption,
    feed_for,
    percent,
    print_preamble,
    print_table,
)

if TYPE_CHECKING:
    from spacy_crfchunk.evaluation.significance import Comparison


@with_flags(reading=READING)
def compare(
    a: Annotated[str, typer.Argument(metavar="A", help=SYSTEM_HELP)],
    b: Annotated[str, typer.Argument(metavar="B", help="Another.")],
    reading: dict[str, Any],
    corpus: GoldArgument = None,
    raw: RawFlag = False,
    retag: RetagFlag = False,
    types: ScoredTypesOption = None,
    task: TaskOption = None,
    pretrained: PretrainedOption = None,
    seed: Annotated[int, option("The bootstrap's seed. Default: 0.", min=0, metavar="N")] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Test whether two systems differ by more than chance.

    \b
    Examples:
      crfchunk compare blank:en en_core_web_sm test.conllu --raw
      crfchunk compare my-chunker predictions.jsonl test.txt
    """
    from spacy_crfchunk.commands.comparison import Evaluation

    feed = feed_for(retag, raw)
    evaluation = Evaluation(
        [a, b], corpus, reading, task=task, types=types, feed=feed, pretrained=pretrained
    )
    scores, comparison = evaluation.compare(seed)
    first, second = evaluation.describe_systems()
    preamble = [f"A: {first}", f"B: {second}", f"Gold: {evaluation.describe_gold()}"]
    print_preamble(preamble, as_json=as_json)
    if as_json:
        show(json.dumps({"a": scores[0], "b": scores[1], **comparison._asdict()}))
        return
    scorer = evaluation.scorer
    rows = [
        [name, *(percent(measures[key]) for key in scorer.columns)]
        for name, measures in zip((f"A: {a}", f"B: {b}"), scores, strict=True)
    ]
    print_table([[",".join(evaluation.types or ()), *scorer.columns.values()], *rows])
    show()
    _print_tests(comparison, scorer.difference, f"{scorer.unit}s")


def _print_tests(result: "Comparison", measure: str, units: str) -> None:
    from spacy_crfchunk.evaluation.significance import CONFIDENCE

    low, high = (f"{100 * end:+.2f}" for end in result.interval)
    rows = [
        [
            f"{measure} of A less {measure} of B",
            f"{100 * result.difference:+.2f}",
            f"{CONFIDENCE:.0%} paired bootstrap interval: {low} to {high}",
        ],
        [
            "McNemar's exact test",
            _p_value(result.mcnemar_p),
            f"{units} right only in A: {result.only_a_right:,}; in B: {result.only_b_right:,}",
        ],
        [
            "Wilcoxon signed-rank test",
            _p_value(result.wilcoxon_p),
            f"texts with a higher {measure} in A: {result.a_better:,}; in B: {result.b_better:,}",
        ],
    ]
    print_table(rows, left=(0, 1, 2))


def _p_value(p: float) -> str:
    return f"p = {p:.3g}" if p > 1e-300 else "p < 1e-300"
