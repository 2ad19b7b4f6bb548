"""Show training's progress on standard error."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console

from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.crf.training.trainer import Observer, Progress
from spacy_crfchunk.errors import logger

_NAMES = {"chunk": "chunker", "tag": "tagger", "segment": "segmenter"}
_SECONDS_BETWEEN_LINES = 2.0


class Monitor:
    """Keeps the log of the task that was asked for. Others only serve that one."""

    def __init__(self, task: str, max_iter: int) -> None:
        self._task, self._max_iter = task, max_iter
        self.log: list[Progress] = []

    @contextmanager
    def watch(self, task: str) -> Iterator[Observer]:
        name, last_line = _NAMES[task], time.monotonic()
        is_main = task == self._task
        with _bar() as bar, _saying_stages():
            row = bar.add_task(name, total=self._max_iter if is_main else None, figures="indexing")

            def observe(progress: Progress) -> None:
                nonlocal last_line
                if is_main:
                    self.log.append(progress)
                bar.update(row, completed=progress.iteration, figures=describe(progress))
                if bar.disable and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
                    say(f"{name}: {describe(progress)}")
                    last_line = time.monotonic()

            yield observe


def describe(progress: Progress) -> str:
    text = f"iteration {progress.iteration}, objective {progress.objective:,.1f}"
    return text if progress.dev_f is None else f"{text}, dev F {100 * progress.dev_f:.2f}"


class _Sayer(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def _saying_stages() -> Iterator[None]:
    handler, level = _Sayer(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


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
