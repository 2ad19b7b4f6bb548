"""What `chunk` and `explain` share: the TEXT argument, and the flags that choose a pipeline."""

import os
from typing import Annotated

from spacy_crfchunk.cli.flags import option
from spacy_crfchunk.errors import CorpusError, warn

TextLangOption = Annotated[
    str | None,
    option(
        "The text's language, such as ru, which chooses the model. Default: en.",
        "--lang",
        metavar="CODE",
    ),
]
ModelOption = Annotated[
    str | None,
    option(
        "A pipeline's folder or package. One that has no chunker gets the bundled one. "
        "Default: a blank pipeline.",
        *("-m", "--model"),
        metavar="PIPELINE",
    ),
]
ShownTypesOption = Annotated[
    str | None,
    option(
        "The chunk types to show, such as NP,VP, or all. Default: NP for a bundled model, and "
        "otherwise all.",
        "--types",
        metavar="TYPES",
    ),
]


def text_argument(text: str) -> str:
    """Return TEXT as UTF-8 spells it, whatever the locale, and warn if it is a file's name.

    Python keeps bytes that the locale cannot decode as surrogates, which spaCy cannot hash.
    """
    if os.path.isfile(text):  # noqa: PTH113 (Path.is_file raises if the text is a long one)
        warn(f"{text} was read as a text, not as a file's name. `crfchunk chunk -i` reads files.")
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        raise CorpusError(
            "TEXT is not valid UTF-8. Convert it, or give it to `crfchunk chunk` in a file, "
            "with --encoding."
        ) from None
