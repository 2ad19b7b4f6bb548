"""`spacy_crfchunk.load`: a whole pipeline of bundled models."""

from collections.abc import Iterable

import spacy
from spacy.language import Language

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.tokenizer import rules_config
from spacy_crfchunk.pretrained import step_path, whole_languages
from spacy_crfchunk.task_table import ALL, TASKS
from spacy_crfchunk.tasks.components import first_component


def load(
    lang: str, *, disable: str | Iterable[str] = (), exclude: str | Iterable[str] = ()
) -> Language:
    """Return a pipeline that finds sentences, tags, features, lemmas, noun chunks and a tree.

    Use it in place of `spacy.load("en_core_web_sm")` or its kin in another language. It needs no
    download and no other library, and finds no entities.

    Args:
        lang: spaCy's code for the language, such as "en".
        disable: Components that are added but do not run, until `nlp.enable_pipe`.
        exclude: Components that are left out. In both lists, spaCy's own names stand for ours,
            such as "parser" for "chunk_parser". Others, such as "ner", are ignored, as
            `spacy.load` ignores names that a pipeline lacks.

    Raises:
        ModelError: If the language has no bundled pipeline.
    """
    if lang not in whole_languages():
        raise ModelError(
            f"There is no whole pipeline for {lang!r}, only for {', '.join(whole_languages())}. "
            "Train one from a treebank, with `crfchunk train --task all`."
        )
    nlp = tokenizing(lang)
    disabled, excluded = ({n} if isinstance(n, str) else set(n) for n in (disable, exclude))
    for step in (TASKS[task] for task in TASKS[ALL].needs if step_path(lang, task).exists()):
        names = {step.factory, *step.peers[:1]}
        if excluded.isdisjoint(names):
            nlp.add_pipe(str(step.factory))
            if not disabled.isdisjoint(names):
                nlp.disable_pipe(str(step.factory))
    if tagger := first_component(nlp, "crf_tagger"):
        _ = tagger.predictors()[0].reader  # made first, its spellings serve the other steps too
    return nlp


def tokenizing(lang: str) -> Language:
    """Return the pipeline of `load` with no component: it has a segmenter, or else rules."""
    meta, segmenter = {"name": "crfchunk"}, step_path(lang, "segment")
    if not segmenter.exists():
        return spacy.blank(lang, config=rules_config(), meta=meta)
    config = {"nlp": {"tokenizer": {"@tokenizers": "crfchunk.Segmenter.v1"}}}
    nlp = spacy.blank(lang, config=config, meta=meta)
    nlp.config["initialize"]["tokenizer"] = {}  # Chinese has settings here for its own tokenizer
    nlp.tokenizer.from_disk(segmenter)  # type: ignore[union-attr]
    return nlp
