"""The steps of `crfchunk train`: from flags to a recipe, then the corpus, then a saved pipeline."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import srsly
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.chain.training.trainer import Observer, Progress
from spacy_crfchunk.commands.adapting import Gain, Yardstick, trial_gain
from spacy_crfchunk.commands.building import continued_tasks, start_pipeline, train_pipeline
from spacy_crfchunk.commands.configs import recipe_from_config
from spacy_crfchunk.commands.conventions import reading_options, remember_reading
from spacy_crfchunk.commands.loading import TRAINING_LOG, names_language, saving, unused_folder
from spacy_crfchunk.commands.teach import DevScores, Teaching, teach_pipeline
from spacy_crfchunk.corpus import CHUNKS_KEY, ReadOptions, read_docs
from spacy_crfchunk.corpus.docs import describe_docs
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.corpus.reading import read_corpus
from spacy_crfchunk.errors import logger, warn
from spacy_crfchunk.features.template_sets import uses_crfpp_columns
from spacy_crfchunk.task_table import ALL
from spacy_crfchunk.tasks.recipe import Recipe, Watch, token_templates

_EXAMPLE_TOKENS = 8


class SavedPipeline(NamedTuple):
    """What a training run came to.

    Attributes:
        nlp: The trained pipeline.
        folder: Where it was saved. After Ctrl-C that may be beside the folder that was asked for.
        kept: The iteration whose weights it has.
        interrupted: Whether Ctrl-C ended the training.
        example: The first words of the corpus, to try it on.
        taught: How the teacher and its pupil score, if there were both and a development set.
        gain: How the models that were continued scored before and after, if that was measured.
    """

    nlp: Language
    folder: Path
    kept: Progress | None
    interrupted: bool
    example: str
    taught: DevScores | None
    gain: Gain | None


def make_recipe(
    settings: dict[str, Any],
    lang: str | None,
    tagger: str,
    init: str | None,
    config: Path | None,
    set_ents: bool,
) -> Recipe:
    """Join the flags and any config file into a recipe, and warn of flags that do nothing."""
    options = {"set_ents": True} if set_ents else {}
    recipe = Recipe(given=settings, lang=lang, tagger=tagger, init=init, options=options)
    recipe = replace(recipe, is_bundled=bool(init and names_language(init)))
    recipe = recipe_from_config(config, recipe) if config else recipe
    for name, need in recipe.settings.idle().items():
        if name in settings:
            warn(f"--{name.replace('_', '-')} does nothing {need}.")
    return recipe


def prepare(
    recipe: Recipe, corpus: str, dev: str | None, reading: dict[str, Any]
) -> tuple[Language, Recipe, Sequence[Doc], list[Doc]]:
    """Check all that can be checked without the corpus, and then read it.

    Returns:
        The pipeline to add to, the recipe with its types spelled as the corpus spells them, the
        training Docs, and the development Docs if `dev` names any.
    """
    settings = recipe.settings
    if settings.spec.factory and "features" in settings.spec.settings and not recipe.init:
        token_templates(settings)
    nlp = start_pipeline(recipe)
    if recipe.is_bundled and not continued_tasks(nlp, recipe):
        logger.info(f"No {settings.spec.model} is bundled for {nlp.lang}, so a new one is trained.")
    if uses_crfpp_columns(settings):
        reading = reading | {"label_last": True}
    if (recipe.options or {}).get("set_ents"):
        reading = reading | {"entities": True, "likely_types": ()}
    options: ReadOptions = replace(
        reading_options(nlp, reading), task=settings.task, types=settings.types
    )
    remember_reading(nlp, options)
    # A pipeline's tagger may write its own tags on the Docs, and only two tasks can read arrays.
    needs_docs = nlp.component_names or settings.spec.gold not in ("chunks", "tags")
    docs = (read_docs if needs_docs else read_corpus)(corpus, nlp.vocab, options)
    if settings.types:  # the readers match types in any case, and a model knows one spelling
        types = [_as_in_corpus(name, docs) for name in settings.types]
        recipe = recipe.changed(types=types)
    dev_docs = read_docs(dev, nlp.vocab, options) if dev else []
    return nlp, recipe, docs, dev_docs


def train_and_save(
    nlp: Language,
    recipe: Recipe,
    docs: Sequence[Doc],
    dev: Sequence[Doc],
    output: Path,
    teaching: Teaching | None = None,
    watch: Watch = lambda task: nullcontext(),
    *,
    keep_docs: bool = True,
) -> SavedPipeline:
    """Train what `prepare` returned, and write the pipeline and its log to the folder `output`.

    After Ctrl-C the best weights so far are saved, but never over an earlier pipeline. If there
    are none, or a teacher was at work, the KeyboardInterrupt is passed on. Unless `keep_docs` is
    set, a list of `docs` is emptied on the way, which frees its memory.
    """
    yardstick = Yardstick(nlp, recipe, dev) if dev and recipe.init and not teaching else None
    gain = None if dev or teaching else trial_gain(nlp, recipe, docs)
    size = docs.describe() if isinstance(docs, PlainCorpus) else describe_docs(docs)
    logger.info(f"Training on {size}.")
    example = " ".join(docs[0][:_EXAMPLE_TOKENS].text.split())
    log: list[Progress] = []
    interrupted, taught = False, None

    @contextmanager
    def watch_and_log(task: str) -> Iterator[Observer]:
        with watch(task) as observer:

            def observe(progress: Progress) -> bool | None:
                if recipe.settings.task in (task, ALL):  # any other only serves the one asked for
                    log.append(progress)
                return observer(progress) if observer else None

            yield observe

    try:
        if teaching:
            taught = teach_pipeline(nlp, recipe, teaching, docs, dev, watch_and_log)
        else:
            train_pipeline(nlp, recipe, docs, dev, watch_and_log, keep_docs=keep_docs)
    except KeyboardInterrupt:
        if teaching:
            logger.info(
                f"Interrupted. The same command goes on from what is in {teaching.teacher_dir}."
            )
            raise
        if not log or recipe.settings.task == ALL:  # which may have a step with no weights
            logger.info("Interrupted before the main model had any weights. Nothing was saved.")
            raise
        interrupted, output = True, unused_folder(output, "interrupted")
    with saving(nlp, output) as folder:
        srsly.write_jsonl(folder / TRAINING_LOG, [progress._asdict() for progress in log])
    kept = max(reversed(log), key=lambda progress: progress.dev_f or 0, default=None)
    if yardstick and not interrupted:
        gain = yardstick.gain()
    return SavedPipeline(nlp, output, kept, interrupted, example, taught, gain)


def _as_in_corpus(name: str, docs: Sequence[Doc]) -> str:
    labels = (span.label_ for doc in docs for span in doc.spans.get(CHUNKS_KEY, ()))
    return next((label for label in labels if label.casefold() == name.casefold()), name)
