"""`crfchunk train`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import srsly
import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.cli.flags import READING, CorpusArgument, setting_flags, with_flags
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.cli.progress import Monitor, describe
from spacy_crfchunk.commands.building import Recipe, start_pipeline, train_pipeline
from spacy_crfchunk.commands.configs import recipe_from_config
from spacy_crfchunk.commands.conventions import reading_options, remember_reading
from spacy_crfchunk.commands.loading import TRAINING_LOG, check_replaceable, saving, unused_folder
from spacy_crfchunk.corpus import CHUNKS_KEY, ReadOptions, read_docs
from spacy_crfchunk.corpus.docs import describe_docs
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.template_sets import uses_crfpp_columns
from spacy_crfchunk.tasks.fitting import templates_for

OutputOption = Annotated[
    Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write the pipeline.")
]
DevOption = Annotated[
    str | None,
    typer.Option(
        metavar="CORPUS", help="Keep the weights that score best on this, and stop early."
    ),
]
LangOption = Annotated[str | None, typer.Option(help="The language's code. Default: en.")]
TaggerOption = Annotated[
    str,
    typer.Option(
        metavar="auto|none|PIPELINE",
        help="Tag raw text with a tagger trained on the corpus, none, or a pipeline's own.",
    ),
]
InitOption = Annotated[
    str | None,
    typer.Option(
        metavar="PIPELINE", help="Continue this pipeline's model, or add to it if it has none."
    ),
]
ConfigOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Take settings from a spaCy config. Flags override them."),
]
SetEntsFlag = Annotated[bool, typer.Option("--set-ents", help="Also write the chunks to doc.ents.")]


@with_flags(settings=setting_flags(), reading=READING)
def train(
    corpus: CorpusArgument,
    output: OutputOption,
    settings: dict[str, Any],
    reading: dict[str, Any],
    dev: DevOption = None,
    lang: LangOption = None,
    tagger: TaggerOption = "auto",
    init: InitOption = None,
    config: ConfigOption = None,
    set_ents: SetEntsFlag = False,
) -> None:
    """Train a chunker, a tagger or a word segmenter, and write a pipeline for spacy.load."""
    recipe = make_recipe(settings, lang, tagger, init, config, set_ents)
    if "patience" in settings and not dev:
        warn("--patience does nothing without --dev.")
    check_replaceable(output)
    nlp, recipe, docs, dev_docs = prepare(recipe, corpus, dev, reading)
    train_and_save(nlp, recipe, docs, dev_docs, output)


def make_recipe(
    settings: dict[str, Any],
    lang: str | None,
    tagger: str,
    init: str | None,
    config: Path | None,
    set_ents: bool,
) -> Recipe:
    options = {"set_ents": True} if set_ents else {}
    recipe = Recipe(given=settings, lang=lang, tagger=tagger, init=init, options=options)
    recipe = recipe_from_config(config, recipe) if config else recipe
    for name, need in recipe.settings.idle().items():
        if name in settings:
            warn(f"--{name.replace('_', '-')} does nothing {need}.")
    return recipe


def prepare(
    recipe: Recipe, corpus: str, dev: str | None, reading: dict[str, Any]
) -> tuple[Language, Recipe, list[Doc], list[Doc]]:
    """Check all that can be checked without the corpus, and then read it."""
    settings = recipe.settings
    if settings.task != "segment" and not recipe.init:
        templates_for(settings, has_tags=True)
    nlp = start_pipeline(recipe)
    if uses_crfpp_columns(settings):
        reading = reading | {"label_last": True}
    if (recipe.options or {}).get("set_ents"):
        reading = reading | {"entities": True, "likely_types": ()}
    options: ReadOptions = replace(
        reading_options(nlp, reading), task=settings.task, types=settings.types
    )
    remember_reading(nlp, options)
    docs = read_docs(corpus, nlp.vocab, options)
    if settings.types:  # the readers match types in any case, and a model knows one spelling
        types = [_as_in_corpus(name, docs) for name in settings.types]
        recipe = replace(recipe, given={**recipe.given, "types": types})
    return nlp, recipe, docs, read_docs(dev, nlp.vocab, options) if dev else []


def _as_in_corpus(name: str, docs: Sequence[Doc]) -> str:
    labels = (span.label_ for doc in docs for span in doc.spans.get(CHUNKS_KEY, ()))
    return next((label for label in labels if label.casefold() == name.casefold()), name)


def train_and_save(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc], output: Path
) -> None:
    say(f"Training on {describe_docs(docs)}.")
    monitor = Monitor(recipe.settings.task, recipe.settings.max_iter)
    interrupted = False
    try:
        train_pipeline(nlp, recipe, docs, dev, monitor.watch)
    except KeyboardInterrupt:
        interrupted = True
        if not monitor.log:
            say("Interrupted before the main model had any weights. Nothing was saved.")
            raise
        output = unused_folder(output, "interrupted")
    with saving(nlp, output) as folder:
        srsly.write_jsonl(folder / TRAINING_LOG, [progress._asdict() for progress in monitor.log])
    kept = max(reversed(monitor.log), key=lambda progress: progress.dev_f or 0, default=None)
    summary = f"{output} ({describe(kept)})" if kept else str(output)
    if interrupted:
        say(f"Interrupted. The best weights so far are in {summary}.")
        raise typer.Exit(130)
    say(f"Saved {summary}.")
