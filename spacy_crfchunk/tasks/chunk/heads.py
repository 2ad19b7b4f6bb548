"""Which token heads a chunk: the one that the model or the corpus chose, or else one by rule."""

from bisect import bisect_left

from spacy.tokens import Span, SpanGroup, Token

from spacy_crfchunk.corpus.sentence import HEADS

_NOUNS = ("NOUN", "PROPN", "PRON")
_PENN_NOUNS = ("NN", "PRP", "WP")
_POSSESSIVES = ("'s", "’s")


def head_of(chunk: Span, group: SpanGroup) -> Token:
    """Return the head that the chunk's group records, or else the one by rule."""
    return stored_head(chunk, group) or head_by_rule(chunk)


def stored_head(chunk: Span, group: SpanGroup) -> Token | None:
    """Return the token of the chunk that its group records as a head, if there is one.

    Heads are recorded as character offsets, which stay right when the Doc is retokenized.
    """
    offsets = group.attrs.get(HEADS, ())
    last = bisect_left(offsets, chunk.end_char) - 1
    if last < 0 or offsets[last] < chunk.start_char:
        return None
    return next(token for token in reversed(chunk) if token.idx <= offsets[last])


def head_by_rule(chunk: Span, *, first: bool = False) -> Token:
    """Return the chunk's last noun or pronoun, or its last word if the tags show none.

    With `first`, return its first one instead. Punctuation and a possessive "'s" are no words.
    """
    tokens = list(chunk if first else reversed(chunk))
    nouns = (t for t in tokens if t.pos_ in _NOUNS or t.tag_.startswith(_PENN_NOUNS))
    words = (t for t in tokens if any(map(str.isalnum, t.text)) and t.lower_ not in _POSSESSIVES)
    return next((t for t in nouns if not t.tag_.endswith("$")), next(words, tokens[0]))
