"""Puts a corpus's annotation on its sentences, and reports what is wrong with it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, compress, islice

from spacy_crfchunk.corpus import schemes
from spacy_crfchunk.corpus.arcs import move_arcs
from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.sentence import (
    NOUN_PHRASE,
    TOKEN_FIELDS,
    Chunk,
    Sentence,
    resolve_overlaps,
)

_POSSESSIVES = frozenset({"'s", "’s", "'S", "’S", "'", "’"})
_FEATURES = re.compile(r"_?|[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")
_UNKNOWN_TAGS = frozenset({"?", "_", None})
_SAMPLE_SENTENCES = 200

Tags = Sequence[str | None]
Labelled = tuple[Sentence, Tags | None]  # a sentence, and the chunk tags that are yet to be read


class TagReader:
    """Reads one file's tag sequences. The file's scheme is the one that fits it best."""

    def __init__(self, context: Context, sample: Iterable[Tags] = ()) -> None:
        self._context = context
        self._pairs: Counter[tuple[str | None, str | None]] = Counter()
        self._first_lines: dict[tuple[str | None, str | None], int] = {}
        self._seen: set[str | None] = set()
        self._scheme = schemes.best_scheme(
            Counter(pair for tags in sample for pair in schemes.tag_pairs(tags))
        )

    def annotate(self, sentence: Sentence, tags: Tags, lines: Sequence[int]) -> None:
        """Set the sentence's chunks. `lines` gives each token's line."""
        self._pairs.update(schemes.tag_pairs(tags))
        self._seen.update(tags)
        if len(self._pairs) > len(self._first_lines):
            for pair, line in zip(schemes.tag_pairs(tags), [*lines, lines[-1]], strict=True):
                self._first_lines.setdefault(pair, line)
                self._check(pair[1], line)
        if _UNKNOWN_TAGS.isdisjoint(tags):
            sentence.chunks = schemes.tags_to_chunks(tags)
        else:
            schemes.set_partial(sentence, tags, self._scheme)

    def _check(self, tag: str | None, line: int) -> None:
        if (parsed := schemes.parse_tag(tag)) is None:
            fault, remedy = "is not a chunk tag", "write O, B-TYPE or I-TYPE, or ? if it is unknown"
            if tag and schemes.has_several_labels(tag):
                fault, remedy = "holds several labels", "keep one, or give each layer a column"
            raise self._context.error(line, f"{excerpt(tag)} {fault}; {remedy}")
        if not {*",;|"}.isdisjoint(parsed[1]):
            self._context.notice(f"{parsed[1]!r} is read as one type; if it is several, keep one")

    def report(self) -> None:
        """Report the sequences of tags that are illegal in the whole file's scheme."""
        if "_" in self._seen and self._seen.isdisjoint("Oo") and self._context.options.needs_chunks:
            self._context.notice(
                "no label is O, and _ is read as unknown; if it means outside a chunk, write O"
            )
        name = schemes.best_scheme(self._pairs)
        for (before, tag), line in self._first_lines.items():
            if not schemes.is_legal(before, tag, schemes.SCHEMES[name]):
                self._context.repair(
                    line,
                    "illegal tag sequence",
                    f"{tag} after {before} in {name.upper()}",
                    "repaired as conlleval reads them",
                    self._pairs[before, tag],
                )


def annotated(labelled: Iterator[Labelled], context: Context) -> Iterator[Sentence]:
    """One file's sentences, with their chunks set from their tags where they have those."""
    sample = list(islice(labelled, _SAMPLE_SENTENCES))
    reader = TagReader(context, (tags for _, tags in sample if tags))
    for sentence, tags in chain(sample, labelled):
        if tags:
            reader.annotate(sentence, tags, [sentence.line] * len(tags))
        yield sentence
    reader.report()


def set_spans(
    sentence: Sentence, spans: Iterable[Chunk], context: Context, unknown: Iterable[int] = ()
) -> None:
    """Set the chunks from spans that may overlap, and the tokens whose labels are `unknown`.

    Types that were not asked for are dropped first, so that they cannot displace others.
    """
    sentence.chunks, dropped = resolve_overlaps(s for s in spans if context.wants(s.label))
    for start, end, label in dropped:
        example = f"{label} {excerpt(' '.join(sentence.words[start:end]))}"
        action = "left out in favour of the longest"
        context.repair(sentence.line, "overlapping or empty span", example, action)
    schemes.set_unknown(sentence, unknown)


def leave_unknown(sentence: Sentence, fault: str, example: str, context: Context) -> None:
    """Make all labels unknown: a text that nobody annotated is not a text with no chunks."""
    sentence.chunks, sentence.partial = [], [None] * len(sentence.words)
    context.repair(sentence.line, fault, example, "their labels left unknown")


def note_blank_tokens(sentence: Sentence, context: Context, lines: Sequence[int] = ()) -> None:
    """Report the empty words, which `without_blank_tokens` removes. `lines` has each token's."""
    if "" in sentence.words:
        i = sentence.words.index("")
        example = f"after {excerpt(sentence.words[i - 1])}" if i else "the first of its sentence"
        line = lines[i] if lines else sentence.line
        context.repair(line, "blank token", example, "left out", sentence.words.count(""))


def without_blank_tokens(sentence: Sentence) -> Sentence:
    """The sentence less its empty words. A chunk that held one is so much shorter."""
    kept = list(map(bool, sentence.words))
    place = list(accumulate(kept, initial=0))
    result = replace(sentence)
    for name in ("words", "spaces", "partial", *TOKEN_FIELDS.values()):
        if (values := getattr(sentence, name)) is not None:
            setattr(result, name, list(compress(values, kept)))
    result.columns = {i: list(compress(cells, kept)) for i, cells in sentence.columns.items()}
    result.sent_starts = tuple(sorted({place[i] for i in sentence.sent_starts} - {place[-1]}))
    move_arcs(sentence, result, [place[i] if is_kept else -1 for i, is_kept in enumerate(kept)])
    result.heads = sentence.heads and [place[i] for i in sentence.heads if kept[i]]
    if sentence.chunks is not None:
        chunks = (Chunk(place[start], place[end], label) for start, end, label in sentence.chunks)
        result.chunks = [chunk for chunk in chunks if chunk.start < chunk.end]
    if result.partial is not None:
        certain = schemes.chunks_to_tags(result.chunks or (), len(result.words), "bioes")
        tags = [a if b == "O" else b for a, b in zip(result.partial, certain, strict=True)]
        schemes.set_partial(result, tags)
    return result


def check_morphs(sentence: Sentence, context: Context) -> None:
    """Drop morphology that is not Name=Value|Name=Value, the only form that spaCy holds."""
    morphs = sentence.morphs or []
    for i, morph in enumerate(morphs):
        if not _FEATURES.fullmatch(morph):
            fault = "features that are not Name=Value"
            context.repair(sentence.line, fault, excerpt(morph), "left out")
            morphs[i] = ""


def keep_types(sentence: Sentence, context: Context) -> None:
    """Put outside the tokens of every type of chunk that was not asked for."""
    if sentence.chunks is not None:
        wanted = set(filter(context.wants, {chunk.label for chunk in sentence.chunks}))
        sentence.chunks = [chunk for chunk in sentence.chunks if chunk.label in wanted]
    if sentence.partial is not None:
        sentence.partial = [
            "O" if tag and tag != "O" and not context.wants(tag[2:]) else tag
            for tag in sentence.partial
        ]


def join_possessives(sentence: Sentence) -> None:
    """Turn CoNLL-2000's [Boeing] ['s new unit] into [Boeing 's new unit]."""
    marks = [i for i in range(1, len(sentence.words)) if _is_possessive(sentence, i)]
    if not marks or sentence.chunks is None:
        return
    tags = schemes.known_tags(sentence)
    for i in marks:
        before, tag = tags[i - 1], tags[i]
        if tag not in (f"B-{NOUN_PHRASE}", f"S-{NOUN_PHRASE}"):
            continue
        if before is None:
            tags[i] = None
        elif before[2:] == NOUN_PHRASE:
            tags[i - 1] = ("B" if before[0] in "BS" else "I") + before[1:]
            tags[i] = ("I" if tag[0] == "B" else "E") + tag[1:]
    schemes.set_partial(sentence, tags)
    keep_heads(sentence)


def keep_heads(sentence: Sentence) -> None:
    """Leave one head in each chunk and none outside, after chunks were dropped or joined.

    In [Ann 's car] the last part's head is the whole's, unless it is only the possessive mark.
    """
    if sentence.heads:
        candidates = filter(None, map(sentence.heads_in, sentence.chunks or ()))
        sentence.heads = [
            next((i for i in heads[:0:-1] if not _is_possessive(sentence, i)), heads[0])
            for heads in candidates
        ]


def _is_possessive(sentence: Sentence, i: int) -> bool:
    word = sentence.words[i]
    if word not in _POSSESSIVES:
        return False
    if sentence.tags is not None:
        return sentence.tags[i].upper() in ("POS", "PART")
    return len(word) > 1 or sentence.words[i - 1].endswith(("s", "S"))
