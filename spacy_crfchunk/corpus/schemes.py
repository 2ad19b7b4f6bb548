"""Chunk tags: IOB1, IOB2, IOE1, IOE2 and BIOES, to and from chunks."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk, Sentence
from spacy_crfchunk.errors import CorpusError, SettingsError

PHRASE_TYPES = frozenset(
    {"NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ", "LST", "UCP"}
)
UNKNOWN = "?"


class TagScheme(NamedTuple):
    """When a chunk's first token is marked B, and when its last is marked E.

    Each is "always", "never", or "touching": only next to another chunk of the same type.
    """

    first: str
    last: str


SCHEMES = {
    "iob2": TagScheme("always", "never"),
    "iob1": TagScheme("touching", "never"),
    "bioes": TagScheme("always", "always"),
    "ioe2": TagScheme("never", "always"),
    "ioe1": TagScheme("never", "touching"),
}
_SYNONYMS = {"bio": "iob2", "iobes": "bioes"}
_PREFIXES = {"B": "B", "I": "I", "M": "I", "E": "E", "L": "E", "S": "S", "U": "S"}
_MARKED = {(False, False): "I", (True, False): "B", (False, True): "E", (True, True): "S"}
_TAG = re.compile(r"([BIMELSU])(?:[-_](\S(?:.*\S)?))?", re.I)
# A second label in one cell, as in B-LOC,O or B-PER+B-ORG. But B-I/O is one label.
_FURTHER_LABEL = re.compile(r"[,;|\s]\s*(O|[BIMELSU][-_]\S.*?)\s*($|[,;|])|[+/#&:][BIELSU]-\w\w")

Tag = tuple[str, str]  # a prefix, one of BIESO?, and a type

# The same few thousand chunks recur throughout a corpus, and are found faster than they are made.
_chunk = lru_cache(maxsize=1 << 14)(Chunk)


@lru_cache(maxsize=4096)
def parse_tag(tag: str | None) -> Tag | None:
    """A tag's prefix and type, or None if it is no chunk tag. A bare B or I is a noun phrase."""
    if tag is None or tag in ("?", "_"):
        return UNKNOWN, ""
    if tag in ("O", "o"):
        return "O", ""
    if not (match := _TAG.fullmatch(tag)) or has_several_labels(tag):
        return None
    prefix, label = match[1], match[2] or NOUN_PHRASE
    return _PREFIXES[prefix.upper()], label.upper() if prefix.islower() else chunk_type(label)


def has_several_labels(cell: str) -> bool:
    """Whether a cell lists labels, as tools write for nested spans or several annotators."""
    further = _FURTHER_LABEL.search(cell)
    first = cell[: further.start()].strip() if further else ""
    return first == "O" or (first[1:2] in ("-", "_") and bool(_TAG.fullmatch(first)))


@lru_cache(maxsize=4096)
def is_label(cell: str) -> bool:
    """Whether a cell is meant as a chunk tag, even if it holds several and so is refused."""
    return parse_tag(cell) is not None or has_several_labels(cell)


def types_of(tags: Iterable[str | None]) -> set[str]:
    """The chunk types that these tags name. What is no chunk tag names none."""
    return {tag[1] for tag in map(parse_tag, set(tags)) if tag and tag[1]}


def chunk_type(label: str) -> str:
    """A span's label as a chunk type: "np" and no label at all are both NP."""
    label = label.strip() or NOUN_PHRASE
    return label.upper() if label.upper() in PHRASE_TYPES else label


def tags_to_chunks(tags: Sequence[str | None]) -> list[Chunk]:
    """The chunks of a tag sequence in any scheme, read as conlleval reads it.

    A chunk that might reach into a token of unknown label is left out.
    """
    chunks = []
    start, open_label, previous = -1, "", "O"
    for i, parsed in enumerate(map(parse_tag, tags)):
        if parsed is None:
            raise CorpusError(f"{tags[i]!r} is not a chunk tag; write O, B-TYPE or I-TYPE")
        prefix, label = parsed
        if label != open_label or prefix in "BS":
            if start >= 0 and prefix != UNKNOWN:
                chunks.append(_chunk(start, i, open_label))
            start = i if label and (previous != UNKNOWN or prefix in "BS") else -1
            open_label = label
        if prefix in "ES":
            if start >= 0:
                chunks.append(_chunk(start, i + 1, label))
            start, open_label = -1, ""
        previous = prefix
    if start >= 0:
        chunks.append(_chunk(start, len(tags), open_label))
    return chunks


def chunks_to_tags(chunks: Iterable[Chunk], length: int, scheme: str = "bio") -> list[str]:
    """Tags for chunks that do not overlap, in "bio", "bioes" or another of SCHEMES."""
    rule = SCHEMES.get(_SYNONYMS.get(scheme, scheme))
    if rule is None:
        raise SettingsError(f"Unknown tag scheme {scheme!r}; use bio, {', '.join(SCHEMES)}")
    chunks = list(chunks)
    starts = {(start, label) for start, _, label in chunks}
    ends = {(end, label) for _, end, label in chunks}
    tags = ["O"] * length
    for start, end, label in chunks:
        first = _is_marked(rule.first, touching=(start, label) in ends)
        last = _is_marked(rule.last, touching=(end, label) in starts)
        for i in range(start, end):
            tags[i] = f"{_MARKED[first and i == start, last and i == end - 1]}-{label}"
    return tags


def _is_marked(when: str, *, touching: bool) -> bool:
    return when == "always" or (when == "touching" and touching)


def _continues(before: Tag, tag: Tag) -> bool:
    return before[0] in "BI" and tag[0] in "IE" and before[1] == tag[1]


def _parse(tag: str | None) -> Tag:
    return parse_tag(tag) or (UNKNOWN, "")


def is_legal(before_tag: str | None, tag: str | None, scheme: TagScheme) -> bool:
    """Whether the scheme could have written the two tags side by side."""
    before, after = _parse(before_tag), _parse(tag)
    if UNKNOWN in (before[0], after[0]) or _continues(before, after):
        return True
    touching = before[1] == after[1]
    ends = before[0] == "O" or (before[0] in "ES") == _is_marked(scheme.last, touching=touching)
    starts = after[0] == "O" or (after[0] in "BS") == _is_marked(scheme.first, touching=touching)
    return ends and starts


def best_scheme(pairs: Counter[tuple[str | None, str | None]]) -> str:
    """The scheme under which the fewest of these pairs of neighbouring tags are illegal."""
    return min(
        SCHEMES,
        key=lambda name: sum(n for pair, n in pairs.items() if not is_legal(*pair, SCHEMES[name])),
    )


def tag_pairs(tags: Sequence[str | None]) -> Iterable[tuple[str | None, str | None]]:
    """Each two neighbouring tags, with an O before the first and after the last."""
    return pairwise(["O", *tags, "O"])


def set_partial(sentence: Sentence, tags: Sequence[str | None], scheme: str = "iob2") -> None:
    """Annotate a sentence from tags of which some are unknown, assuming nothing about those."""
    partial: list[str | None] = []
    for before, tag in pairwise(map(_parse, ["O", *tags])):
        prefix, label = tag
        if not label:
            partial.append("O" if prefix == "O" else None)
        elif before[0] != UNKNOWN or prefix in "BS":
            partial.append(f"{_MARKED[not _continues(before, tag), prefix in 'ES']}-{label}")
        else:  # only where every start is marked does an I say that its chunk began earlier
            partial.append(f"{prefix}-{label}" if SCHEMES[scheme].first == "always" else None)
    sentence.chunks = tags_to_chunks(partial)
    sentence.partial = partial if None in partial else None


def set_unknown(sentence: Sentence, tokens: Iterable[int]) -> None:
    """Make the labels of these tokens unknown, except where they lie in one of the chunks."""
    sentence.partial = None
    if unknown := set(tokens):
        tags = known_tags(sentence)
        partial = [None if i in unknown and tag == "O" else tag for i, tag in enumerate(tags)]
        sentence.partial = partial if None in partial else None


def known_tags(sentence: Sentence) -> list[str | None]:
    """Each token's label as `Sentence.partial` spells it, whether or not any is unknown."""
    return [
        *(sentence.partial or chunks_to_tags(sentence.chunks or (), len(sentence.words), "bioes"))
    ]
