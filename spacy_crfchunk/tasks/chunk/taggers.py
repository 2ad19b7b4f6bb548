"""Give a chunker the tags that it will read: from the pipeline's taggers, or from new ones."""

from collections.abc import Sequence
from dataclasses import replace

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.corpus.sentence import HEADS
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.linear.predicates.templates import attributes_of
from spacy_crfchunk.tasks.components import (
    TAGGERS,
    component_names,
    first_component,
    not_set_before,
    retag,
)
from spacy_crfchunk.tasks.inputs import SAMPLE, mostly_have
from spacy_crfchunk.tasks.recipe import Recipe, Watch, token_templates
from spacy_crfchunk.tasks.tag.tag_columns import add_tagger, has_few_fine_tags


def prepare_chunker(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc], watch: Watch | None
) -> Recipe:
    """Return the recipe with its features chosen. Given a `watch`, train any tagger they need."""
    match_tags(nlp, docs, dev)
    recipe = recipe.changed(**features_for(nlp, recipe, docs))
    taggers = component_names(nlp, *TAGGERS)
    if watch and not (taggers or component_names(nlp, "crf_chunker")):
        _add_taggers(nlp, recipe, docs, watch)
    if watch and recipe.tagger_config is not None and taggers == component_names(nlp, *TAGGERS):
        warn(
            "The config's crf_tagger is not trained, because the corpus has no tags, the "
            "pipeline has a tagger, or --tagger is not auto. To train it, use --task tag."
        )
    return recipe


def features_for(nlp: Language, recipe: Recipe, docs: Sequence[Doc]) -> dict[str, str]:
    """Return the setting by which a new chunker reads universal tags, if its corpus is a treebank.

    A treebank's own tag set may be huge, and other treebanks and spaCy's taggers do not share it.
    It is empty if the user chose the features or the tagger, or the pipeline came with either.
    """
    is_free = recipe.tagger == "auto" and recipe.settings.features is None
    taggers = map(nlp.get_pipe, component_names(nlp, "crf_tagger"))
    is_new = not recipe.init and any(getattr(each, "attribute", "") == "POS" for each in taggers)
    has_own = component_names(nlp, "crf_chunker", *(() if is_new else TAGGERS))
    has_trees = any(HEADS in group.attrs for doc in docs[:SAMPLE] for group in doc.spans.values())
    return (
        {"features": "universal"}
        if is_free and not has_own and has_trees and mostly_have("pos", docs)
        else {}
    )


def _add_taggers(nlp: Language, recipe: Recipe, docs: Sequence[Doc], watch: Watch) -> None:
    """Train the taggers that a new chunker's features need, and any that the config describes."""
    settings = recipe.settings
    features = settings.features or ("rich" if mostly_have("tag", docs) else "words")
    templates = token_templates(replace(settings, features=features))
    read = DocReader(attributes_of(templates)).annotations
    needed = not_set_before(nlp, "crf_chunker", read, docs)
    if missing := [name for name in needed if not mostly_have(name, docs)]:
        raise CorpusError(
            f"The features read each token's {' and '.join(missing)}, which the corpus lacks. Use "
            "--features words, name the column with --columns, or start from a pipeline that sets "
            "it, with --tagger or --init."
        )
    if recipe.tagger == "none":
        return
    if features == "universal" and has_few_fine_tags(docs):
        needed.append("tag")
    columns = {"tag": "fine", "pos": "universal"}
    if recipe.tagger_config is not None:
        described = "pos" if recipe.tagger_config.get("tag_column") == "universal" else "tag"
        needed += [described] * mostly_have(described, docs)
    config = (
        recipe.for_helper("tag").config() if recipe.tagger_config is None else recipe.tagger_config
    )
    if settings.compact:
        config = {**config, "compact": True}
    for annotation in filter(needed.__contains__, columns):
        tagger = add_tagger(nlp, {**config, "tag_column": columns[annotation]})
        with watch("tag") as observer:
            tagger.fit(docs, on_iteration=observer)


def match_tags(nlp: Language, docs: Sequence[Doc], dev: Sequence[Doc]) -> None:
    """A chunker must learn the tags that it will be given, so the Docs get the pipeline's.

    They keep their own if the pipeline's chunker, which is to be continued, learned from such.
    """
    if component_names(nlp, *TAGGERS):
        docs = [*docs, *dev]
        chunker = first_component(nlp, "crf_chunker")
        finder = chunker and chunker.predictors()[0]
        if finder and "tag" not in finder.reader.annotations:
            return
        if not (finder and finder.knows_tags_of(max(docs[:SAMPLE], key=len))):
            retag(nlp, docs)
