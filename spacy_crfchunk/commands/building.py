"""Put a whole pipeline together around what is to be trained, so that it runs on raw text."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.bundled import bundled_pipeline, prepare_adapting
from spacy_crfchunk.commands.loading import blank_pipeline, language_code, load_pipeline
from spacy_crfchunk.commands.systems import scorer_for
from spacy_crfchunk.corpus.docs import from_doc, joined_docs, to_doc
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.corpus.retokenizing import retokenize_corpus
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, HEADS, UNKNOWN_KEY
from spacy_crfchunk.errors import CorpusError, SettingsError, logger, warn
from spacy_crfchunk.pipeline.component import Component
from spacy_crfchunk.pipeline.examples import lacks_spaces
from spacy_crfchunk.pipeline.segmenter import Segmenter, train_segmenter
from spacy_crfchunk.settings import load_code
from spacy_crfchunk.task_table import ALL, TASKS
from spacy_crfchunk.tasks.components import (
    TAGGERS,
    TAGGING_FACTORIES,
    component_names,
    components_for,
    first_component,
    next_component,
    not_set_before,
)
from spacy_crfchunk.tasks.inputs import SAMPLE, mostly_have
from spacy_crfchunk.tasks.recipe import Recipe, Watch


def start_pipeline(recipe: Recipe) -> Language:
    """The pipeline that training adds to."""
    if recipe.borrows_tagger and (recipe.init or recipe.settings.spec.gold != "chunks"):
        raise SettingsError(
            "--tagger PIPELINE is for a new chunker. Leave it out: --init keeps the tagger of the "
            "pipeline that it continues."
        )
    source = recipe.init or (recipe.tagger if recipe.borrows_tagger else None)
    if source is None:
        return blank_pipeline(recipe.lang or "en")
    nlp = bundled_pipeline(recipe) if recipe.is_bundled else load_pipeline(source)
    if recipe.lang and language_code(recipe.lang) != nlp.lang:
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
        if nlp.get_pipe_meta(name).factory == recipe.settings.spec.factory:
            nlp.enable_pipe(name)  # it is the one to continue
    return nlp


def continued_tasks(nlp: Language, recipe: Recipe) -> list[str]:
    """Return those of the tasks asked for whose models the pipeline has, and will continue."""
    settings = recipe.settings
    asked_for = settings.spec.needs if settings.task == ALL else [settings.task]
    return [task for task in asked_for if recipe.init and scorer_for(task).is_in(nlp)]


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
    prepare_tokenizer(nlp, recipe, docs, watch, dev)
    if recipe.settings.spec.factory or recipe.settings.spec.needs:
        is_kept = keep_docs and isinstance(docs, list)
        _train_steps(nlp, recipe, list(docs) if is_kept else docs, dev, watch)


def _train_steps(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc], watch: Watch
) -> None:
    """Train what the task needs and the pipeline lacks, and then the task's own component."""
    spec, continued = recipe.settings.spec, continued_tasks(nlp, recipe)
    for task in spec.needs:
        needed = TASKS[task]
        if components_for(nlp, task) and not (task in continued and _have_gold(docs, task)):
            logger.info(f"The pipeline has a {needed.model} already, which stays as it is.")
        elif not _have_gold(docs, task):
            warn(f"The corpus has no {needed.gold_name}, so the pipeline gets no {needed.model}.")
        else:
            step = recipe.for_helper(task) if spec.factory else recipe.for_step(task)
            # A step may write its pipeline's tags on the Docs, and the next needs the gold.
            held_out = [doc.copy() for doc in dev] if _have_gold(dev, task) else []
            _train_component(nlp, step, [doc.copy() for doc in docs], held_out, watch, is_step=True)
    if spec.factory:
        _train_component(nlp, recipe, docs, dev, watch)
    elif not nlp.pipe_names:
        raise CorpusError("The corpus has nothing to learn. Use one such as a CoNLL-U treebank.")


def _have_gold(docs: Sequence[Doc], task: str) -> bool:
    return any(from_doc(doc).has(TASKS[task].gold) for doc in docs)


def _train_component(
    nlp: Language,
    recipe: Recipe,
    docs: Sequence[Doc],
    dev: Sequence[Doc],
    watch: Watch,
    *,
    is_step: bool = False,
) -> None:
    task, spec = recipe.settings.task, recipe.settings.spec
    docs, dev = joined_docs(docs, spec.passage), joined_docs(dev, spec.passage)
    # A plain corpus takes little memory, and has no spacing by which to tokenize it anew.
    if not isinstance(docs, PlainCorpus):
        docs = docs if isinstance(docs, list) else list(docs)
        if retokenizes(nlp, recipe):
            docs += _retokenized(nlp, docs, spec.gold)
    existing = first_component(nlp, str(spec.factory))
    if existing and recipe.is_bundled and existing.given.get("tag_column") == "universal":
        is_fine = recipe.given.get("tag_column") == "fine" or not mostly_have("pos", docs)
        if is_fine:
            warn("The bundled tagger knows only universal tags, so a new one is trained instead.")
            nlp.remove_pipe(existing.name)
            existing = None
    if is_step and spec.as_step and not existing:
        load_code(spec.as_step)(nlp, recipe, docs, dev, watch)
        return
    if existing and recipe.is_bundled:
        recipe = prepare_adapting(existing, recipe, docs)
    if spec.prepare:
        recipe = load_code(spec.prepare)(nlp, recipe, docs, dev, watch)
    component, sample = place_component(nlp, recipe, existing), docs[:SAMPLE]
    with watch(task) as observer:
        examples = _drained(docs) if isinstance(docs, list) else docs
        component.fit(examples, dev=dev, resume=bool(existing), on_iteration=observer)
    if "features" in spec.settings and recipe.tagger != "none":
        needed = component.predictors()[-1].reader.annotations
        if needed and (missing := not_set_before(nlp, component.name, needed, sample)):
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
    asked_for = recipe.settings.spec.gold == "words"
    if asked_for or (is_new and recipe.tagger == "auto" and lacks_spaces(docs)):
        given = recipe.given if asked_for else recipe.for_helper("segment").given
        with watch("segment") as observer:
            train_segmenter(nlp, given, docs, dev if asked_for else (), observer)


def retokenizes(nlp: Language, recipe: Recipe) -> bool:
    """Tell whether the pipeline will meet other tokens than the corpus's.

    A segmenter has learned the corpus's words, and `--tagger none` is for input like the corpus.
    """
    return recipe.tagger != "none" and not isinstance(nlp.tokenizer, Segmenter)


def _retokenized(nlp: Language, docs: Sequence[Doc], gold: str) -> list[Doc]:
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
    copies = (new for new, old in pairs if new is not old)
    if gold == "lemmas":  # a word that is cut otherwise has none, and a copy may have no other
        copies = (each for each in copies if each.has(gold))
    return [to_doc(each, nlp.vocab) for each in copies]


def place_component(
    nlp: Language, recipe: Recipe, existing: Component[Any] | None = None
) -> Component[Any]:
    """Add the recipe's component. It takes over the options and weights of the `existing` one."""
    task, factory = recipe.settings.task, str(recipe.settings.spec.factory)
    config = recipe.config(existing) | dict(recipe.options or {})
    config = {
        key: list(value) if isinstance(value, tuple) else value for key, value in config.items()
    }
    if existing is None:
        # A new tagger must have the last word on tags.
        if "overwrite" in (nlp.get_factory_meta(factory).default_config or {}):
            config = {"overwrite": bool(components_for(nlp, task))} | config
        before = next_component(nlp, task)
        return nlp.add_pipe(factory, config=config, before=before)  # type: ignore[return-value]
    name, weights = existing.name, existing.to_bytes()
    old = {key: value for key, value in nlp.get_pipe_config(name).items() if key != "factory"}
    return nlp.replace_pipe(name, factory, config=old | config).from_bytes(weights)  # type: ignore[attr-defined]


def _is_mostly_not_latin(docs: Sequence[Doc]) -> bool:
    letters = [letter for doc in docs[:20] for letter in doc.text if letter.isalpha()]
    return 2 * sum(map(str.isascii, letters)) < len(letters)
