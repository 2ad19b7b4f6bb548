"""The `crfchunk` command. It parses, calls and prints.

Each command imports its work only once it runs, so that `--help` needs neither spaCy nor NumPy.
"""

import atexit
import gc
import importlib
import os
import sys
from contextlib import suppress
from typing import Any

from spacy_crfchunk.cli.messages import say_error, saying_everything
from spacy_crfchunk.errors import CrfChunkError

COMMANDS = (
    "chunk",
    "terms",
    "explain",
    "train",
    "tune",
    "evaluate",
    "compare",
    "convert",
    "compile",
)
_OBJECTS_BETWEEN_COLLECTIONS = 2_000_000


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit. A user's mistake is one line on standard error, never a traceback."""
    if arguments is None:
        arguments = sys.argv[1:]
        _tune_memory(arguments)
    try:
        with saying_everything():
            status = _app(arguments)(
                arguments or ["--help"], prog_name="crfchunk", standalone_mode=False
            )
            sys.stdout.flush()
    except BrokenPipeError:
        status = _end_quietly()
    except SystemExit as stop:  # typer turns a closed pipe into status 1
        if not isinstance(stop.__context__, BrokenPipeError):
            raise
        status = _end_quietly()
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


def _tune_memory(arguments: list[str]) -> None:
    """In a process of our own, do not search for garbage where there is hardly any.

    At exit all memory goes back anyway, and training may keep a Doc for each sentence.
    It also makes many large arrays that it soon frees. NumPy would ask for huge pages for each,
    which a virtual machine can take longer to supply than they save.
    """
    atexit.register(gc.freeze)
    if arguments[:1] == ["train"]:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")


def _app(arguments: list[str]) -> Any:
    """Return the typer application, with only the command that is asked for, if one is."""
    import typer

    from spacy_crfchunk.cli.help_pages import GroupedHelp, overview

    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(overview)
    for name in [word for word in arguments[:1] if word in COMMANDS] or COMMANDS:
        command = getattr(importlib.import_module(f"{__name__}.{name}"), name)
        app.command(name, cls=GroupedHelp)(command)
    return app


def _end_quietly() -> int:
    """The reader of the output has all that it wants. Keep Python from flushing to it at exit."""
    with suppress(OSError):
        output = sys.stdout.fileno()
        os.dup2(os.open(os.devnull, os.O_WRONLY), output)
    return 0


def _fail(message: str, status: int = 1) -> int:
    say_error(message)
    return status
