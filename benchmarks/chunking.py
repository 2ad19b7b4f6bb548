"""The default English model on one thread: raw text, one long Doc, and a long stream."""

import re
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import spacy
from spacy.tokens import Doc

from benchmarks.measuring import best_seconds, peak_megabytes
from spacy_crfchunk.corpus import read_sentences


def paragraphs(corpus: Path, size: int) -> list[str]:
    """Texts of `size` sentences, with punctuation put back against its words."""
    sentences = [" ".join(sentence.words) for sentence in read_sentences(corpus)]
    texts = (" ".join(sentences[i : i + size]) for i in range(0, len(sentences), size))
    texts = (re.sub(r"`` | ''", '"', text) for text in texts)
    texts = (re.sub(r" -R[RC]B-", ")", re.sub(r"-L[RC]B- ", "(", text)) for text in texts)
    return [re.sub(r" ([,.;:?%]|'s\b|n't\b)", r"\1", text) for text in texts]


def raw_text(corpus: Path, with_parser: bool) -> float:
    if with_parser:
        from experiments.reference_pipeline import load_reference

        nlp = load_reference()
    else:
        nlp = spacy.blank("en")
        nlp.add_pipe("crf_chunker")
    texts = paragraphs(corpus, 5)

    def chunk(_: Any) -> None:
        for doc in nlp.pipe(texts):
            list(doc.noun_chunks)

    tokens = sum(len(nlp.make_doc(text)) for text in texts)
    return tokens / best_seconds(chunk, repeats=3 if with_parser else 15)


def one_doc(corpus: Path, tokens: int) -> float:
    """With no sentence boundaries, so it is one sequence."""
    nlp = spacy.blank("en")
    chunker, words = (
        nlp.add_pipe("crf_chunker"),
        [w for s in read_sentences(corpus) for w in s.words],
    )
    doc = Doc(nlp.vocab, words=list(islice(cycle(words), tokens)))
    return tokens / best_seconds(lambda _: chunker(doc), repeats=2)


def stream(corpus: Path, rounds: int) -> list[tuple[int, int]]:
    """The tokens so far and the peak memory, after each pass over text with new words in it."""
    nlp, texts, tokens, marks = spacy.blank("en"), paragraphs(corpus, 5), 0, []
    nlp.add_pipe("crf_chunker")
    for number in range(rounds):
        fresh = [re.sub(r"\b(\w{8,})\b", rf"\g<1>{number}", text) for text in texts]
        with nlp.memory_zone():
            tokens += sum(len(doc) for doc in nlp.pipe(fresh))
        marks.append((tokens, peak_megabytes()))
    return marks
