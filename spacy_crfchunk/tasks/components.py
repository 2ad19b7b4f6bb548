"""Find the components of a pipeline, and run some of them on the tokens of gold Docs."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any, Literal

from spacy.language import FactoryMeta, Language
from spacy.tokens import Doc

from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.inputs import SAMPLE, TOKEN_ANNOTATIONS, lacking, unchunked

if TYPE_CHECKING:
    from spacy_crfchunk.tasks.recipe import Recipe

# What a pipeline is given: the corpus's tokens and tags, its tokens alone, or its text.
Feed = Literal["tagged", "tokens", "text"]

TAGGERS = ("crf_tagger", *TASKS["tag"].peers)
TAGGING_FACTORIES = (
    *TAGGERS,
    *("tok2vec", "transformer", "curated_transformer"),
    *("crf_morphologizer", "attribute_ruler", "lemmatizer", "trainable_lemmatizer"),
)


def component_names(nlp: Language, *factories: str) -> list[str]:
    """Return the names of the enabled components that one of these factories made, in order."""
    return [name for name in nlp.pipe_names if nlp.get_pipe_meta(name).factory in factories]


def first_component(nlp: Language, *factories: str) -> Any:
    """Return the first enabled component that one of these factories made, or None."""
    return next(map(nlp.get_pipe, component_names(nlp, *factories)), None)


def components_for(nlp: Language, task: str) -> list[str]:
    """Return the names of the enabled components that do a task: ours first, then spaCy's."""
    spec = TASKS[task]
    return component_names(nlp, spec.factory or "") + component_names(nlp, *spec.peers)


def next_component(nlp: Language, task: str) -> str | None:
    """Return the name of the first of our components that does a later task, if there is one."""
    later = list(TASKS.values())[list(TASKS).index(task) + 1 :]
    return next(iter(component_names(nlp, *(spec.factory or "" for spec in later))), None)


def annotate(
    nlp: Language, names: Iterable[str], docs: list[Doc], needed: Iterable[str] = ()
) -> None:
    """Run the taggers among the named components on the Docs.

    If more than tags is `needed`, such as "ent_iob", run all that do not change the tokens.
    """
    only_tags = all(name.upper() in TOKEN_ANNOTATIONS for name in needed)

    def is_run(meta: FactoryMeta) -> bool:
        return meta.factory in TAGGING_FACTORIES if only_tags else not meta.retokenizes

    run = [name for name in names if is_run(nlp.get_pipe_meta(name))]
    for _ in nlp.pipe(docs, disable=[name for name in nlp.pipe_names if name not in run]):
        pass


def components_before(nlp: Language, name: str) -> list[str]:
    """Return the enabled components before one, or all of them if it is not in the pipeline."""
    earlier = takewhile(name.__ne__, nlp.component_names)
    return [each for each in earlier if each not in nlp.disabled]


def retag(nlp: Language, docs: Sequence[Doc], replaced: Sequence[str] = TOKEN_ANNOTATIONS) -> None:
    """Replace the Docs' tags by those that the pipeline gives their tokens."""
    copies = [unchunked(doc, gold_tags=False) for doc in docs]
    annotate(nlp, nlp.pipe_names, copies)
    for doc, copy in zip(docs, copies, strict=True):
        if names := list(filter(copy.has_annotation, replaced)):
            doc.from_array(names, copy.to_array(names))  # type: ignore[arg-type]


def with_pipelines_tags(
    nlp: Language, recipe: "Recipe", docs: Sequence[Doc], dev: Sequence[Doc], watch: object
) -> "Recipe":
    """Prepare a step that reads tags: it must learn from the tags that it will be given."""
    if component_names(nlp, *TAGGERS):
        retag(nlp, [*docs, *dev], ["TAG", "POS"])
    return recipe


def inputs_to(nlp: Language, name: str, references: Sequence[Doc], feed: Feed) -> list[Doc]:
    """Return new Docs for the gold ones, in the state in which they reach a tagger or chunker."""
    earlier = components_before(nlp, name)
    if feed == "text":
        others = nlp.pipe_names[len(earlier) :]
        return list(nlp.pipe((doc.text for doc in references), disable=others))
    docs = [unchunked(reference, gold_tags=feed == "tagged") for reference in references]
    needed = ["tag"]
    if hasattr(component := nlp.get_pipe(name), "predictors"):
        needed += component.predictors()[-1].reader.annotations
        if getattr(component, "keep_whole", None):
            needed.append("ent_iob")  # or span groups: either way, more than taggers set
    annotate(nlp, earlier, [doc for doc in docs if lacking(doc, needed)], needed)
    return docs


def run_on_tokens(
    nlp: Language, names: Sequence[str], references: Sequence[Doc], *, sentences: bool = True
) -> list[Doc]:
    """Return what the named components make of the gold tokens, and maybe the gold `sentences`."""
    docs = [unchunked(each, gold_tags=False, sentences=sentences) for each in references]
    skipped = [n for n in nlp.pipe_names if n not in names or nlp.get_pipe_meta(n).retokenizes]
    return list(nlp.pipe(docs, disable=skipped))


def not_set_before(
    nlp: Language, name: str, needed: Sequence[str], docs: Sequence[Doc]
) -> list[str]:
    """Return the annotations that raw text would lack on reaching the named component."""
    probe = unchunked(max(docs[:SAMPLE], key=len), gold_tags=False)
    annotate(nlp, components_before(nlp, name), [probe], needed)
    return lacking(probe, needed)
