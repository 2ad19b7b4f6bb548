"""`crfchunk train`."""

import functools
from pathlib import Path
from typing import Annotated, Any

from spacy_crfchunk.cli.flags import (
    READING,
    TEACHER,
    ConfigOption,
    CorpusArgument,
    InitOption,
    LangOption,
    SetEntsFlag,
    TaggerOption,
    flag,
    option,
    setting_flags,
    with_flags,
)
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.errors import warn

_teaching = functools.partial(flag, under=TEACHER)

# The fields of `Teaching`.
_TEACHING = {
    "teacher": _teaching(
        str,
        "--teacher",
        "Fine-tune this Hugging Face encoder on the corpus, and learn from its labels too.",
        "MODEL",
    ),
    "unlabelled": _teaching(
        list[str],
        "--unlabelled",
        "Raw text for the teacher: whatever `chunk -i` reads. Repeatable.",
        "PATH",
    ),
    "text_column": _teaching(
        list[str],
        "--text-column",
        "The column or JSON field that holds the raw text. Repeatable. Default: detected.",
        "NAME",
    ),
    "teacher_dir": _teaching(
        Path,
        "--teacher-dir",
        "Where the teacher and its labels are kept. Default: OUTPUT-teaching.",
        "DIR",
    ),
    "teacher_epochs": _teaching(
        float,
        "--teacher-epochs",
        "The teacher's passes over the corpus. Default: 2 to 12, by its size.",
        "N",
    ),
    "taught_weight": _teaching(
        float,
        "--taught-weight",
        "What a taught token counts, if gold counts 1. Default: 0.25.",
        "X",
    ),
    "listed_words": _teaching(
        int,
        "--listed-words",
        "The teacher tags so many common words for the lexicon. Default: 40000.",
        "N",
    ),
}


@with_flags(settings=setting_flags(), teaching=_TEACHING, reading=READING)
def train(
    corpus: CorpusArgument,
    output: Annotated[
        Path, option("Where to write the pipeline.", "--output", "-o", metavar="DIR")
    ],
    settings: dict[str, Any],
    teaching: dict[str, Any],
    reading: dict[str, Any],
    dev: Annotated[
        str | None,
        option("Keep the weights that score best on this, and stop early.", metavar="CORPUS"),
    ] = None,
    lang: LangOption = None,
    tagger: TaggerOption = "auto",
    init: InitOption = None,
    config: ConfigOption = None,
    set_ents: SetEntsFlag = False,
) -> None:
    """Train a chunker, another step, or a whole pipeline.

    It writes a pipeline for spacy.load, which runs on raw text. Most corpora need only the first
    few options.

    \b
    Examples:
      crfchunk train train.txt -o my-chunker --dev dev.txt
      crfchunk train de_gsd-ud-train.conllu -o german --lang de
      crfchunk train corrected.json -o adapted --init en
    """
    from spacy_crfchunk.cli.progress import progress_display, report_ending
    from spacy_crfchunk.commands.loading import check_replaceable
    from spacy_crfchunk.commands.teach import make_teaching
    from spacy_crfchunk.commands.training import make_recipe, prepare, train_and_save

    recipe = make_recipe(settings, lang, tagger, init, config, set_ents)
    if "patience" in settings and not dev:
        warn("--patience does nothing without --dev.")
    check_replaceable(output)
    taught_by = make_teaching(teaching, recipe, output)
    nlp, recipe, docs, dev_docs = prepare(recipe, corpus, dev, reading)
    watch = progress_display(recipe)
    saved = train_and_save(nlp, recipe, docs, dev_docs, output, taught_by, watch, keep_docs=False)
    if taught_by:
        say(f"The teacher and its labels stay in {taught_by.teacher_dir}, for another run.")
    report_ending(saved, recipe)
