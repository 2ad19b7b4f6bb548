"""Puts a corpus's annotation on its sentences, and reports what is wrong with it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from spacy_crfchunk.corpus import schemes
from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence, resolve_overlaps

_POSSESSIVES = frozenset({"'s", "’s", "'S", "’S", "'", "’"})
_FEATURES = re.compile(r"_?|[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")
_UNKNOWN_TAGS = frozenset({"?", "_", None})


class TagReader:
    """Reads one file's tag sequences. The file's scheme is the one that fits it best."""

    def __init__(self, context: Context, sample: Iterable[Sequence[str | None]] = ()) -> None:
        self._context = context
        self._pairs: Counter[tuple[str | None, str | None]] = Counter()
        self._first_lines: dict[tuple[str | None, str | None], int] = {}
        self._seen: set[str | None] = set()
        self._scheme = schemes.best_scheme(
            Counter(pair for tags in sample for pair in schemes.tag_pairs(tags))
        )

    def annotate(
        self, sentence: Sentence, tags: Sequence[str | None], lines: Sequence[int]
    ) -> None:
        """Set the sentence's chunks. `lines` gives each token's line."""
        self._pairs.update(schemes.tag_pairs(tags))
        self._seen.update(tags)
        if len(self._pairs) > len(self._first_lines):
            for pair, line in zip(schemes.tag_pairs(tags), [*lines, lines[-1]], strict=True):
                self._first_lines.setdefault(pair, line)
                if schemes.parse_tag(pair[1]) is None:
                    raise self._context.error(
                        line,
                        f"{excerpt(pair[1])} is not a chunk tag; "
                        "write O, B-TYPE or I-TYPE, or ? for an unknown label",
                    )
        if _UNKNOWN_TAGS.isdisjoint(tags):
            sentence.chunks = schemes.tags_to_chunks(tags)
        else:
            schemes.set_partial(sentence, tags, self._scheme)

    def report(self) -> None:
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


def set_spans(sentence: Sentence, spans: Iterable[Chunk], context: Context) -> None:
    """Set the chunks from spans that may overlap. Types that were not asked for cannot clash."""
    sentence.chunks, dropped = resolve_overlaps(s for s in spans if context.wants(s.label))
    for start, end, label in dropped:
        example = f"{label} {excerpt(' '.join(sentence.words[start:end]))}"
        action = "left out in favour of the longest"
        context.repair(sentence.line, "overlapping or empty span", example, action)


def leave_unknown(sentence: Sentence, fault: str, example: str, context: Context) -> None:
    """For a text without the annotation that the others have, which does not mean no chunks."""
    sentence.chunks, sentence.partial = [], [None] * len(sentence.words)
    context.repair(sentence.line, fault, example, "their labels left unknown")


def check_morphs(sentence: Sentence, context: Context) -> None:
    """spaCy holds morphology only in the form Name=Value|Name=Value."""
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
