"""brat's standoff format: a text in NAME.txt, and its annotations by offset in NAME.ann."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.decoding import read_text
from spacy_crfchunk.corpus.formats.offsets import TextSpan, locate, place_spans, quotes
from spacy_crfchunk.corpus.formats.records import BadRecord, at_line, read_tokens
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
    text, spans = read_text(path, context.options.encoding), []
    for number, line in enumerate(map(str.strip, lines), 1):
        with at_line(number, context):
            if match := _SPAN.fullmatch(line):
                spans += _spans(match, text, number, context)
            elif _OTHER.fullmatch(line):
                context.pass_over(f"brat's {_OTHER_KINDS[line[0]]}")
            elif line:
                raise BadRecord(f"{excerpt(line)} is not like 'T1 TYPE 0 4 text'; mend the line")
    with at_line(1, context):
        sentence, offsets = read_tokens({"text": text}, context)
    sentence.line = 1
    if spans:
        place_spans(sentence, spans, text, offsets or [], context)
    elif sentence.words:  # brat makes an empty file for each text before anyone has seen it
        leave_unknown(sentence, "unannotated text", "no spans", context)
    yield sentence


def _sibling(path: Path, suffix: str) -> Path | None:
    paths = (path.with_suffix(each) for each in (suffix, suffix.upper()) if path.name)
    return next(filter(Path.is_file, paths), None)


def _spans(match: re.Match[str], text: str, line: int, context: Context) -> list[TextSpan]:
    """A line's span. If it has a gap of more than whitespace, its fragments with no label."""
    label, quoted = chunk_type(match[1]), match[3]
    fragments = [(int(a), int(b)) for a, b in map(str.split, match[2].split(";"))]
    if quoted and len(fragments) == 1:
        fragments = [locate(text, *fragments[0], quoted, line, context)]
    elif quoted and not quotes(
        joined := " ".join(text[a:b] for a, b in fragments), 0, len(joined), quoted
    ):
        for i, (start, end) in enumerate(fragments):  # they are quoted with a space between
            fragments[i] = locate(text, start, end, quoted[: end - start], line, context)
            quoted = quoted[end - start + 1 :]
    if not all(start < end <= len(text) for start, end in fragments):
        raise BadRecord(f"the span {match[2]} needs start < end <= {len(text)}; check the .txt")
    fragments.sort()
    if not any(text[end:start].strip() for (_, end), (start, _) in pairwise(fragments)):
        return [TextSpan(fragments[0][0], fragments[-1][1], label)]
    if not context.wants(label):
        return [TextSpan(start, end, label) for start, end in fragments]
    action = "the labels of their tokens left unknown"
    context.repair(line, "discontinuous span", f"{label} {excerpt(match[3])}", action)
    return [TextSpan(start, end, None) for start, end in fragments]
