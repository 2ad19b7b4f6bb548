"""Put a whole pipeline together around one trained component, so that it runs on raw text."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import spacy
from spacy.attrs import POS, TAG
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.chain.training.trainer import Observer
from spacy_crfchunk.commands.loading import (
    blank_pipeline,
    component_names,
    first_component,
    load_pipeline,
)
from spacy_crfchunk.corpus.docs import from_doc, to_doc
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.corpus.retokenizing import retokenize_corpus
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, HEADS, UNKNOWN_KEY
from spacy_crfchunk.errors import CorpusError, SettingsError, warn
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import choose_templates
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of, check_attributes
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.pipeline.examples import (
    TAGGERS,
    TAGGING_FACTORIES,
    annotate,
    components_before,
    lacks_spaces,
    retag,
)
from spacy_crfchunk.pipeline.segmenter import Segmenter, train_segmenter
from spacy_crfchunk.settings import Settings, setting_names
from spacy_crfchunk.tasks.inputs import SAMPLE, lacking, mostly_have, unchunked

FACTORIES = {"chunk": "crf_chunker", "tag": "crf_tagger"}

# A component that only serves the one asked for need not be trained to the last digit.
_QUICKLY = {"max_iter": 40, "tolerance": 0.02}

# A treebank's own tags are learned beside the universal ones if there are at most so many.
_MOST_FINE_TAGS = 70

# Given the task that is about to be trained; yields what is to be told of its iterations.
Watch = Callable[[str], AbstractContextManager[Observer | None]]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """All that the user has said about the pipeline to train."""

    given: Mapping[str, Any]  # the training settings that the user chose
    lang: str | None = None
    tagger: str = "auto"  # "auto", "none", or a pipeline to take the tagger from
    init: str | None = None  # a pipeline to continue, or to add to
    options: Mapping[str, Any] | None = None  # the component's other config keys
    tagger_config: Mapping[str, Any] | None = None  # that of the tagger before a chunker

    @property
    def settings(self) -> Settings:
        """The training settings, with the defaults filled in."""
        return Settings.resolve(self.given)

    def changed(self, **settings: Any) -> "Recipe":
        """Return a copy in which the user has also chosen these training settings."""
        return replace(self, given={**self.given, **settings})

    def config(self, continued: Component[Any] | None = None) -> dict[str, Any]:
        """The component's training keys. None stands for a default."""
        config = {name: self.given.get(name) for name in setting_names(self.settings.task)}
        if continued and "tag_column" in config:
            config["tag_column"] = config["tag_column"] or continued.given["tag_column"]
        return config

    @property
    def borrows_tagger(self) -> bool:
        """Whether the tagger is to be taken from another pipeline."""
        return self.tagger not in ("auto", "none")


def start_pipeline(recipe: Recipe) -> Language:
    """The pipeline that training adds to."""
    if recipe.borrows_tagger and (recipe.init or recipe.settings.task != "chunk"):
        raise SettingsError(
            "--tagger PIPELINE is for a new chunker. Leave it out: --init keeps the tagger of the "
            "pipeline that it continues."
        )
    source = recipe.init or (recipe.tagger if recipe.borrows_tagger else None)
    if source is None:
        return blank_pipeline(recipe.lang or "en")
    nlp = load_pipeline(source)
    if recipe.lang not in (None, nlp.lang):
        raise SettingsError(
            f"{source} is for language {nlp.lang}, not {recipe.lang}. Leave --lang out."
        )
    if recipe.borrows_tagger:
        for name in nlp.component_names:
            if nlp.get_pipe_meta(name).factory not in TAGGING_FACTORIES or name in nlp.disabled:
                nlp.remove_pipe(name)
        if not component_names(nlp, *TAGGERS):
            raise SettingsError(
                f"{source} has no tagger. Name a pipeline that has, or use --tagger auto."
            )
    if recipe.borrows_tagger or spacy.util.is_package(source):  # it is no longer its maker's
        nlp.meta.update(dict.fromkeys(["description", "author", "email", "url"], ""))
        nlp.meta.update(name="pipeline", version="0.0.0")
    nlp.meta["performance"] = {}
    for name in nlp.disabled:
        if nlp.get_pipe_meta(name).factory == FACTORIES.get(recipe.settings.task):
            nlp.enable_pipe(name)  # it is the one to continue
    return nlp


def train_pipeline(
    nlp: Language,
    recipe: Recipe,
    docs: Sequence[Doc],
    dev: Sequence[Doc] = (),
    watch: Watch = lambda task: nullcontext(),
    *,
    keep_docs: bool = True,
) -> None:
    """Train the component that was asked for, after any that it needs.

    Unless `keep_docs` is set, a list of `docs` is emptied on the way, which frees its memory.
    """
    settings = recipe.settings
    prepare_tokenizer(nlp, recipe, docs, watch, dev)
    if settings.task == "segment":
        return
    # A plain corpus takes little memory, and has no spacing by which to tokenize it anew.
    if not isinstance(docs, PlainCorpus):
        docs = docs if isinstance(docs, list) and not keep_docs else list(docs)
        if retokenizes(nlp, recipe):
            docs += _retokenized(nlp, docs)

    existing = first_component(nlp, FACTORIES[settings.task])
    if settings.task == "chunk":
        match_tags(nlp, docs, dev)
        recipe = recipe.changed(**features_for(nlp, recipe, docs))
        taggers = component_names(nlp, *TAGGERS)
        if not (existing or taggers):
            _add_taggers(nlp, recipe, docs, watch)
        if recipe.tagger_config is not None and taggers == component_names(nlp, *TAGGERS):
            warn(
                "The config's crf_tagger is not trained, because the corpus has no tags, the "
                "pipeline has a tagger, or --tagger is not auto. To train it, use --task tag."
            )
    component, sample = place_component(nlp, recipe, existing), docs[:SAMPLE]
    with watch(settings.task) as observer:
        examples = _drained(docs) if isinstance(docs, list) else docs
        component.fit(examples, dev=dev, resume=bool(existing), on_iteration=observer)
    needed = component.predictors()[-1].reader.annotations if recipe.tagger != "none" else []
    if needed and (missing := _not_set_before(nlp, component.name, needed, sample)):
        warn(
            f"The features read {', '.join(missing)}, which no earlier component sets, so the "
            "pipeline will not run on raw text. Use --init with a pipeline that sets it."
        )


def _drained(docs: list[Doc]) -> Iterator[Doc]:
    """Yield the Docs, and then empty the list, so that only their reader holds them."""
    yield from docs
    docs.clear()


def prepare_tokenizer(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], watch: Watch, dev: Sequence[Doc] = ()
) -> None:
    """Train a segmenter if one was asked for, or if a new pipeline's corpus has no spaces."""
    is_new = not (recipe.init or recipe.borrows_tagger)
    if is_new and not recipe.lang and nlp.lang == "en" and _is_mostly_not_latin(docs):
        warn("The corpus does not look English, yet gets English tokenizing rules. Give --lang.")
    asked_for = recipe.settings.task == "segment"
    if asked_for or (is_new and recipe.tagger == "auto" and lacks_spaces(docs)):
        given = recipe.given if asked_for else _for_helper(recipe.settings)
        with watch("segment") as observer:
            train_segmenter(nlp, given, docs, dev if asked_for else (), observer)


def retokenizes(nlp: Language, recipe: Recipe) -> bool:
    """Tell whether the pipeline will meet other tokens than the corpus's.

    A segmenter has learned the corpus's words, and `--tagger none` is for input like the corpus.
    """
    return recipe.tagger != "none" and not isinstance(nlp.tokenizer, Segmenter)


def _retokenized(nlp: Language, docs: Sequence[Doc]) -> list[Doc]:
    """Copies, in the tokenizer's tokens, of the Docs that it would split otherwise.

    They are learned beside the originals, so that the model serves raw and tokenized text alike.
    A Doc with entities, further spans, or a parse from which no chunks' heads were taken is
    spaCy's own work, and is not copied.
    """
    sentences = [
        from_doc(doc)
        for doc in docs
        if doc.spans.keys() <= {CHUNKS_KEY, UNKNOWN_KEY}
        and not doc.has_annotation("ENT_IOB")
        and (not doc.has_annotation("DEP") or any(HEADS in g.attrs for g in doc.spans.values()))
    ]
    pairs = zip(retokenize_corpus(sentences, nlp.tokenizer), sentences, strict=True)
    return [to_doc(new, nlp.vocab) for new, old in pairs if new is not old]


def place_component(
    nlp: Language, recipe: Recipe, existing: Component[Any] | None = None
) -> Component[Any]:
    """Add the recipe's component. It takes over the options and weights of the `existing` one."""
    factory = FACTORIES[recipe.settings.task]
    config = recipe.config(existing) | dict(recipe.options or {})
    config = {
        key: list(value) if isinstance(value, tuple) else value for key, value in config.items()
    }
    if existing is None:
        before = None
        if factory == "crf_tagger":  # it must have the last word on tags, and before they are read
            config = {"overwrite": bool(component_names(nlp, *TAGGERS))} | config
            before = next(iter(component_names(nlp, "crf_chunker")), None)
        return nlp.add_pipe(factory, config=config, before=before)  # type: ignore[return-value]
    name, weights = existing.name, existing.to_bytes()
    old = {key: value for key, value in nlp.get_pipe_config(name).items() if key != "factory"}
    return nlp.replace_pipe(name, factory, config=old | config).from_bytes(weights)  # type: ignore[attr-defined]


def features_for(nlp: Language, recipe: Recipe, docs: Sequence[Doc]) -> dict[str, str]:
    """Return the setting by which a new chunker reads universal tags, if its corpus is a treebank.

    A treebank's own tag set may be huge, and other treebanks and spaCy's taggers do not share it.
    Nothing is returned if the user chose the features or the tagger, or the pipeline has either.
    """
    is_free = (
        recipe.tagger == "auto"
        and recipe.settings.features is None
        and recipe.settings.task == "chunk"
    )
    has_own = component_names(nlp, "crf_chunker", *TAGGERS)
    has_trees = any(HEADS in group.attrs for doc in docs[:SAMPLE] for group in doc.spans.values())
    return (
        {"features": "universal"}
        if is_free and not has_own and has_trees and mostly_have("pos", docs)
        else {}
    )


def _for_helper(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in ("threads", "seed", "compact")} | _QUICKLY


def _add_taggers(nlp: Language, recipe: Recipe, docs: Sequence[Doc], watch: Watch) -> None:
    """Train the taggers that a new chunker's features need, and any that the config describes."""
    settings = recipe.settings
    features = settings.features or ("rich" if mostly_have("tag", docs) else "words")
    templates = token_templates(replace(settings, features=features))
    read = DocReader(attributes_of(templates)).annotations
    needed = _not_set_before(nlp, "crf_chunker", read, docs)
    if missing := [name for name in needed if not mostly_have(name, docs)]:
        raise CorpusError(
            f"The features read each token's {' and '.join(missing)}, which the corpus lacks. Use "
            "--features words, name the column with --columns, or start from a pipeline that sets "
            "it, with --tagger or --init."
        )
    if recipe.tagger == "none":
        return
    if features == "universal" and _has_few_fine_tags(docs):
        needed.append("tag")
    columns = {"tag": "fine", "pos": "universal"}
    if recipe.tagger_config is not None:
        described = "pos" if recipe.tagger_config.get("tag_column") == "universal" else "tag"
        needed += [described] * mostly_have(described, docs)
    config = _for_helper(settings) if recipe.tagger_config is None else recipe.tagger_config
    if settings.compact:
        config = {**config, "compact": True}
    for annotation in filter(needed.__contains__, columns):
        name = "crf_tagger" if "crf_tagger" not in nlp.component_names else "crf_pos_tagger"
        own = {**config, "tag_column": columns[annotation]}
        tagger: Any = nlp.add_pipe("crf_tagger", name, config=own)
        with watch("tag") as observer:
            tagger.fit(docs, on_iteration=observer)


def token_templates(settings: Settings) -> list[Template]:
    """Return the templates that the settings name, and check that they read token attributes."""
    templates = choose_templates(settings)
    check_attributes(templates, is_token_attribute, EXAMPLES)
    return templates


def _has_few_fine_tags(docs: Sequence[Doc]) -> bool:
    """Tell whether the corpus has a small tag set of its own, beside the universal tags."""
    tags, universal = np.concatenate([doc.to_array([TAG, POS]) for doc in docs]).T
    return bool((tags != universal).any()) and len(np.unique(tags)) <= _MOST_FINE_TAGS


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


def _is_mostly_not_latin(docs: Sequence[Doc]) -> bool:
    letters = [letter for doc in docs[:20] for letter in doc.text if letter.isalpha()]
    return 2 * sum(map(str.isascii, letters)) < len(letters)


def _not_set_before(
    nlp: Language, name: str, needed: Sequence[str], docs: Sequence[Doc]
) -> list[str]:
    """The annotations that raw text would lack on reaching the named component."""
    probe = unchunked(max(docs[:SAMPLE], key=len), gold_tags=False)
    annotate(nlp, components_before(nlp, name), [probe], needed)
    return lacking(probe, needed)
