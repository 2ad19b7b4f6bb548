"""Give a pipeline bundled models, as `--lang`, `--pretrained` and `--init` ask."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.commands.loading import blank_pipeline, language_code
from spacy_crfchunk.corpus.sentence import HEADS
from spacy_crfchunk.errors import SettingsError, warn
from spacy_crfchunk.pipeline.whole import tokenizing
from spacy_crfchunk.pretrained import CHUNKER_CHOICES
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.settings import parse_types
from spacy_crfchunk.task_table import DEFAULT_TASK, TASKS
from spacy_crfchunk.tasks.components import TAGGING_FACTORIES, component_names
from spacy_crfchunk.tasks.inputs import SAMPLE
from spacy_crfchunk.tasks.recipe import Recipe

_SENTENCE_SPLITTERS = ("senter", "sentencizer")
_TAGGERS = tuple(name for name in TAGGING_FACTORIES if "lemmatizer" not in name)


def bundled_language(lang: str) -> str:
    """Return spaCy's code for a language, or raise a SettingsError if it has no bundled model."""
    code = language_code(lang)
    if code not in LANGUAGES:
        example = code if code.isalpha() and len(code) <= 3 else "CODE"
        raise SettingsError(
            f"There is no bundled model for the language {lang!r}, only for "
            f"{', '.join(LANGUAGES)}. To train one on a Universal Dependencies treebank, run "
            f"`crfchunk train TREEBANK.conllu -o DIR --lang {example}`, and then use DIR as the "
            "pipeline."
        )
    return code


def blank_for(lang: str, task: str = DEFAULT_TASK, *, linear: bool = False) -> Language:
    """Return a blank pipeline whose tokens suit a language's bundled model for a task.

    A chunker reads the tokens of spaCy's own tokenizer, or of the simpler one that stands in for
    it. The other steps read those of `load`, and so does a chunker that has learned no others.
    """
    code = bundled_language(lang)
    tokenizers = LANGUAGES[code].tokenizers
    if tokenizers == ("words",) or (task != DEFAULT_TASK and len(tokenizers) > 1):
        return tokenizing(code)
    return blank_pipeline(code, linear=linear)


def bundled_pipeline(recipe: Recipe) -> Language:
    """Return whichever models the language `recipe.init` has for a task and the steps it needs."""
    settings = recipe.settings
    nlp = blank_for(str(recipe.init), settings.task)
    # In English, `--types all` asks for the model that also knows VP, PP and the like.
    wants_all = recipe.given.get("types") is not None and settings.types is None
    for task, spec in TASKS.items():
        if spec.factory and task in (*settings.spec.needs, settings.task):
            is_wider = wants_all and task == settings.task
            config = {"types": "all", "pretrained": "tagless"} if is_wider else {}
            if task == "tag" and nlp.lang != "en":  # it is scored and continued on what it knows
                config = {"tag_column": "universal"}
            component: Any = nlp.add_pipe(spec.factory, config=config)
            if not component.predictors(required=False):
                nlp.remove_pipe(component.name)
    return nlp


def prepare_adapting(component: Any, recipe: Recipe, docs: Sequence[Doc]) -> Recipe:
    """Make gold Docs fit for continuing a bundled component, and return the recipe to do it by."""
    spec = recipe.settings.spec
    if spec.gold == "chunks" and "characters" in LANGUAGES[component.vocab.lang].tokenizers:
        # These models take a chunk's last token for its head. A treebank's head passes to the
        # first character of its word, and learning that would undo much else.
        for group in chain.from_iterable(doc.spans.values() for doc in docs):
            group.attrs.pop(HEADS, None)
    if new_labels := _new_labels(component, docs[:SAMPLE], recipe.settings.types):
        if not recipe.settings.types:
            warn(
                f"Most texts have labels that the bundled {spec.model} lacks, such as "
                f"{', '.join(new_labels[:3])}. It learns them from this corpus alone, and may give "
                "them in place of its own. If they follow another scheme, convert them or leave "
                "out --init."
            )
        return recipe  # a tight prior would keep it from learning them
    chosen = {name: value for name, value in recipe.given.items() if value is not None}
    if chosen.keys() & {"optimizer", "loss", "l1"}:  # the defaults were chosen for none of these
        return recipe
    return recipe.changed(**{**spec.adapting_defaults, **chosen})


def _new_labels(component: Any, docs: Sequence[Doc], types: Collection[str] | None) -> list[str]:
    """The labels that the component lacks, the commonest first, if most of the Docs have one."""
    if not component.labels:  # it chooses no labels, as a senter does not
        return []
    known = {label.partition(" ")[0] for label in component.labels}  # a tag may be "VBZ AUX"
    task = component.new_task()
    labels = (task.labels([doc]) - known for doc in docs)
    new = [sorted(each.intersection(types or each)) for each in labels]
    is_most = 2 * sum(map(bool, new)) > len(docs)
    return [label for label, _ in Counter(chain(*new)).most_common()] if is_most else []


def add_bundled_chunker(
    nlp: Language, pretrained: str | None, types: str | None, *, keep_tags: bool = False
) -> None:
    """Add a bundled chunker to the end of a pipeline, and remove every component that it can spare.

    The bundled models respect sentence boundaries, and some read tags. None is better for a parse.
    Outside English, tags add too little to be worth a tagger's time.

    Args:
        nlp: A pipeline that has no chunker.
        pretrained: The chunker's config key of that name. None stands for "auto".
        types: The chunk types to find, as in "NP,VP", or "all". None stands for NP.
        keep_tags: Keep the taggers even if the model reads no tags.
    """
    _keep_only(nlp, component_names(nlp, *_TAGGERS, *_SENTENCE_SPLITTERS))
    chunker = append_bundled_chunker(nlp, pretrained, types)
    if not (keep_tags or (nlp.lang == "en" and chunker.predictors()[0].reader.annotations)):
        splitters = component_names(nlp, *_SENTENCE_SPLITTERS)
        embedders = [
            name
            for name, component in nlp.pipeline
            if set(splitters).intersection(getattr(component, "listening_components", ()))
        ]
        _keep_only(nlp, [*embedders, *splitters, chunker.name])


def append_bundled_chunker(nlp: Language, pretrained: str | None, types: str | None) -> Any:
    """Add a bundled chunker after all that a pipeline has, another chunker too, and return it."""
    lang, pretrained = bundled_language(str(nlp.lang)), pretrained or "auto"
    if pretrained not in CHUNKER_CHOICES:
        raise SettingsError(
            f"--pretrained cannot be {pretrained!r}. Use {', '.join(CHUNKER_CHOICES)}."
        )
    if pretrained not in ("auto", "tagless") and lang != "en":
        raise SettingsError(
            f"--pretrained {pretrained} is an English model. Leave it out to get the "
            f"{LANGUAGES[lang].name} one."
        )
    wanted = None if types is None else [t.upper() for t in parse_types(types) or ()] or "all"
    config = {"types": wanted, "pretrained": pretrained}
    name = "shown_chunks" if component_names(nlp, "crf_chunker") else None
    chunker: Any = nlp.add_pipe(
        "crf_chunker", name, config=config | ({"spans_key": name} if name else {})
    )
    known = chunker.predictors()[-1].model.tags.types
    if isinstance(wanted, list) and (unknown := [name for name in wanted if name not in known]):
        raise SettingsError(
            f"The bundled {LANGUAGES[lang].name} model finds {', '.join(known)}, not "
            f"{', '.join(unknown)}. Change --types."
        )
    return chunker


def _keep_only(nlp: Language, names: list[str]) -> None:
    for name in reversed(nlp.component_names):
        if name not in names:
            nlp.remove_pipe(name)
