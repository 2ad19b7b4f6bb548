"""Groups of flags that several commands share."""

import functools
import inspect
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Annotated, Any

import typer

from spacy_crfchunk.corpus import FORMATS, NP_RULE_OPTIONS
from spacy_crfchunk.settings import Settings

Flags = dict[str, Any]  # a parameter's name, and its annotation

CorpusArgument = Annotated[
    str,
    typer.Argument(
        metavar="CORPUS", help="A corpus file in any format, a folder, or - for standard input."
    ),
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def _flag(kind: type, name: str, about: str, metavar: str | None = None) -> Any:
    return Annotated[
        kind | None, typer.Option(name, help=about, metavar=metavar, show_default=False)
    ]


# The fields of `ReadOptions`.
READING: Flags = {
    "format": _flag(str, "--input-format", f"One of {', '.join(FORMATS)}. Default: detected."),
    "encoding": _flag(str, "--encoding", "The input's encoding. Default: detected."),
    "columns": _flag(str, "--columns", "The layout of a column file, such as word,tag,_,chunk."),
    "spans_key": _flag(
        str, "--spans-key", "The span group or JSON field that holds the chunks, or ents."
    ),
    "label_names": _flag(
        str,
        "--label-names",
        "What the class numbers 0, 1, 2... in a JSON corpus stand for: a list such as "
        "O,B-NP,I-NP, or a file of names. Default: from a dataset_info.json beside the corpus.",
    ),
    "join_possessives": _flag(
        bool,
        "--join-possessives/--no-join-possessives",
        "Make [Boeing] ['s unit] one chunk. Default: as the pipeline was trained, or no.",
    ),
    "np_rule": _flag(str, "--np-rule", f"For CoNLL-U, any of: {', '.join(NP_RULE_OPTIONS)}."),
    "strict": _flag(bool, "--strict", "Refuse faulty annotation instead of repairing it."),
}


def setting_flags(*, without: Collection[str] = ()) -> Flags:
    flags = {}
    for setting in fields(Settings):
        about, default = setting.metadata["help"], setting.default
        if default is not None and "Default" not in about:
            about += f" Default: {default}."
        kind = type(default) if isinstance(default, (int, float)) else str
        choices = "|".join(map(str, setting.metadata["choices"])) or None
        flags[setting.name] = _flag(kind, f"--{setting.name.replace('_', '-')}", about, choices)
    return {name: flag for name, flag in flags.items() if name not in without}


def with_flags(**groups: Flags) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Replace each named parameter of a command by a group of flags.

    The parameter then receives a dict of those that the user gave.
    """

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            for group, flags in groups.items():
                values = {name: arguments.pop(name) for name in flags}
                arguments[group] = {k: value for k, value in values.items() if value is not None}
            command(**arguments)

        keyword = inspect.Parameter.KEYWORD_ONLY
        own = inspect.signature(command).parameters.values()
        parameters = [p.replace(kind=keyword) for p in own if p.name not in groups] + [
            inspect.Parameter(name, keyword, default=None, annotation=annotation)
            for flags in groups.values()
            for name, annotation in flags.items()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate
