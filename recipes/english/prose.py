"""Turn a treebank's tokens back into the text that someone wrote, and edit it by tokens."""

import re
from dataclasses import replace
from itertools import pairwise

from spacy_crfchunk.corpus import Chunk, Sentence

_PENN_SPELLINGS = {
    "-LRB-": "(", "-RRB-": ")", "-LCB-": "[", "-RCB-": "]", "``": '"', "''": '"', "`": "'",
}  # fmt: skip
_OPENING_TAGS = {"``", "(", "-LRB-", "$", "#", "HYPH"}
_CLOSING_TAGS = {"''", ")", "-RRB-", "POS", "HYPH"}
_CLOSING_WORD = re.compile(r"[,.;:?!%°…]+|n['’]t|['’](s|re|ve|ll|d|m)", re.IGNORECASE)
_JOINERS = {"/", "-", "–"}  # when tagged as symbols
_FUSED = {("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta")}
_INSERTED_TAGS = {"INTJ": ("UH", "INTJ"), "NP": ("ADD", "PROPN"), ",": (",", "PUNCT")}


def detokenized(sentence: Sentence) -> Sentence:
    """With Penn's escapes undone, and spaces where a writer puts them."""
    assert sentence.tags is not None
    words = [
        "£" if tag == "#" else _PENN_SPELLINGS.get(word, re.sub(r"\\([/*])", r"\1", word))
        for word, tag in zip(sentence.words, sentence.tags, strict=True)
    ]
    tokens = list(zip(words, sentence.tags, strict=True))
    spaces = [*map(_is_spaced, tokens, tokens[1:]), False]
    # The treebank gives "Corp." a second full stop at the end of a sentence.
    doubled = [i > 0 and w == "." and words[i - 1].endswith(".") for i, w in enumerate(words)]
    return without(replace(sentence, words=words, spaces=spaces), doubled)


def _is_spaced(left: tuple[str, str], right: tuple[str, str]) -> bool:
    return not (
        left[1] in _OPENING_TAGS
        or right[1] in _CLOSING_TAGS
        or _CLOSING_WORD.fullmatch(right[0])
        or any(word in _JOINERS and tag == "SYM" for word, tag in (left, right))
        or (left[0].lower(), right[0]) in _FUSED
    )


def without(sentence: Sentence, unwanted: list[bool]) -> Sentence:
    """With some tokens taken out. Their neighbours are left with a space between them."""
    kept = [i for i, is_unwanted in enumerate(unwanted) if not is_unwanted]
    if len(kept) in (0, len(unwanted)):
        return sentence
    assert sentence.spaces is not None
    before = [0]  # how many tokens are kept before each
    for is_unwanted in unwanted:
        before.append(before[-1] + (not is_unwanted))
    spaces = [any(sentence.spaces[i:j]) for i, j in pairwise(kept)]
    chunks = [
        Chunk(before[start], before[end], label) for start, end, label in sentence.chunks or ()
    ]
    return Sentence(
        [sentence.words[i] for i in kept],
        spaces=[*spaces, False],
        tags=sentence.tags and [sentence.tags[i] for i in kept],
        pos=sentence.pos and [sentence.pos[i] for i in kept],
        chunks=[chunk for chunk in chunks if chunk.start < chunk.end],
        heads=[before[i] for i in sentence.heads or () if not unwanted[i]],
    )


def inserted(sentence: Sentence, at: int, word: str, label: str = "") -> Sentence:
    """With a word between two chunks. It is a chunk itself if it has a label."""
    tag, pos = _INSERTED_TAGS.get(label or word, ("", ""))
    assert sentence.spaces is not None
    spaces = [*sentence.spaces[:at], at < len(sentence.words), *sentence.spaces[at:]]
    if at:
        spaces[at - 1] = True
    chunks = [Chunk(s + (s >= at), e + (s >= at), name) for s, e, name in sentence.chunks or ()]
    return Sentence(
        [*sentence.words[:at], word, *sentence.words[at:]],
        spaces=spaces,
        tags=sentence.tags and [*sentence.tags[:at], tag, *sentence.tags[at:]],
        pos=sentence.pos and [*sentence.pos[:at], pos, *sentence.pos[at:]],
        chunks=sorted(chunks + [Chunk(at, at + 1, label)] * bool(label)),
        heads=[i + (i >= at) for i in sentence.heads or ()],
    )


def one_word(word: str, tag: str, pos: str) -> Sentence:
    """A tagged word, to be `concatenated` with others."""
    return Sentence([word], [False], [tag], [pos])


def excerpt(sentence: Sentence, start: int, end: int) -> Sentence:
    """Tokens `start` to `end`, with their tags and what they have of any chunk."""
    return without(sentence, [not start <= i < end for i in range(len(sentence.words))])


def concatenated(*parts: Sentence) -> Sentence:
    """One tagged sentence, with a space between its parts unless punctuation closes up."""
    words, spaces, tags, pos, chunks, heads = [], [], [], [], [], []  # type: ignore[var-annotated]
    for part in parts:
        if words:
            spaces[-1] = not _CLOSING_WORD.fullmatch(part.words[0])
        origin, blank = len(words), [""] * len(part.words)
        chunks += [Chunk(origin + i, origin + j, label) for i, j, label in part.chunks or ()]
        heads += [origin + head for head in part.heads or ()]
        words += part.words
        spaces += part.spaces or ()
        tags += part.tags or blank
        pos += part.pos or blank
    return Sentence(words, spaces, tags, pos, chunks=chunks, heads=heads)
