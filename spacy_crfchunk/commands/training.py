"""The steps of `crfchunk train` and `crfchunk tune` before any weights are learned."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.building import Recipe, start_pipeline, token_templates
from spacy_crfchunk.commands.configs import recipe_from_config
from spacy_crfchunk.commands.conventions import reading_options, remember_reading
from spacy_crfchunk.corpus import CHUNKS_KEY, ReadOptions, read_docs
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.template_sets import uses_crfpp_columns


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
        token_templates(settings)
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
        recipe = recipe.changed(types=types)
    return nlp, recipe, docs, read_docs(dev, nlp.vocab, options) if dev else []


def _as_in_corpus(name: str, docs: Sequence[Doc]) -> str:
    labels = (span.label_ for doc in docs for span in doc.spans.get(CHUNKS_KEY, ()))
    return next((label for label in labels if label.casefold() == name.casefold()), name)
