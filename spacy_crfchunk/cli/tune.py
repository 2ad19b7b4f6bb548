"""`crfchunk tune`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_crfchunk.cli.flags import READING, CorpusArgument, JsonFlag, setting_flags, with_flags
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.cli.scoring import percent, print_table
from spacy_crfchunk.cli.train import (
    ConfigOption,
    InitOption,
    LangOption,
    SetEntsFlag,
    TaggerOption,
    train_and_save,
)
from spacy_crfchunk.commands.loading import check_replaceable
from spacy_crfchunk.commands.training import make_recipe, prepare
from spacy_crfchunk.commands.tuning import hold_out, problems_by_optimizer
from spacy_crfchunk.crf.training.tuner import GRIDS, Run, Tuner, prior_of, prior_path
from spacy_crfchunk.errors import SettingsError, warn
from spacy_crfchunk.settings import Settings


@with_flags(settings=setting_flags(without=["patience"]), reading=READING)
def tune(
    corpus: CorpusArgument,
    settings: dict[str, Any],
    reading: dict[str, Any],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Refit on all of CORPUS, and save."),
    ] = None,
    dev: Annotated[
        str | None,
        typer.Option(metavar="CORPUS", help="Score on this. Default: the last tenth of CORPUS."),
    ] = None,
    grid: Annotated[
        str | None,
        typer.Option(metavar="X,Y,...", help="The values of sigma to try, or of l1 for owlqn."),
    ] = None,
    lang: LangOption = None,
    tagger: TaggerOption = "auto",
    init: InitOption = None,
    config: ConfigOption = None,
    set_ents: SetEntsFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Choose the prior and the iterations on held-out data. What a flag gives is not tuned."""
    recipe = make_recipe(settings, lang, tagger, init, config, set_ents)
    path = _path(recipe.settings, settings, grid)
    has_switch = recipe.settings.optimizer == "mixed-cg" and "switch_at" not in settings
    if output:
        check_replaceable(output)

    nlp, recipe, docs, dev_docs = prepare(recipe, corpus, dev, reading)
    trained, held_out = (docs, dev_docs) if dev else hold_out(docs)
    say(f"Tuning on {len(trained):,} texts, with {len(held_out):,} held out.")
    runs: list[Run] = []

    def report(run: Run) -> None:
        runs.append(run)
        say(f"{_as_flags(_choices(run))}: dev F {percent(run.dev_f)}")

    switches = GRIDS["switch_at"] if has_switch else ()
    try:
        best = Tuner(problems_by_optimizer(nlp, recipe, trained, held_out), report).tune(
            path, switches
        )
    except KeyboardInterrupt:
        say("Interrupted before any settings were chosen. Nothing was saved.")
        raise
    _warn_at_edge(runs)
    _print_grid(runs, best, as_json=as_json)
    if output:
        train_and_save(nlp, recipe.changed(**_choices(best)), docs, (), output)


def _path(settings: Settings, flags: dict[str, Any], grid: str | None) -> list[Settings]:
    """The settings with each prior that is to be tried."""
    prior = prior_of(settings)
    if grid is None:
        return [settings] if prior is None or prior in flags else prior_path(settings, GRIDS[prior])
    if prior in flags:
        raise SettingsError(f"--{prior} fixes what --grid would vary. Leave one of them out.")
    try:
        values = [float(value) for value in grid.split(",")]
    except ValueError:
        raise SettingsError(f"--grid cannot be {grid!r}. Give numbers, as in 0.5,1,2.") from None
    return prior_path(settings, values)


def _choices(run: Run) -> dict[str, float]:
    """The settings that a run decides. How long a warm start took decides nothing."""
    names = [prior_of(run.settings)]
    if run.settings.optimizer == "mixed-cg" and not run.warm:
        names.append("switch_at")
    choices = {name: getattr(run.settings, name) for name in names if name}
    return choices if run.warm else choices | {"max_iter": run.iteration}


def _as_flags(choices: dict[str, float]) -> str:
    return " ".join(f"--{name.replace('_', '-')} {value:g}" for name, value in choices.items())


def _warn_at_edge(runs: list[Run]) -> None:
    scores = [run.dev_f for run in runs if run.warm]
    if len(scores) > 2 and max(scores[0], scores[-1]) > max(scores[1:-1]):
        warn("The best prior is at an end of the grid. Try values beyond it with --grid.")


def _print_grid(runs: list[Run], best: Run, *, as_json: bool) -> None:
    if as_json:
        grid = [{**_choices(run), "warm": run.warm, "dev_f": run.dev_f} for run in runs]
        print(json.dumps({"best": _choices(best), "dev_f": best.dev_f, "grid": grid}), flush=True)
        return
    rows = [
        [
            _as_flags(_choices(run)),
            "its optimum" if run.warm else "its best iteration",
            percent(run.dev_f),
            "" if run.weight_count is None else f"{run.weight_count:,}",
        ]
        for run in runs
    ]
    print_table([["setting", "scored at", "dev F", "weights"], *rows], left=(0, 1))
    print(f"\nBest: {_as_flags(_choices(best))}", flush=True)
