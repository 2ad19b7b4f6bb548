"""`crfchunk tune`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from spacy_crfchunk.cli.flags import (
    READING,
    ConfigOption,
    CorpusArgument,
    InitOption,
    JsonFlag,
    LangOption,
    SetEntsFlag,
    TaggerOption,
    option,
    setting_flags,
    with_flags,
)
from spacy_crfchunk.cli.messages import say, show
from spacy_crfchunk.cli.scoring import percent, print_table

if TYPE_CHECKING:
    from spacy_crfchunk.chain.training.tuner import Run


@with_flags(settings=setting_flags(without=["patience"]), reading=READING)
def tune(
    corpus: CorpusArgument,
    settings: dict[str, Any],
    reading: dict[str, Any],
    output: Annotated[
        Path | None,
        option("Then train on all of CORPUS, and save here.", "--output", "-o", metavar="DIR"),
    ] = None,
    dev: Annotated[
        str | None, option("Score on this. Default: the last tenth of CORPUS.", metavar="CORPUS")
    ] = None,
    grid: Annotated[
        str | None, option("The values of sigma to try, or of l1 for owlqn.", metavar="X,Y,...")
    ] = None,
    lang: LangOption = None,
    tagger: TaggerOption = "auto",
    init: InitOption = None,
    config: ConfigOption = None,
    set_ents: SetEntsFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Choose the prior and the iterations on held-out data.

    A setting that a flag gives is not tuned.

    \b
    Example:
      crfchunk tune train.txt --types NP -o my-chunker
    """
    from spacy_crfchunk.cli.progress import progress_display, report_ending
    from spacy_crfchunk.commands.loading import check_replaceable
    from spacy_crfchunk.commands.training import make_recipe, prepare, train_and_save
    from spacy_crfchunk.commands.tuning import choices_of, make_grid, search

    def report(run: "Run") -> None:
        say(f"{_as_flags(choices_of(run))}: dev F {percent(run.dev_f)}")

    recipe = make_recipe(settings, lang, tagger, init, config, set_ents)
    to_try = make_grid(recipe.settings, settings, grid)
    if output:
        check_replaceable(output)
    nlp, recipe, docs, dev_docs = prepare(recipe, corpus, dev, reading)
    runs, best = search(nlp, recipe, to_try, docs, dev_docs, report)
    chosen = choices_of(best)
    if as_json:
        tried = [{**choices_of(run), "warm": run.warm, "dev_f": run.dev_f} for run in runs]
        show(json.dumps({"best": chosen, "dev_f": best.dev_f, "grid": tried}))
    else:
        rows = [_row(run, choices_of(run)) for run in runs]
        print_table([["setting", "scored at", "dev F", "weights"], *rows], left=(0, 1))
        show(f"\nBest: {_as_flags(chosen)}")
    if output:
        recipe = recipe.changed(**chosen)
        saved = train_and_save(nlp, recipe, docs, (), output, watch=progress_display(recipe))
        report_ending(saved, recipe)


def _as_flags(choices: dict[str, float]) -> str:
    return " ".join(f"--{name.replace('_', '-')} {value:g}" for name, value in choices.items())


def _row(run: "Run", choices: dict[str, float]) -> list[str]:
    return [
        _as_flags(choices),
        "its optimum" if run.warm else "its best iteration",
        percent(run.dev_f),
        "" if run.weight_count is None else f"{run.weight_count:,}",
    ]
