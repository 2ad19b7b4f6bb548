"""`crfchunk evaluate`."""

import json
from pathlib import Path
from typing import Annotated, Any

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


@with_flags(reading=READING)
def evaluate(
    system: Annotated[str, typer.Argument(metavar="PIPELINE|FILE", help=SYSTEM_HELP)],
    reading: dict[str, Any],
    corpus: GoldArgument = None,
    raw: RawFlag = False,
    retag: RetagFlag = False,
    types: ScoredTypesOption = None,
    task: TaskOption = None,
    pretrained: PretrainedOption = None,
    errors: Annotated[int, option("List the N commonest kinds of error.", metavar="N", min=0)] = 0,
    as_json: JsonFlag = False,
    output: Annotated[
        Path | None, option("Write the JSON here.", "--output", "-o", metavar="FILE")
    ] = None,
) -> None:
    """Score a pipeline or its predictions on a gold corpus.

    A pipeline is given the corpus's tokens and tags, as in papers, unless --retag or --raw says
    otherwise. One that has no chunker is scored on its parser's noun chunks, or with --pretrained
    on those of a bundled model.

    \b
    Examples:
      crfchunk evaluate my-chunker test.txt --errors 10
      crfchunk evaluate blank:en test.conllu --raw
    """
    from spacy_crfchunk.commands.comparison import Evaluation, check_output, save_scores

    if output:
        check_output(output, system, corpus)
    feed = feed_for(retag, raw)
    evaluation = Evaluation(
        [system], corpus, reading, task=task, types=types, feed=feed, pretrained=pretrained
    )
    result = evaluation.scores(mistakes=errors)
    if output:
        save_scores(result, output)
    (scored,) = evaluation.describe_systems()
    print_preamble([f"Scored: {scored}", f"Gold: {evaluation.describe_gold()}"], as_json=as_json)
    if as_json:
        show(json.dumps(result))
        return
    if "per_type" in result:
        _print_scores(result, evaluation.scorer.unit)
    else:
        print_table([[name, percent(result[k])] for k, name in evaluation.scorer.columns.items()])
    _print_mistakes(result.get("errors", []))


def _print_scores(result: dict[str, Any], unit: str) -> None:
    def row(name: str, measures: dict[str, Any]) -> list[str]:
        shares = [
            percent(measures[k]) if k in measures else "" for k in ("precision", "recall", "f")
        ]
        counts = [f"{measures[k]:,}" if k in measures else "" for k in ("gold", "predicted")]
        return [name, *shares, *counts]

    parts = result["per_type"] if len(result["per_type"]) > 1 else {}
    parts = parts | {
        f"{name} words": result[name] for name in ("known", "unknown") if name in result
    }
    total = "all" if parts else next(iter(result["per_type"]), "all")
    header = ["", "precision", "recall", "F", "gold", "predicted"]
    print_table([header, *(row(*part) for part in parts.items()), row(total, result)])
    show(f"\nAccuracy by {unit}: {percent(result['accuracy'])}")
    if "head_accuracy" in result:
        show(f"Head accuracy, among the chunks found: {percent(result['head_accuracy'])}")


def _print_mistakes(mistakes: list[dict[str, Any]]) -> None:
    if mistakes:
        rows = [
            [
                f"{m['times']:,}",
                m["gold"],
                m["predicted"],
                f"{m['gold_example']} -> {m['predicted_example']}",
            ]
            for m in mistakes
        ]
        show()
        print_table([["times", "gold", "predicted", "for example"], *rows], left=(1, 2, 3))
