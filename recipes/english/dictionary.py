"""The forms of English words, from LemmInflect's table."""

import functools
import gzip
from collections.abc import Iterator

from recipes.english.raw_text import package_file

_FORMS = {  # the tags of the dictionary's columns: the lemma, then its inflections
    "noun": ("NN", "NNS"),
    "adj": ("JJ", "JJR", "JJS"),
    "verb": ("VB", "VBD", "VBN", "VBG", "VBZ"),
    "adv": ("RB", "RBR", "RBS"),
}
_FORMS_OF_BE = {"was": ("are", "is"), "were": ("are", "is")}


def inflections() -> Iterator[tuple[str, str, list[list[str]]]]:
    """LemmInflect's table: a lemma, its category, and the spellings of each of its other forms."""
    table = gzip.decompress(package_file("lemminflect", "resources/infl_lu.csv.gz").read_bytes())
    for line in table.decode().splitlines():
        lemma, category, *forms = line.split(",")
        if category == "verb":
            forms[1] = forms[1] or forms[0]  # a regular participle is left blank
        if lemma.islower():
            yield lemma, category, [list(filter(None, form.split("/"))) for form in forms]


def possible_tags() -> Iterator[tuple[str, str]]:
    """Words with tags that they can have."""
    for lemma, category, forms in inflections():
        yield lemma, _FORMS[category][0]
        for tag, variants in zip(_FORMS[category][1:], forms, strict=True):
            yield from ((form, tag) for form in variants if form != lemma)


def lemmas() -> Iterator[tuple[str, str, str]]:
    """Words with a tag and their lemma. Taggers mix up the past forms, so each has both tags."""
    for lemma, category, forms in inflections():
        yield lemma, _FORMS[category][0], lemma
        if category == "verb":
            yield lemma, "VBP", lemma
            forms[0] = forms[1] = list(dict.fromkeys(forms[0] + forms[1]))
        for tag, variants in zip(_FORMS[category][1:], forms, strict=True):
            yield from ((form, tag, lemma) for form in variants)


@functools.cache
def present_forms() -> dict[str, tuple[str, str]]:
    """For each past form, the plural and the singular."""
    forms = _FORMS_OF_BE | {"had": ("have", "has"), "did": ("do", "does")}
    for lemma, category, variants in inflections():
        if category == "verb" and variants[-1]:
            for past in variants[0]:
                forms.setdefault(past, (lemma, variants[-1][0]))
    return forms
