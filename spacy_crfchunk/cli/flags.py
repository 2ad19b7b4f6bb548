"""Flags that several commands share, and the headings under which `--help` lists them."""

import functools
import inspect
from collections.abc import Callable, Collection
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_crfchunk.corpus import FORMATS, NP_RULE_OPTIONS
from spacy_crfchunk.settings import Settings

Flags = dict[str, Any]  # a parameter's name, and its annotation

HEADINGS = (
    MAIN := "Options",
    TERMS := "What counts as a term",
    PIPELINE := "The pipeline",
    INPUT := "Reading the input",
    MANY_FILES := "Many files, and large ones",
    MODEL := "The model",
    OPTIMIZATION := "Optimization",
    TAGGER := "With --task tag",
    TEACHER := "Learning from a transformer",
)

# A setting that is not listed here stands under MODEL.
_SETTING_HEADINGS = {
    MAIN: ("task", "types"),
    OPTIMIZATION: (
        *("loss", "optimizer", "sigma", "l1", "max_iter", "tolerance", "patience", "switch_at"),
        *("threads", "seed"),
    ),
    TAGGER: ("tag_column", "tag_dictionary"),
}
_SETTING_NOTES = {"scheme": "Heads need no flag: the default learns them if the corpus has them."}


def option(about: str, *names: str, under: str = MAIN, **more: Any) -> Any:
    """Declare a flag whose help is `about`, to be listed `under` one of HEADINGS."""
    return typer.Option(*names, help=about, rich_help_panel=under, show_default=False, **more)


def flag(kind: Any, name: str, about: str, metavar: str | None = None, *, under: str) -> Any:
    """Return the annotation of a flag for `with_flags`, which is None unless it is given."""
    return Annotated[kind | None, option(about, name, metavar=metavar, under=under)]


CorpusArgument = Annotated[
    str,
    typer.Argument(
        metavar="CORPUS", help="A corpus file in any format, a folder, or - for standard input."
    ),
]
JsonFlag = Annotated[bool, option("Print one JSON object.", "--json")]
PretrainedOption = Annotated[
    str | None,
    option(
        "Which bundled model to use. Default: auto, the language's own. In English the others "
        "find CoNLL-2000's chunks: tagged reads Penn tags, tagless reads none, and conll uses "
        "whichever suits each text. In another language, tagless ignores parts of speech.",
        metavar="auto|conll|tagged|tagless",
    ),
]

# What `train` and `tune` say of the pipeline that they build.
LangOption = Annotated[
    str | None, option("The corpus's language, such as de. Default: en.", metavar="CODE")
]
TaggerOption = Annotated[
    str,
    option(
        "What is to tag raw text: a tagger trained on the corpus, none, or a pipeline's own. "
        "Default: auto, the first.",
        metavar="auto|none|PIPELINE",
        under=PIPELINE,
    ),
]
InitOption = Annotated[
    str | None,
    option(
        "Adapt this pipeline's model, or a language's bundled one, as in --init en.",
        metavar="PIPELINE|LANG",
        under=PIPELINE,
    ),
]
ConfigOption = Annotated[
    Path | None,
    option(
        "Take settings from a spaCy config. Flags override them.", metavar="FILE", under=PIPELINE
    ),
]
SetEntsFlag = Annotated[
    bool, option("Also write the chunks to doc.ents.", "--set-ents", under=PIPELINE)
]

_reading = functools.partial(flag, under=INPUT)

# The fields of `ReadOptions`.
READING: Flags = {
    "format": _reading(
        str, "--input-format", f"One of {', '.join(FORMATS)}. Default: detected.", "NAME"
    ),
    "encoding": _reading(str, "--encoding", "The input's encoding. Default: detected.", "NAME"),
    "columns": _reading(
        str, "--columns", "The layout of a column file, such as word,tag,_,chunk.", "NAMES"
    ),
    "spans_key": _reading(
        str, "--spans-key", "The span group or JSON field that holds the chunks, or ents.", "KEY"
    ),
    "label_names": _reading(
        str,
        "--label-names",
        "What the class numbers 0, 1, 2... in a JSON corpus stand for: a list such as "
        "O,B-NP,I-NP, or a file of names. Default: from a dataset_info.json beside the corpus.",
        "NAMES",
    ),
    "offsets": _reading(
        str,
        "--offsets",
        "What the offsets of spans count: characters, utf-16 or bytes. Default: detected.",
        "UNIT",
    ),
    "join_possessives": _reading(
        bool,
        "--join-possessives/--no-join-possessives",
        "Make [Boeing] ['s unit] one chunk. Default: as the pipeline was trained, or no.",
    ),
    "np_rule": _reading(
        str,
        "--np-rule",
        f"How chunks are derived from CoNLL-U trees. Any of: {', '.join(NP_RULE_OPTIONS)}.",
        "NAMES",
    ),
    "strict": _reading(bool, "--strict", "Refuse faulty annotation instead of repairing it."),
}


def setting_flags(*, without: Collection[str] = ()) -> Flags:
    """Return a flag for each training setting, but for those named in `without`."""
    return {each.name: _setting_flag(each) for each in fields(Settings) if each.name not in without}


def _setting_flag(setting: Field[Any]) -> Any:
    name, about, default = setting.name, setting.metadata["help"], setting.default
    kind = type(default) if isinstance(default, (int, float)) else str
    if default is not None and kind is not bool and "Default" not in about:
        about += f" Default: {default}."
    about = f"{about} {_SETTING_NOTES.get(name, '')}".strip()
    choices = "|".join(map(str, setting.metadata["choices"]))
    metavar = choices or {bool: None, int: "N", float: "X"}.get(kind, name.upper())
    under = next((each for each, names in _SETTING_HEADINGS.items() if name in names), MODEL)
    return flag(kind, f"--{name.replace('_', '-')}", about, metavar, under=under)


def with_flags(**groups: Flags) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Replace each named parameter of a command by a group of flags.

    The parameter then receives a dict of those that the user gave.
    """

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            for group, flags in groups.items():
                values = {name: arguments.pop(name) for name in flags}
                arguments[group] = {k: v for k, v in values.items() if v is not None and v != []}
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
