"""The default English model on one thread: raw text, one long Doc, and a long stream."""

import re
import time
from collections.abc import Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from benchmarks.measuring import best_seconds, median_seconds, peak_megabytes
from experiments.reference_pipeline import load_reference
from spacy_crfchunk.corpus import read_sentences


def paragraphs(corpus: Path, size: int) -> list[str]:
    """Texts of `size` sentences, with punctuation put back against its words."""
    sentences = [" ".join(sentence.words) for sentence in read_sentences(corpus)]
    texts = (" ".join(sentences[i : i + size]) for i in range(0, len(sentences), size))
    texts = (re.sub(r"`` | ''", '"', text) for text in texts)
    texts = (re.sub(r" -R[RC]B-", ")", re.sub(r"-L[RC]B- ", "(", text)) for text in texts)
    return [re.sub(r" ([,.;:?%]|'s\b|n't\b)", r"\1", text) for text in texts]


def read_roots(doc: Doc) -> int:
    """Read each noun chunk and its root, as users do, and return how many there are."""
    return len([chunk.root for chunk in doc.noun_chunks])


def raw_text(corpus: Path, sides: Sequence[str], rounds: int) -> dict[str, float]:
    """Tokens a second, for "ours" or the "parser". They take turns, as speed drifts."""
    pipelines = {side: load_reference() if side == "parser" else _ours() for side in sides}
    texts = paragraphs(corpus, 5)

    def chunk(nlp: Language) -> None:
        for doc in nlp.pipe(texts):
            read_roots(doc)

    works = {side: partial(chunk, nlp) for side, nlp in pipelines.items()}
    seconds = median_seconds(works, rounds, time.perf_counter)
    tokens = sum(len(pipelines[sides[0]].make_doc(text)) for text in texts)
    return {side: tokens / seconds[side] for side in sides}


def _ours() -> Language:
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    return nlp


def one_doc(corpus: Path, tokens: int) -> float:
    """With no sentence boundaries, so it is one sequence."""
    nlp, words = _ours(), [word for sentence in read_sentences(corpus) for word in sentence.words]
    doc = Doc(nlp.vocab, words=list(islice(cycle(words), tokens)))
    return tokens / best_seconds(lambda _: nlp(doc), repeats=2)


def stream(corpus: Path, rounds: int) -> list[tuple[int, int]]:
    """The tokens so far and the peak memory, after each pass over text with new words in it."""
    nlp, texts, tokens, marks = _ours(), paragraphs(corpus, 5), 0, []
    for number in range(rounds):
        fresh = [re.sub(r"\b(\w{8,})\b", rf"\g<1>{number}", text) for text in texts]
        with nlp.memory_zone():
            tokens += sum(len(doc) for doc in nlp.pipe(fresh))
        marks.append((tokens, peak_megabytes()))
    return marks
