"""What `chunk` and `explain` share: the TEXT argument, and the flags that choose a pipeline."""

import os
from typing import Annotated

import typer

from spacy_crfchunk.errors import CorpusError, warn

ModelFlag = Annotated[
    str | None,
    typer.Option(
        "-m",
        "--model",
        metavar="PIPELINE",
        help="A pipeline's folder or package. One with no chunker gets the bundled one, which is "
        "also the default.",
    ),
]
TypesFlag = Annotated[
    str | None,
    typer.Option(help="Such as NP,VP, or all. Default: the pipeline's; NP for the bundled model."),
]


def text_argument(text: str) -> str:
    """Python keeps bytes that the locale cannot decode as surrogates, which spaCy cannot hash."""
    if os.path.isfile(text):  # noqa: PTH113 (Path.is_file raises if the text is a long one)
        warn(f"{text} was read as a text, not as a file's name. `crfchunk chunk -i` reads files.")
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        raise CorpusError(
            "TEXT is not valid UTF-8. Convert it, or give it to `crfchunk chunk` in a file, "
            "with --encoding."
        ) from None
