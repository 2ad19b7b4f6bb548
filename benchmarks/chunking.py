"""Chunking speed. Each function returns tokens a second, on one thread."""

import re
from collections import deque
from collections.abc import Callable, Iterable
from itertools import cycle, islice, pairwise
from pathlib import Path
from typing import Any

import spacy
from spacy.attrs import ORTH, TAG
from spacy.tokens import Doc, Span

from benchmarks.measuring import best_seconds, peak_megabytes
from spacy_crfchunk.corpus import read_docs, read_sentences
from spacy_crfchunk.pipeline.examples import unchunked

Labeller = Callable[[list[str], list[str]], list[str]]  # words and tags to pair labels


def _exhaust(iterable: Iterable[Any]) -> None:
    deque(iterable, maxlen=0)


def _rate(work: Callable[[list[Doc]], Any], corpus: Path, vocab: Any) -> float:
    gold = read_docs(corpus, vocab)
    return sum(map(len, gold)) / best_seconds(work, lambda: list(map(unchunked, gold)), repeats=7)


def ours(pipeline: Path, corpus: Path) -> tuple[float, float]:
    """Also the ceiling: reading the same Docs and writing the same spans, with no model."""
    nlp = spacy.load(pipeline)
    chunker: Any = nlp.get_pipe("crf_chunker")
    chunked = chunker.pipe(map(unchunked, read_docs(corpus, nlp.vocab)))
    known = [[(s.start, s.end, s.label) for s in doc.spans["chunks"]] for doc in chunked]

    def chunk(docs: list[Doc]) -> None:
        _exhaust(chunker.pipe(docs, batch_size=nlp.batch_size))

    def read_and_write(docs: list[Doc]) -> None:
        for doc, chunks in zip(docs, known, strict=True):
            doc.to_array([ORTH, TAG])
            doc.spans["chunks"] = [Span(doc, start, end, label) for start, end, label in chunks]

    # In turns, since a shared machine's speed drifts.
    rates = [[_rate(work, corpus, nlp.vocab) for work in (chunk, read_and_write)] for _ in range(4)]
    rate, ceiling = map(max, zip(*rates, strict=True))
    return rate, ceiling


def crfsuite(model: Path, corpus: Path) -> float:
    import pycrfsuite

    from benchmarks.crfsuite_peer import predicates

    tagger = pycrfsuite.Tagger()
    tagger.open(str(model))
    return _peer_rate(lambda words, tags: tagger.tag(predicates(words, tags)), corpus)


def crfpp(model: Path, corpus: Path) -> float:
    import pycrfpp

    tagger = pycrfpp.Tagger(f"-m {model}")

    def label(words: list[str], tags: list[str]) -> list[str]:
        tagger.clear()
        for word, tag in zip(words, tags, strict=True):
            tagger.add(f"{word} {tag}")
        tagger.parse()
        return [tagger.y2(i) for i in range(len(words))]

    return _peer_rate(label, corpus)


def _peer_rate(label: Labeller, corpus: Path) -> float:
    def chunk(docs: list[Doc]) -> None:
        for doc in docs:
            tags = [pair[1] for pair in label([t.text for t in doc], [t.tag_ for t in doc])] + ["O"]
            starts = [i for i, tag in enumerate(tags) if tag != "I"]
            doc.spans["chunks"] = [
                Span(doc, i, j, "NP") for i, j in pairwise(starts) if tags[i] == "B"
            ]

    vocab = spacy.blank("en").vocab
    gold = read_docs(corpus, vocab)[:200]
    chunk(found := list(map(unchunked, gold)))
    hits = [
        (s.start, s.end) in {(g.start, g.end) for g in reference.spans["chunks"]}
        for doc, reference in zip(found, gold, strict=True)
        for s in doc.spans["chunks"]
    ]
    assert sum(hits) > 0.85 * len(hits), "the peer's model is not working"
    return _rate(chunk, corpus, vocab)


def _paragraphs(corpus: Path) -> list[str]:
    """Five sentences each, with punctuation put back against its words."""
    sentences = [" ".join(sentence.words) for sentence in read_sentences(corpus)]
    texts = (" ".join(sentences[i : i + 5]) for i in range(0, len(sentences), 5))
    return [re.sub(r" ([,.;:?%]|'s\b|n't\b)", r"\1", text) for text in texts]


def raw_text(corpus: Path, with_parser: bool) -> float:
    if with_parser:
        from experiments.reference_pipeline import load_reference

        nlp = load_reference()
    else:
        nlp = spacy.blank("en")
        nlp.add_pipe("crf_chunker")
    texts = _paragraphs(corpus)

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
    nlp, texts, tokens, marks = spacy.blank("en"), _paragraphs(corpus), 0, []
    nlp.add_pipe("crf_chunker")
    for number in range(rounds):
        fresh = [re.sub(r"\b(\w{8,})\b", rf"\g<1>{number}", text) for text in texts]
        with nlp.memory_zone():
            tokens += sum(len(doc) for doc in nlp.pipe(fresh))
        marks.append((tokens, peak_megabytes()))
    return marks
