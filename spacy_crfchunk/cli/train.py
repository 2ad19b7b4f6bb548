"""`crfchunk train`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import srsly
import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.cli.flags import READING, CorpusArgument, setting_flags, with_flags
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.cli.progress import Monitor, describe
from spacy_crfchunk.commands.building import Recipe, train_pipeline
from spacy_crfchunk.commands.loading import TRAINING_LOG, check_replaceable, saving, unused_folder
from spacy_crfchunk.commands.teach import LISTED_WORDS, Teaching, make_teaching, teach_pipeline
from spacy_crfchunk.commands.training import make_recipe, prepare
from spacy_crfchunk.corpus.docs import describe_docs
from spacy_crfchunk.errors import warn
from spacy_crfchunk.teaching.pupil import TAUGHT_WEIGHT

OutputOption = Annotated[
    Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write the pipeline.")
]
DevOption = Annotated[
    str | None,
    typer.Option(
        metavar="CORPUS", help="Keep the weights that score best on this, and stop early."
    ),
]
LangOption = Annotated[str | None, typer.Option(help="The language's code. Default: en.")]
TaggerOption = Annotated[
    str,
    typer.Option(
        metavar="auto|none|PIPELINE",
        help="Tag raw text with a tagger trained on the corpus, none, or a pipeline's own.",
    ),
]
InitOption = Annotated[
    str | None,
    typer.Option(
        metavar="PIPELINE", help="Continue this pipeline's model, or add to it if it has none."
    ),
]
ConfigOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Take settings from a spaCy config. Flags override them."),
]
SetEntsFlag = Annotated[bool, typer.Option("--set-ents", help="Also write the chunks to doc.ents.")]


def _option(kind: Any, metavar: str, about: str) -> Any:
    return Annotated[kind | None, typer.Option(metavar=metavar, help=about, show_default=False)]


# The fields of `Teaching`.
_TEACHING = {
    "teacher": _option(
        str,
        "MODEL",
        "Fine-tune this Hugging Face encoder on the corpus, and learn from its labels too.",
    ),
    "unlabelled": _option(
        list[str], "PATH", "Raw text for the teacher: whatever `chunk -i` reads. Repeatable."
    ),
    "teacher_dir": _option(
        Path, "DIR", "Where the teacher and its labels are kept. Default: OUTPUT-teaching."
    ),
    "teacher_epochs": _option(
        float, "N", "The teacher's passes over the corpus. Default: 2 to 12, by its size."
    ),
    "taught_weight": _option(
        float, "WEIGHT", f"What a taught token counts, if gold counts 1. Default: {TAUGHT_WEIGHT}."
    ),
    "listed_words": _option(
        int, "N", f"The teacher tags so many common words for the lexicon. Default: {LISTED_WORDS}."
    ),
}


@with_flags(settings=setting_flags(), teaching=_TEACHING, reading=READING)
def train(
    corpus: CorpusArgument,
    output: OutputOption,
    settings: dict[str, Any],
    teaching: dict[str, Any],
    reading: dict[str, Any],
    dev: DevOption = None,
    lang: LangOption = None,
    tagger: TaggerOption = "auto",
    init: InitOption = None,
    config: ConfigOption = None,
    set_ents: SetEntsFlag = False,
) -> None:
    """Train a chunker, a tagger or a word segmenter, and write a pipeline for spacy.load."""
    recipe = make_recipe(settings, lang, tagger, init, config, set_ents)
    if "patience" in settings and not dev:
        warn("--patience does nothing without --dev.")
    check_replaceable(output)
    taught_by = make_teaching({k: v for k, v in teaching.items() if v != []}, recipe, output)
    nlp, recipe, docs, dev_docs = prepare(recipe, corpus, dev, reading)
    train_and_save(nlp, recipe, docs, dev_docs, output, taught_by)


def train_and_save(
    nlp: Language,
    recipe: Recipe,
    docs: Sequence[Doc],
    dev: Sequence[Doc],
    output: Path,
    teaching: Teaching | None = None,
) -> None:
    """Train with progress shown, and write the pipeline. Ctrl-C keeps what has been learned."""
    say(f"Training on {describe_docs(docs)}.")
    monitor = Monitor(recipe.settings.task, recipe.settings.max_iter)
    interrupted, scores = False, None
    try:
        if teaching:
            scores = teach_pipeline(nlp, recipe, teaching, docs, dev, monitor.watch)
        else:
            train_pipeline(nlp, recipe, docs, dev, monitor.watch)
    except KeyboardInterrupt:
        interrupted = True
        if teaching:
            say(f"Interrupted. The same command goes on from what is in {teaching.teacher_dir}.")
            raise
        if not monitor.log:
            say("Interrupted before the main model had any weights. Nothing was saved.")
            raise
        output = unused_folder(output, "interrupted")
    with saving(nlp, output) as folder:
        srsly.write_jsonl(folder / TRAINING_LOG, [progress._asdict() for progress in monitor.log])
    kept = max(reversed(monitor.log), key=lambda progress: progress.dev_f or 0, default=None)
    summary = f"{output} ({describe(kept)})" if kept else str(output)
    if interrupted:
        say(f"Interrupted. The best weights so far are in {summary}.")
        raise typer.Exit(130)
    if scores:
        measure = "accuracy" if recipe.settings.task == "tag" else "F"
        say(f"Dev {measure}: teacher {100 * scores.teacher:.2f}, pupil {100 * scores.pupil:.2f}.")
    if teaching:
        say(f"The teacher and its labels stay in {teaching.teacher_dir}, for another run.")
    say(f"Saved {summary}.")
