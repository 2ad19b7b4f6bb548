"""How time and memory grow with the input."""

import re
import time

import spacy_crfchunk
from benchmarks.measuring import Measured, peak_megabytes
from benchmarks.raw_text import chunker, read_roles, read_roots
from benchmarks.texts import news


def tenfold(whole_pipeline: bool, one_doc: bool) -> list[Measured]:
    """CPU seconds and peak memory on a text, and on ten copies of it.

    The text has been read once before, so that neither size pays for its new words.
    """
    nlp = spacy_crfchunk.load("en") if whole_pipeline else chunker()
    read = read_roles if whole_pipeline else read_roots
    sentences, results = news("test"), []
    nlp.max_length = 10**8
    for count in 1, 1, 10:
        texts = [" ".join(sentences * count)] if one_doc else sentences * count
        started = time.process_time()
        for doc in nlp.pipe(texts):
            read(doc)
        results.append(Measured(time.process_time() - started, peak_megabytes()))
    return results[1:]


def stream(rounds: int) -> list[tuple[int, int]]:
    """The tokens so far and the peak memory, after each pass over text with new words in it."""
    nlp, texts, tokens, marks = chunker(), news("test"), 0, []
    for number in range(rounds):
        fresh = [re.sub(r"\b(\w{8,})\b", rf"\g<1>{number}", text) for text in texts]
        with nlp.memory_zone():
            tokens += sum(len(doc) for doc in nlp.pipe(fresh))
        marks.append((tokens, peak_megabytes()))
    return marks
