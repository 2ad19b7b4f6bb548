"""`spacy_crfchunk.load`: a whole pipeline of bundled models."""

from collections.abc import Iterable

import spacy
from spacy.language import Language

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.tokenizer import blank_config
from spacy_crfchunk.pretrained import whole_languages
from spacy_crfchunk.task_table import ALL, TASKS
from spacy_crfchunk.tasks.components import first_component


def load(
    lang: str, *, disable: str | Iterable[str] = (), exclude: str | Iterable[str] = ()
) -> Language:
    """Return a pipeline that finds sentences, tags, lemmas, noun chunks and a dependency tree.

    Use it in place of `spacy.load("en_core_web_sm")`. It needs no download, and finds no entities.

    Args:
        lang: spaCy's code for the language, such as "en".
        disable: Components that are added but do not run, until `nlp.enable_pipe`.
        exclude: Components that are left out. In both lists, spaCy's own names stand for ours,
            such as "parser" for "chunk_parser". Others, such as "ner", are ignored, as
            `spacy.load` ignores names that a pipeline lacks.

    Raises:
        ModelError: If the language has no whole pipeline.
    """
    if lang not in whole_languages():
        raise ModelError(
            f"There is no whole pipeline for {lang!r}, only for {', '.join(whole_languages())}. "
            'Many more languages have noun chunks: spacy.blank(lang).add_pipe("crf_chunker"). Or '
            "train a pipeline from a treebank, with `crfchunk train --task all`."
        )
    nlp = spacy.blank(lang, config=blank_config(lang), meta={"name": "crfchunk"})
    disabled, excluded = ({n} if isinstance(n, str) else set(n) for n in (disable, exclude))
    for step in (TASKS[task] for task in TASKS[ALL].needs):
        names = {step.factory, *step.peers[:1]}
        if excluded.isdisjoint(names):
            nlp.add_pipe(str(step.factory))
            if not disabled.isdisjoint(names):
                nlp.disable_pipe(str(step.factory))
    if tagger := first_component(nlp, "crf_tagger"):
        _ = tagger.predictors()[0].reader  # made first, its spellings serve the other steps too
    return nlp
