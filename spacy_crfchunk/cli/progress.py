"""Show training's progress, and how it ended, on standard error."""

import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import rich.progress
import typer
from rich.console import Console

from spacy_crfchunk.chain.training.trainer import Observer, Progress
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.cli.scoring import percent
from spacy_crfchunk.commands.adapting import Gain
from spacy_crfchunk.commands.training import SavedPipeline
from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.components import first_component
from spacy_crfchunk.tasks.recipe import Recipe, Watch
from spacy_crfchunk.tasks.scorer import starting_point

_SECONDS_BETWEEN_LINES = 2.0
_MOST_TYPES_NAMED = 12


def progress_display(recipe: Recipe) -> Watch:
    """Return what shows each component's iterations: a bar on a terminal, and otherwise lines."""
    settings = recipe.settings

    @contextmanager
    def watch(task: str) -> Iterator[Observer]:
        name, last_line = TASKS[task].model, time.monotonic()
        total = settings.max_iter if task == settings.task else None
        with _bar() as bar:
            row = bar.add_task(name, total=total, figures="indexing")

            def observe(progress: Progress) -> None:
                nonlocal last_line
                figures = describe(progress, TASKS[task].measure)
                bar.update(row, completed=progress.iteration, figures=figures)
                if bar.disable and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
                    say(f"{name}: {figures}")
                    last_line = time.monotonic()

            yield observe

    return watch


def describe(progress: Progress, measure: str) -> str:
    """Put an iteration's figures into words."""
    text = f"iteration {progress.iteration}, objective {progress.objective:,.1f}"
    return text if progress.dev_f is None else f"{text}, dev {measure} {percent(progress.dev_f)}"


def report_ending(saved: SavedPipeline, recipe: Recipe) -> None:
    """Say what was trained, how it scored and how to try it. Exit with 130 after Ctrl-C."""
    kept, folder, settings = saved.kept, str(saved.folder), recipe.settings
    if kept and saved.interrupted:
        figures = describe(kept, settings.spec.measure)
        say(f"Interrupted. The best weights so far are in {folder} ({figures}).")
        raise typer.Exit(130)
    spec = settings.spec
    chunker = first_component(saved.nlp, "crf_chunker") if spec.gold == "chunks" else None
    trained = f"a {spec.model}"
    if chunker:
        few = len(chunker.labels) <= _MOST_TYPES_NAMED
        trained += f" for {', '.join(chunker.labels) if few else f'{len(chunker.labels)} types'}"
    parts = ", ".join(["tokenizer", *saved.nlp.pipe_names])
    say(f"Saved {folder}: {trained}, in a pipeline of language {saved.nlp.lang} ({parts}).")

    reads_tags = bool(chunker and chunker.predictors()[-1].reader.annotations)
    measure = spec.measure
    if saved.taught:
        teacher, pupil = map(percent, saved.taught)
        say(f"Dev {measure}: teacher {teacher}, pupil {pupil}.")
    elif spec.scorer and not saved.gain and kept and kept.dev_f is not None:
        has_gold_tags = reads_tags and not (recipe.borrows_tagger or recipe.init)
        terms = [f"the best of any iteration (number {kept.iteration})"]
        terms += ["from gold tokens and tags" if has_gold_tags else "from gold tokens"] * bool(
            chunker
        )
        terms += ["before re-ranking"] * bool(settings.stages)
        say(f"Dev {measure}: {percent(kept.dev_f)}, {', '.join(terms)}.")

    if not chunker:
        task = settings.task if spec.scorer else "TASK"
        say(f"Score it: {_command('evaluate', folder, 'CORPUS', '--task', task)}")
        say(f"Use it: spacy.load({folder!r})")
    elif reads_tags and saved.nlp.pipe_names[0] == chunker.name:
        say(f"Try it on tagged text: {_command('chunk', '-m', folder, '-i', 'CORPUS')}")
    else:
        text = saved.example.lstrip("- ")  # or it would be taken for a flag
        say(f"Try it: {_command('chunk', '-m', folder, text)}")
    if saved.gain:
        _report_gain(saved.gain)


def _report_gain(gain: Gain) -> None:
    start = starting_point(gain.feed)
    if gain.is_trial:
        say(f"On the {gain.texts:,} held-out texts, from {start} (the saved pipeline learned all):")
    else:
        say(f"On the {gain.texts:,} dev texts, which also chose the iteration, from {start}:")
    for task, before in gain.before.items():
        spec, after = TASKS[task], gain.after[task]
        say(f"  {spec.model} {spec.measure}: {percent(before)} before, {percent(after)} after")


def _command(*arguments: str) -> str:
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["crfchunk", *arguments])


def _bar() -> rich.progress.Progress:
    return rich.progress.Progress(
        rich.progress.TextColumn("{task.description}"),
        rich.progress.BarColumn(),
        rich.progress.TimeElapsedColumn(),
        rich.progress.TextColumn("{task.fields[figures]}"),
        console=Console(stderr=True),
        disable=not sys.stderr.isatty(),
        transient=True,
    )
