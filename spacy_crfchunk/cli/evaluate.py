"""`crfchunk evaluate`."""

import json
from pathlib import Path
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
from spacy_crfchunk.commands.evaluating import recall_by_vocabulary
from spacy_crfchunk.corpus.sources import list_files
from spacy_crfchunk.evaluation.mistakes import commonest_mistakes
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.files import atomic_file, refuse_overwriting


@with_flags(reading=READING)
def evaluate(
    system: Annotated[
        str,
        typer.Argument(
            metavar="PIPELINE|FILE",
            help="A pipeline's folder or package, or a file of predictions.",
        ),
    ],
    reading: dict[str, Any],
    corpus: GoldArgument = None,
    task: TaskOption = None,
    types: TypesOption = None,
    retag: RetagFlag = False,
    raw: RawFlag = False,
    errors: Annotated[
        int, typer.Option(metavar="N", min=0, help="List the N commonest kinds of error.")
    ] = 0,
    as_json: JsonFlag = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the JSON here.")
    ] = None,
) -> None:
    """Score a pipeline, or a file of predictions, on a gold corpus."""
    if output:
        # A pipeline's folder may hold the scores of an earlier run too.
        own = [Path(system, name) for name in ("", "config.cfg", "meta.json")]
        refuse_overwriting([*own, *map(Path, list_files(corpus) if corpus else ())], [output])
    evaluation = Evaluation(
        [system], corpus, reading, task=task, types=types, feed=feed_for(retag, raw)
    )
    (texts,) = evaluation.predictions()
    result = Scores.of(texts).as_json()
    knows = evaluation.pipelines and getattr(evaluation.pipelines[0].tokenizer, "knows", None)
    if evaluation.task == "segment" and knows:
        result |= recall_by_vocabulary(texts, evaluation.words, knows)
    if errors:
        mistakes = commonest_mistakes(texts, evaluation.words, errors)
        result["errors"] = [mistake._asdict() for mistake in mistakes]
    if output:
        with atomic_file(output) as file:
            file.write(f"{json.dumps(result, indent=2, ensure_ascii=False)}\n".encode())
    if as_json:
        print(json.dumps(result))
    else:
        _print_scores(result, evaluation.task)
        _print_mistakes(result.get("errors", []))


def _print_scores(result: dict[str, Any], task: str) -> None:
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
    unit = "character" if task == "segment" else "token"
    print(f"\nAccuracy by {unit}: {percent(result['accuracy'])}")
    if "head_accuracy" in result:
        print(f"Head accuracy, among the chunks found: {percent(result['head_accuracy'])}")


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
        print()
        print_table([["times", "gold", "predicted", "for example"], *rows], left=(1, 2, 3))
