"""Raw text with its chunks as character spans, which no tokenizer can disagree with."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import CHUNKS_KEY, Chunk, Sentence


class Passage(NamedTuple):
    text: str
    chunks: list[Chunk]

    @classmethod
    def of(cls, sentences: Sequence[Sentence], separator: str = " ") -> "Passage":
        texts, chunks, origin = [sentence.text for sentence in sentences], [], 0
        for sentence, text in zip(sentences, texts, strict=True):
            offsets = sentence.offsets()
            for start, end, label in sentence.chunks or ():
                chunks.append(
                    Chunk(origin + offsets[start][0], origin + offsets[end - 1][1], label)
                )
            origin += len(text) + len(separator)
        return cls(separator.join(texts), chunks)

    def mark(self, doc: Doc) -> Doc:
        """Put the chunks on a Doc of this text. A token goes where its first character is."""
        starts = doc.to_array("IDX").tolist()  # type: ignore[arg-type]
        places = [
            (bisect_left(starts, c.start), bisect_left(starts, c.end), c.label) for c in self.chunks
        ]
        doc.spans[CHUNKS_KEY] = [Span(doc, i, j, label) for i, j, label in places if i < j]
        return doc


def texts_of(passages: Sequence[Passage]) -> list[str]:
    return [passage.text for passage in passages]


def marked(passages: Sequence[Passage], docs: Sequence[Doc]) -> list[Doc]:
    return [passage.mark(doc) for passage, doc in zip(passages, docs, strict=True)]
