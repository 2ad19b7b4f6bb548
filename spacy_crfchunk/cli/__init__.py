"""The `crfchunk` command. It parses, calls and prints."""

import importlib
import os
import sys
import warnings
from typing import Any

from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.errors import CrfChunkError, CrfChunkWarning

COMMANDS = ("chunk", "explain", "train", "tune", "evaluate", "compare", "convert")


def main(arguments: list[str] | None = None) -> None:
    """A user's mistake is one line on standard error and a non-zero exit, never a traceback."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", CrfChunkWarning)
            warnings.showwarning = _show_warning
            status = _app(arguments)(
                arguments or ["--help"], prog_name="crfchunk", standalone_mode=False
            )
            sys.stdout.flush()
    except BrokenPipeError:  # the reader has all that it wants; keep Python from flushing again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0
    except SystemExit as stop:  # typer turns a closed pipe into status 1
        if not isinstance(stop.__context__, BrokenPipeError):
            raise
        status = 0
    except KeyboardInterrupt:
        status = 130
    except CrfChunkError as error:
        status = _fail(str(error))
    except OSError as error:
        status = _fail(f"{error.filename or 'Cannot go on'}: {error.strerror or error}.")
    except MemoryError:
        status = _fail("Out of memory. Use a smaller input, fewer templates or fewer threads.")
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer's usage errors, whichever click it uses
            raise
        command = [word for word in arguments[:1] if word in COMMANDS]
        hint = " ".join(["crfchunk", *command, "--help"])
        status = _fail(f"{error.format_message().rstrip('.')}. See `{hint}`.", status=2)
    sys.exit(status or 0)


def _app(arguments: list[str]) -> Any:
    """Only the command that is asked for is imported."""
    import typer

    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(help="Noun chunks and shallow parsing with conditional random fields.")(
        lambda: None
    )
    for name in [word for word in arguments[:1] if word in COMMANDS] or COMMANDS:
        app.command(name)(getattr(importlib.import_module(f"{__name__}.{name}"), name))
    return app


def _fail(message: str, status: int = 1) -> int:
    say(f"error: {' '.join(message.splitlines())}")
    return status


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")
