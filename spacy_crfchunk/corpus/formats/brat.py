"""brat's standoff format: a text in NAME.txt, and its annotations by offset in NAME.ann."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.decoding import read_text
from spacy_crfchunk.corpus.formats.offset_units import Extent, UnitChooser, in_characters
from spacy_crfchunk.corpus.formats.offsets import (
    Claim,
    TextSpan,
    evidence,
    locate,
    place_spans,
    quotes,
)
from spacy_crfchunk.corpus.formats.records import at_line, read_tokens
from spacy_crfchunk.corpus.labels import leave_unknown
from spacy_crfchunk.corpus.schemes import chunk_type
from spacy_crfchunk.corpus.sentence import Sentence
from spacy_crfchunk.errors import CorpusError

_FRAGMENT = r"\d{1,12}\s+\d{1,12}"
_SPAN = re.compile(rf"T\S*\s+(\S+)\s+({_FRAGMENT}(?:;\s*{_FRAGMENT})*)(?:\s+(.*))?")
_OTHER = re.compile(r"([REAMN#*])\d*\S*\s+\S+\s+\S.*|([E])\d+\s+\S+:T\d+")
_OTHER_KINDS = {
    "R": "relations",
    "*": "relations",
    "E": "events",
    "A": "attributes",
    "M": "attributes",
    "N": "links",
    "#": "notes",
}


def is_brat(source: str | Path, lines: Sequence[str]) -> bool:
    """Whether this is a .ann file with a span among its first `lines`, or nothing at all."""
    lines = [line.strip() for line in lines if line.strip()]
    has_spans = any(map(_SPAN.fullmatch, lines)) or all(map(_OTHER.fullmatch, lines))
    return Path(source).suffix.lower() == ".ann" and has_spans


def annotation_file(source: str | Path) -> Path | None:
    """The .ann file beside a .txt file, if there is one."""
    return _sibling(Path(source), ".ann") if Path(source).suffix.lower() == ".txt" else None


def read_brat(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """One record for the whole text. `lines` are those of the .ann file `context.source`."""
    path = _sibling(Path(context.source), ".txt")
    if path is None or path == Path(context.source):
        raise CorpusError(
            f"{context.source} has no text; brat's NAME.ann needs its NAME.txt in the same folder"
        )
    context.guess("brat's spans")
    text, matches = read_text(path, context.options.encoding), {}
    for number, line in enumerate(map(str.strip, lines), 1):
        if match := _SPAN.fullmatch(line):
            matches[number] = match
        elif _OTHER.fullmatch(line):
            context.pass_over(f"brat's {_OTHER_KINDS[line[0]]}")
        elif line:
            message = f"{excerpt(line)} is not like 'T1 TYPE 0 4 text'; mend the line"
            raise context.error(number, message)
    with at_line(1, context):
        sentence, offsets = read_tokens({"text": text}, context)
    sentence.line = 1
    claims = (claim for number, match in matches.items() for claim in _claims(match, number))
    unit = UnitChooser(context).choose(evidence(claims, text, offsets or []))
    spans = []
    for number, match in matches.items():
        with at_line(number, context):
            spans += _spans(match, text, unit, number, context)
    if spans:
        place_spans(sentence, spans, text, offsets or [], context)
    elif sentence.words:  # brat makes an empty file for each text before anyone has seen it
        leave_unknown(sentence, "unannotated text", "no spans", context)
    yield sentence


def _sibling(path: Path, suffix: str) -> Path | None:
    paths = (path.with_suffix(each) for each in (suffix, suffix.upper()) if path.name)
    return next(filter(Path.is_file, paths), None)


def _claims(match: re.Match[str], line: int) -> list[Claim]:
    """A line's fragments. Its quoted text is that of a fragment only if there are no others."""
    fragments = [(int(a), int(b)) for a, b in map(str.split, match[2].split(";"))]
    quoted = match[3] if len(fragments) == 1 else None
    return [Claim(start, end, quoted or None, line) for start, end in fragments]


def _fragments(
    match: re.Match[str], text: str, unit: str, line: int, context: Context
) -> list[Extent]:
    """Where a line's fragments are in the text."""
    claims, quoted = _claims(match, line), match[3]
    if quoted and len(claims) > 1:
        extents = (in_characters(text, claim.start, claim.end, unit) for claim in claims)
        joined = " ".join(text[slice(*extent)] for extent in extents if extent)
        if not quotes(joined, 0, len(joined), quoted):
            for i, claim in enumerate(claims):  # they are quoted with a space between
                _, length = in_characters(quoted, 0, claim.end - claim.start, unit) or (0, 0)
                claims[i] = claim._replace(quoted=quoted[: length or len(quoted)])
                quoted = quoted[length + 1 :]
    return [locate(claim, text, unit, context) for claim in claims]


def _spans(
    match: re.Match[str], text: str, unit: str, line: int, context: Context
) -> list[TextSpan]:
    """A line's span. If it has a gap of more than whitespace, its fragments with no label."""
    label, fragments = chunk_type(match[1]), sorted(_fragments(match, text, unit, line, context))
    if not any(text[end:start].strip() for (_, end), (start, _) in pairwise(fragments)):
        return [TextSpan(fragments[0][0], fragments[-1][1], label)]
    if not context.wants(label):
        return [TextSpan(start, end, label) for start, end in fragments]
    action = "the labels of their tokens left unknown"
    context.repair(line, "discontinuous span", f"{label} {excerpt(match[3])}", action)
    return [TextSpan(start, end, None) for start, end in fragments]
