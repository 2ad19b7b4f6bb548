"""Results go to standard output, and everything else to standard error."""

import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from spacy_crfchunk.commands.utf8 import write_utf8
from spacy_crfchunk.errors import CrfChunkWarning, logger


def show(result: str = "") -> None:
    """Write a line of results to standard output, as UTF-8 whatever the locale."""
    write_utf8(sys.stdout.buffer, f"{result}\n")


def say(message: str) -> None:
    """Write a line to standard error, where Python escapes what the locale cannot spell."""
    print(message, file=sys.stderr, flush=True)


def say_error(message: str) -> None:
    """Report an error, in one line."""
    say(f"error: {' '.join(message.splitlines())}")


def shows_colour() -> bool:
    """Tell whether standard output is a terminal that takes colours, and NO_COLOR is not set."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not sys.stdout.isatty():
        return False
    # The old Windows console sets neither variable, and would print the escape codes as they are.
    return sys.platform != "win32" or "WT_SESSION" in os.environ or "TERM" in os.environ


@contextmanager
def saying_everything() -> Iterator[None]:
    """Put each warning, and each message that the package logs at INFO, on a line of its own."""
    handler, level = _Sayer(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", CrfChunkWarning)
            warnings.showwarning = _say_warning
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _Sayer(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def _say_warning(message: Any, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")
