"""What an attribute's name in a template means for a spaCy token."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from spacy.attrs import IDS

from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.spelling import LEXICON_SPELLINGS, Spelling, spelling

EXAMPLES = "word, tag, lower, shape, suffix3, tag.prefix2, col2 or any spaCy token attribute"

# Attributes that another component must set, and so can be missing.
ANNOTATIONS = ("tag", "pos", "morph", "lemma", "dep", "ent_iob")
# These can be 0 on every token of an annotated Doc, so another shows whether they were set.
SET_WITH = {"head": "dep", "ent_type": "ent_iob", "ent_id": "ent_iob", "ent_kb_id": "ent_iob"}

_OF_MORPH = {"case": "morph.role_features", "agreement": "morph.agreement_features"}
_COLUMN = re.compile(r"col\d+")
_HOLD_TEXT = {"word", "orth", "norm", "prefix", "suffix", "ent_type", *ANNOTATIONS} - {"ent_iob"}


class Attribute(NamedTuple):
    """Where a token's value comes from, and what is done to it."""

    source: str  # "word", another spaCy attribute, "line_start" or an extra column
    spelling: Spelling  # applied to its text


def attribute(name: str, lexicon: Lexicon | None = None) -> Attribute | None:
    """Read `source.spelling.spelling`, in which the source is the word unless given."""
    steps = _OF_MORPH.get(name, name).split(".")
    source = "word" if spelling(steps[0]) else steps.pop(0)
    spellings = [spelling(step, lexicon) for step in steps]
    if not all(spellings) or (spellings and source not in _HOLD_TEXT):
        return None
    known = source in ("word", "line_start") or is_column(source) or IDS.get(source.upper())
    return Attribute(source, sum(spellings, ())) if known else None


def reads_lexicon(names: Iterable[str]) -> bool:
    """Tell whether any of these attributes needs the model's own lexicon."""
    return any(step in LEXICON_SPELLINGS for name in names for step in name.split("."))


def is_token_attribute(name: str) -> bool:
    """Tell whether a template for tokens may use this name."""
    return attribute(name) is not None


def is_column(source: str) -> bool:
    """Tell whether the source is an extra column of the input file, such as col2."""
    return bool(_COLUMN.fullmatch(source))
