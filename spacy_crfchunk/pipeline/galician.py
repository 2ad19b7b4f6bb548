"""Galician, which spaCy lacks. It finds this class through the entry point `spacy_languages`."""

from spacy.lang.tokenizer_exceptions import BASE_EXCEPTIONS
from spacy.language import BaseDefaults, Language
from spacy.symbols import ORTH
from spacy.util import update_exc

_ABBREVIATIONS = ("Sr.", "Sra.", "Dr.", "Dra.", "D.", "Dna.", "etc.", "núm.", "páx.")


class GalicianDefaults(BaseDefaults):
    """spaCy's rules for any language, with the commonest abbreviations."""

    tokenizer_exceptions = update_exc(BASE_EXCEPTIONS, {a: [{ORTH: a}] for a in _ABBREVIATIONS})


class Galician(Language):
    """The pipeline that `spacy.blank("gl")` returns."""

    lang = "gl"
    Defaults = GalicianDefaults
