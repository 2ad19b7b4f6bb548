"""Feature templates, and the text form in which they are written and saved.

word[0]                       an attribute at an offset from the token
tag[-1] tag[0]                a conjunction
bias                          always true
suffix3[0] @tag               weighted by the tag alone, never by a pair of tags
near: word[-1]                templates with one name share their weights
word[first] word[last] length a whole segment, for the semi-Markov model

To the engine an attribute is only the name of a row of integers. `features` gives it a meaning.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from spacy_crfchunk.errors import TemplateError

MAX_OFFSET = 64
MAX_PARTS = 16
MAX_TEMPLATES = 1000

_SCOPES = ("tag", "pair", "odds")
_PART = re.compile(r"([\w.]+)\[(?:(first|last)([+-]\d{1,9})?|(all)|([+-]?\d{1,9}))\]", re.ASCII)
_NAME = re.compile(r"([^\s:\[\]]+):\s+(.*)")


class Part(NamedTuple):
    """One attribute at an offset from the token, or from an end of a segment."""

    attribute: str
    offset: int = 0
    anchor: str = ""  # in a segment: "first", "last" or "all"

    def __str__(self) -> str:
        if not self.anchor:
            return f"{self.attribute}[{self.offset}]"
        return f"{self.attribute}[{self.anchor}{f'{self.offset:+}' if self.offset else ''}]"


@dataclass(frozen=True)
class Template:
    """A conjunction of parts. Each combination of their values is one predicate."""

    parts: tuple[Part, ...] = ()
    scope: str = ""  # one of _SCOPES; by default, both the tag and the pair
    name: str = ""
    by_length: bool = False
    origin: str = field(default="", compare=False)  # file and line, for messages

    @property
    def of_segment(self) -> bool:
        """Whether it describes a whole segment, not a token."""
        return self.by_length or any(part.anchor for part in self.parts)

    @property
    def body(self) -> str:
        """Its text, without its name and scope."""
        return " ".join([*map(str, self.parts), *["length"] * self.by_length]) or "bias"

    def __str__(self) -> str:
        return f"{self.name and self.name + ': '}{self.body}{self.scope and ' @' + self.scope}"


def parse_template(line: str, origin: str) -> Iterator[Template]:
    """Yield the template on one line. `origin` names the line in errors."""
    named = _NAME.fullmatch(line)
    words, scope = (named[2] if named else line).partition("#")[0].split(), ""
    if words and words[-1].startswith("@") and (scope := words.pop()[1:]) not in _SCOPES:
        raise TemplateError(f"{origin}: unknown scope '@{scope}'. Use @tag, @pair or @odds.")
    if not words:
        raise TemplateError(f"{origin}: the template reads nothing. Write 'bias' if that is meant.")
    parts = [_parse_part(word, origin) for word in words if word not in ("bias", "length")]
    yield Template(tuple(parts), scope, named[1] if named else "", "length" in words, origin)


def parse_templates(
    lines: Iterable[str],
    source: str,
    parse_line: Callable[[str, str], Iterable[Template]] = parse_template,
) -> list[Template]:
    """Return the templates in `lines`, without repeats. `source` names the lines in errors."""
    templates: dict[Template, None] = {}
    for number, line in enumerate(lines, start=1):
        line = line.strip()
        if line and not line.startswith("#"):
            templates.update(dict.fromkeys(map(_checked, parse_line(line, f"{source}:{number}"))))
        if len(templates) > MAX_TEMPLATES:
            raise TemplateError(f"{source}: more than {MAX_TEMPLATES} templates. Remove some.")
    if not templates:
        raise TemplateError(f"{source}: no templates. Write one a line, such as 'word[0]'.")
    return list(templates)


def attributes_of(templates: Iterable[Template]) -> list[str]:
    """What the templates read, in the order of a batch's rows."""
    return sorted({part.attribute for template in templates for part in template.parts})


def check_attributes(
    templates: Iterable[Template], is_known: Callable[[str], bool], examples: str
) -> None:
    """Raise a `TemplateError`, which offers `examples`, for any attribute that is not known."""
    for template in templates:
        for part in template.parts:
            if not is_known(part.attribute):
                raise TemplateError(
                    f"{template.origin}: unknown attribute {part.attribute!r}. Use {examples}."
                )


def _parse_part(text: str, origin: str) -> Part:
    match = _PART.fullmatch(text)
    if not match:
        raise TemplateError(
            f"{origin}: cannot read {text[:40]!r}. Write an attribute and an offset, as in "
            "'word[0]' or 'tag[-1]', with spaces between such parts."
        )
    attribute, end, shift, whole, offset = match.groups()
    return Part(attribute.lower(), int(shift or offset or 0), end or whole or "")


def _checked(template: Template) -> Template:
    if len(template.parts) > MAX_PARTS:
        problem = f"a template may have at most {MAX_PARTS} parts. Split it."
    elif any(abs(part.offset) > MAX_OFFSET for part in template.parts):
        problem = f"offsets may reach {MAX_OFFSET} tokens at most."
    elif template.of_segment and not all(part.anchor for part in template.parts):
        problem = "in a segment template, write each offset from first or last: 'word[last+1]'."
    elif template.scope == "odds" and not template.of_segment:
        problem = "@odds is for segment templates, as in 'word[all] @odds'."
    elif template.scope in ("tag", "pair") and template.of_segment:
        problem = f"a segment template is weighted by the segment's type. Remove @{template.scope}."
    else:
        return template
    raise TemplateError(f"{template.origin}: {problem}")
