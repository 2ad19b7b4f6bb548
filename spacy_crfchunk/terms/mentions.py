"""All that counting needs of a Doc, in a form that can be put aside on disk.

Whether "HRU" or "Heat Pumps" is another term in disguise is known only once every document has
been read, and so is a term's rarity. So the mentions are written to a file and read again. Memory
then holds only the distinct terms, and it does not matter which process analysed which text.
"""

import pickle
import zlib
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from typing import IO, Any, NamedTuple

import numpy as np
from spacy.attrs import IDX, SENT_START
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc, Span

from spacy_crfchunk.terms import ABBREVIATIONS, TERMS_KEY

_AFTER_A_REAL_VERB = frozenset({"ADP", "DET", "NUM", "PART", "PRON", "SCONJ"})
_CONTEXT = 150  # characters of its sentence that an example has, on each side of the term


class Mention(NamedTuple):
    """One occurrence of a term.

    Attributes:
        key: Its normal form.
        form: How it may be shown.
        is_uninflected: Whether its head is that word's lemma.
        is_name: Whether it has a capital that neither a sentence's start nor a heading explains.
        is_nested: Whether it lies inside the mention of a longer term.
        is_action: Whether it is a verb with its object, inside which nothing counts as nested.
        start: Its first character in the text.
        end: The character after its last.
        rival: A longer reading, which counts instead if it is a term elsewhere.
    """

    key: str
    form: str
    is_uninflected: bool
    is_name: bool
    is_nested: bool
    is_action: bool
    start: int
    end: int
    rival: "Mention | None" = None


class Quotation(NamedTuple):
    """A term in its sentence, and where that came from."""

    before: str
    term: str
    after: str
    place: Mapping[str, Any]

    def __str__(self) -> str:
        return " ".join(f"{self.before}{self.term}{self.after}".split())


class MarkedText(NamedTuple):
    """A text with its mentions, the abbreviations that it defines, and its source, page or row."""

    text: str
    sentence_starts: list[int]
    mentions: list[Mention]
    abbreviations: Mapping[str, str]
    place: Mapping[str, Any]

    def quote(self, mention: Mention) -> Quotation:
        """Return a mention's sentence, cut at spaces if it is very long."""
        text, start, end = self.text, mention.start, mention.end
        starts = self.sentence_starts
        first = starts[bisect_right(starts, start) - 1]
        following = bisect_right(starts, end - 1)
        last = starts[following] if following < len(starts) else len(text)
        before, after = (
            text[max(first, start - _CONTEXT) : start],
            text[end : min(last, end + _CONTEXT)],
        )
        if first < start - _CONTEXT:
            before = f"… {before.split(' ', 1)[-1]}"
        if last > end + _CONTEXT:
            after = f"{after.rsplit(' ', 1)[0]} …"
        return Quotation(before.lstrip(), text[start:end], after.rstrip(), self.place)


def marked_text(doc: Doc, place: Mapping[str, Any]) -> MarkedText:
    """Return what counting needs of a Doc that has its terms."""
    text, group, starts = doc.text, doc.spans[TERMS_KEY], _sentence_starts(doc)
    is_heading = not text.rstrip().endswith((".", "!", "?", ":"))
    is_titled = is_heading and not any(w.islower() and len(w) > 4 for w in text[:300].split())
    is_english, openings, mentions, reach = doc.lang_ == "en", set(starts), [], 0
    spans = sorted(group, key=lambda span: (span.start, -span.end))
    covered = {i for span in spans if span.label_ != "VP" for i in range(span.start, span.end)}
    for span in spans:
        start, end = span.start_char, span.end_char
        written = " ".join(text[start:end].split())
        key, telling = span.id_ or written, written[start in openings :]
        is_name = not is_titled and telling != telling.lower()
        form = key if is_english else written
        is_uninflected = is_english or _is_uninflected(span)
        is_action = span.label_ == "VP"
        flags = is_uninflected, is_name, end <= reach, is_action
        may_grow = is_english and end > reach and not is_action
        rival = _rival(span, key, covered, is_heading) if may_grow else None
        mentions.append(Mention(key, form, *flags, start, end, rival))
        reach = reach if is_action else max(reach, end)
    return MarkedText(text, starts, mentions, group.attrs.get(ABBREVIATIONS, {}), place)


def packed(texts: list[MarkedText]) -> bytes:
    """Return some texts as bytes, which can be written one after another to a temporary file."""
    return pickle.dumps(zlib.compress(pickle.dumps(texts), level=1))


def unpacked(file: IO[bytes]) -> Iterator[MarkedText]:
    """Yield the texts in a file that this run has filled with `packed`, from its start."""
    size = file.seek(0, 2)
    file.seek(0)
    while file.tell() < size:
        yield from pickle.loads(zlib.decompress(pickle.load(file)))


def _rival(span: Span, key: str, covered: set[int], is_heading: bool) -> Mention | None:
    """Return the term with a neighbour that may be a noun, though it was taken for a verb.

    The heading "Heat pumps" reads as a command, and "My heat pumps broke" has two verbs.
    """
    doc, start, end = span.doc, span.start, span.end
    if is_heading and start == 1 and 0 not in covered and doc[0].pos_ in ("VERB", "NOUN"):
        key = f"{doc[0].lower_} {key}"
        return Mention(key, key, True, False, False, False, 0, span.end_char)
    if end == len(doc) or end in covered or (word := doc[end]).tag_ not in ("VBZ", "NNS"):
        return None
    if word.pos_ == "AUX" or (end + 1 < len(doc) and doc[end + 1].pos_ in _AFTER_A_REAL_VERB):
        return None
    key, stop = f"{key} {word.lemma_.lower()}", word.idx + len(word)
    return Mention(key, key, True, False, False, False, span.start_char, stop)


def _sentence_starts(doc: Doc) -> list[int]:
    offsets, flags = doc.to_array([IDX, SENT_START]).reshape(-1, 2).T  # type: ignore[arg-type]
    if len(doc) > 1 and not flags[1:].any():
        flags = np.array(Sentencizer().predict([doc])[0])
    return [0, *offsets[1:][flags[1:] == 1].tolist()]


def _is_uninflected(span: Span) -> bool:
    head = span.root
    return head.lemma_.lower() in ("", head.lower_)
