"""Raw text with its annotation as character spans, which no tokenizer can disagree with."""

import functools
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import CHUNKS_KEY, Chunk, Sentence
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE

blank_english = functools.cache(lambda: spacy.blank("en"))


class TaggedWord(NamedTuple):
    """A word by its characters. A tag that is not known is empty."""

    start: int
    end: int
    tag: str
    pos: str
    is_head: bool


class Passage(NamedTuple):
    text: str
    chunks: list[Chunk]
    words: Sequence[TaggedWord] = ()

    @classmethod
    def of(cls, sentences: Sequence[Sentence], separator: str = " ") -> "Passage":
        texts, chunks, words, origin = [sentence.text for sentence in sentences], [], [], 0
        for sentence, text in zip(sentences, texts, strict=True):
            offsets = [(origin + start, origin + end) for start, end in sentence.offsets()]
            for start, end, label in sentence.chunks or ():
                chunks.append(Chunk(offsets[start][0], offsets[end - 1][1], label))
            blank, heads = [""] * len(offsets), set(sentence.heads or ())
            tagged = zip(offsets, sentence.tags or blank, sentence.pos or blank, strict=True)
            words += [TaggedWord(*at, *tags, i in heads) for i, (at, *tags) in enumerate(tagged)]
            origin += len(text) + len(separator)
        return cls(separator.join(texts), chunks, words)

    def mark(self, doc: Doc) -> Doc:
        """Put the chunks on a Doc of this text."""
        starts = doc.to_array("IDX").tolist()  # type: ignore[arg-type]
        doc.spans[CHUNKS_KEY] = [Span(doc, *chunk) for chunk in self._chunks_on(starts)]
        return doc

    def on_tokens(self, doc: Doc) -> Sentence:
        """All the annotation, on the tokens of a Doc of this text."""
        starts, lengths, spaces = doc.to_array(["IDX", "LENGTH", "SPACY"]).T.tolist()
        tokens = [self.text[i : i + n] for i, n in zip(starts, lengths, strict=True)]
        chunks = self._chunks_on(starts)
        tags, pos, marked = [""] * len(tokens), [""] * len(tokens), set()
        for word in self.words:
            pieces = range(bisect_left(starts, word.start), bisect_left(starts, word.end))
            if len(pieces) > 1:  # the hyphen of "e-mail" is no noun
                pieces = [i for i in pieces if any(map(str.isalnum, tokens[i]))]  # type: ignore[assignment]
            for i in pieces:
                tags[i], pos[i] = word.tag, word.pos
            if word.is_head:
                marked.add(pieces[-1] if pieces else bisect_right(starts, word.start) - 1)
        heads = [max(marked.intersection(range(i, j)), default=j - 1) for i, j, _ in chunks]
        return Sentence(tokens, list(map(bool, spaces)), tags, pos, chunks=chunks, heads=heads)

    def _chunks_on(self, starts: list[int]) -> list[Chunk]:
        """A token goes where its first character is."""
        chunks = [
            Chunk(bisect_left(starts, start), bisect_left(starts, end), label)
            for start, end, label in self.chunks
        ]
        return [chunk for chunk in chunks if chunk.start < chunk.end]


def texts_of(passages: Sequence[Passage]) -> list[str]:
    return [passage.text for passage in passages]


def marked(passages: Sequence[Passage], docs: Sequence[Doc]) -> list[Doc]:
    return [passage.mark(doc) for passage, doc in zip(passages, docs, strict=True)]


def on_spacy_tokens(passages: Iterable[Passage]) -> list[Sentence]:
    """The passages as spaCy's tokenizer cuts them, with no chunks but noun phrases."""
    sentences = []
    for passage in passages:
        chunks = [chunk for chunk in passage.chunks if chunk.label == NOUN_PHRASE]
        doc = blank_english().make_doc(passage.text)
        sentences.append(passage._replace(chunks=chunks).on_tokens(doc))
    return sentences
