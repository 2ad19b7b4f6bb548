"""OpenNLP's name format: a sentence a line, with names as <START:type> these words <END>."""

import re
from collections.abc import Iterator, Sequence

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.rows import FENCE
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.schemes import chunk_type
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence

_START = re.compile(r"<START(?::([^<>]*))?>", re.I)
_END = re.compile(r"<END>", re.I)
_MARK = re.compile(r"(<START(?::[^<>]*)?>|<END>)", re.I)


def is_opennlp(lines: Sequence[str]) -> bool:
    """Whether some line marks a name. Many sentences have none."""
    starts = filter(None, map(_START.search, lines))
    return any(_END.search(start.string, start.end()) for start in starts)


def read_opennlp(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each line. A blank line, which ends a document, says nothing more."""
    context.guess("OpenNLP's names")
    for number, line in enumerate(lines, 1):
        if line.strip() and not FENCE.fullmatch(line):
            yield _sentence(line, number, context)


def _sentence(line: str, number: int, context: Context) -> Sentence:
    sentence, names = Sentence([], line=number), []
    opened: list[tuple[int, str]] = []  # each open name's first token and type
    for piece in _MARK.split(line):
        if start := _START.fullmatch(piece):
            if not start[1]:
                context.guess(f"the type {NOUN_PHRASE} for names that have none")
            opened.append((len(sentence.words), chunk_type(start[1] or "")))
        elif _END.fullmatch(piece):
            if not opened:
                raise context.error(number, "an <END> has no <START>; add one, or remove it")
            first, label = opened.pop()
            names.append(Chunk(first, len(sentence.words), label))
        elif "<START:" in piece:
            raise context.error(number, f"{excerpt(piece)} is not <START:type>; add the missing >")
        else:
            sentence.words += piece.split()
    if opened:
        raise context.error(number, "a <START> has no <END> on its line; add one")
    set_spans(sentence, names, context)
    return sentence
