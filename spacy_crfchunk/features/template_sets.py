"""Find the templates that the `features` setting names: a bundled set, or a file.

A file may mix our own lines, `include NAME` for a bundled set, and lines in CRF++'s syntax.
"""

import re
from collections.abc import Iterable, Iterator
from importlib import resources
from pathlib import Path

from spacy_crfchunk.corpus.decoding import open_text
from spacy_crfchunk.errors import TemplateError
from spacy_crfchunk.linear.predicates.templates import (
    Part,
    Template,
    attributes_of,
    parse_template,
    parse_templates,
)
from spacy_crfchunk.settings import Settings

_SETS = resources.files(__package__) / "sets"
_MACRO = re.compile(r"%[xX]\[\s*([+-]?\d{1,9})\s*,\s*(\d{1,3})\s*\]", re.ASCII)
# CRF++ takes any line that starts with U or B. One with no macro is a constant, as in "U99:bias".
# Ours have an offset in brackets, or a space after the name.
_CRFPP_LINE = re.compile(r"[UB](?:[^\s\[\]]*$|.*%)")


def set_names() -> list[str]:
    """Return the names of the bundled sets of templates."""
    return sorted(entry.name.removesuffix(".txt") for entry in _SETS.iterdir())


def named_set(name: str) -> list[Template]:
    """Return the templates of a bundled set."""
    return read_templates((_SETS / f"{name}.txt").read_text("utf-8").splitlines(), name)


def read_templates(lines: Iterable[str], source: str) -> list[Template]:
    """Return the templates in the lines of a user's file, which `source` names in errors."""
    return parse_templates(lines, source, _read_line)


def choose_templates(settings: Settings) -> list[Template]:
    """Return the templates that `settings.features` names, or else the set "rich".

    A semi-Markov model also gets default segment templates, unless its features have some.
    """
    features = settings.features or "rich"
    is_set = features in set_names()
    templates = named_set(features) if is_set else read_templates(_lines_of(features), features)
    of_segments = [template for template in templates if template.of_segment]
    if len(of_segments) == len(templates):
        templates.insert(0, Template())
    if settings.model == "semicrf" and not of_segments:
        name = "tagged-segments" if "tag" in attributes_of(templates) else "segments"
        templates += named_set("word-segments" if settings.spec.gold == "words" else name)
    elif settings.model != "semicrf" and of_segments:
        raise TemplateError(
            f"{of_segments[0].origin}: '{of_segments[0]}' describes a whole segment. Use "
            "--model semicrf, or remove it."
        )
    return templates


def uses_crfpp_columns(settings: Settings) -> bool:
    """Tell whether the features are a CRF++ file, whose corpus has its label in the last column."""
    features = settings.features
    lines = _lines_of(features) if features and features not in set_names() else []
    return any(_CRFPP_LINE.match(line.strip()) for line in lines)


def _lines_of(path: str) -> list[str]:
    if not Path(path).is_file():
        raise TemplateError(
            f"The features {path!r} are neither a template file nor one of "
            f"{', '.join(set_names())}."
        )
    return list(open_text(path))


def _read_line(line: str, origin: str) -> Iterable[Template]:
    if _CRFPP_LINE.match(line):
        return _read_crfpp(line, origin)
    keyword, *names = line.partition("#")[0].split()
    if keyword != "include":
        return parse_template(line, origin)
    if len(names) != 1 or names[0] not in set_names():
        raise TemplateError(f"{origin}: 'include' takes one of {', '.join(set_names())}.")
    return named_set(names[0])


def _read_crfpp(line: str, origin: str) -> Iterator[Template]:
    """CRF++ pastes values into the line, so the text around the macros is the name."""
    text = _MACRO.sub("", line)
    if "%" in text:
        raise TemplateError(f"{origin}: cannot read {line[:40]!r}. A macro is %x[row,column].")
    parts = tuple(
        Part({0: "word", 1: "tag"}.get(int(column), f"col{int(column)}"), int(row))
        for row, column in _MACRO.findall(line)
    )
    if line[0] == "U" or parts:  # a constant B asks for the transitions, which every model has
        name = re.sub(r"[\s:\[\]]", "_", text.rstrip(":"))
        yield Template(parts, "tag" if line[0] == "U" else "pair", name, origin=origin)
