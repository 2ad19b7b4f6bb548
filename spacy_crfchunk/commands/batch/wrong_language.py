"""Warn when the text to be chunked is not in the model's language."""

import warnings

from spacy_crfchunk.errors import CrfChunkWarning
from spacy_crfchunk.pretrained.language_check import check_language
from spacy_crfchunk.pretrained.languages import LANGUAGES

ENOUGH_CHARACTERS = 2000


class WrongLanguageWarning(CrfChunkWarning):
    """A text is not in the model's language. A run says so once, however many inputs it has."""


def warn_of_wrong_language(text: str, lang: str, name: str = "The text") -> bool:
    """Warn if the start of a text is clearly not in the language `lang`, and tell whether it is so.

    Args:
        text: The text, of which the first ENOUGH_CHARACTERS are read.
        lang: spaCy's code for the model's language.
        name: What to call the text in the warning.
    """
    mismatch = check_language(text, lang) if lang in LANGUAGES else None
    if mismatch is None:
        return False
    expected = LANGUAGES[lang].name
    if mismatch.likely is None:
        message = (
            f"{name} does not look like {expected}, which the model is for, so its chunks will be "
            "poor. Choose a bundled model with --lang, or train one with `crfchunk train`."
        )
    else:
        likely = LANGUAGES[mismatch.likely].name
        message = (
            f"{name} looks like {likely}, but the model is for {expected}, so its chunks will be "
            f"poor. For the bundled {likely} model, give --lang {mismatch.likely}."
        )
    warnings.warn(message, WrongLanguageWarning, stacklevel=2)
    return True
