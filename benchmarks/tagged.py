"""Tagged sentence Docs to spans, on one thread: ours, the peers', and with no model at all."""

import statistics
import time
from collections.abc import Callable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import spacy
from spacy.attrs import ORTH, TAG
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import read_docs
from spacy_crfchunk.tasks.inputs import unchunked

Work = Callable[[list[Doc]], Any]


def rates(models: Mapping[str, Path], corpus: Path, rounds: int) -> dict[str, list[float]]:
    """Each side's tokens a second in its first pass, and in later ones. The sides take turns."""
    gold = read_docs(corpus, spacy.blank("en").vocab)
    works = {side: _SIDES[side](model, gold) for side, model in models.items()}
    seconds: dict[str, list[float]] = {side: [] for side in works}
    for work in works.values():
        work([unchunked(gold[0])])  # load the kernels
    for _ in range(rounds + 1):
        for side, work in works.items():
            docs = list(map(unchunked, gold))
            started = time.process_time()
            work(docs)
            seconds[side].append(time.process_time() - started)
            assert _precision(docs, gold) > 0.85, f"{side} is not finding chunks"
    tokens = sum(map(len, gold))
    return {
        side: [tokens / first, tokens / statistics.median(later)]
        for side, (first, *later) in seconds.items()
    }


def _precision(docs: list[Doc], gold: list[Doc]) -> float:
    return statistics.mean(
        (span.start, span.end) in {(each.start, each.end) for each in reference.spans["chunks"]}
        for doc, reference in zip(docs[:100], gold, strict=False)
        for span in doc.spans["chunks"]
    )


def _ours(pipeline: Path, gold: list[Doc]) -> Work:
    nlp = spacy.load(pipeline, vocab=gold[0].vocab)
    chunker: Any = nlp.get_pipe("crf_chunker")
    # A span group is made when `doc.spans` is first read, and the peers make theirs too.
    return lambda docs: sum(len(doc.spans) for doc in chunker.pipe(docs, batch_size=nlp.batch_size))


def _no_model(pipeline: Path, gold: list[Doc]) -> Work:
    _ours(pipeline, gold)(chunked := list(map(unchunked, gold)))
    known = [[(s.start, s.end, s.label) for s in doc.spans["chunks"]] for doc in chunked]

    def read_and_write(docs: list[Doc]) -> None:
        for doc, chunks in zip(docs, known, strict=False):
            doc.to_array([ORTH, TAG])
            doc.spans["chunks"] = [Span(doc, start, end, label) for start, end, label in chunks]

    return read_and_write


def _crfsuite(model: Path, gold: list[Doc]) -> Work:
    import pycrfsuite

    from benchmarks.crfsuite_peer import predicates

    tagger = pycrfsuite.Tagger()
    tagger.open(str(model))
    return _from_pair_labels(lambda words, tags: tagger.tag(predicates(words, tags)))


def _crfpp(model: Path, gold: list[Doc]) -> Work:
    import pycrfpp

    tagger = pycrfpp.Tagger(f"-m {model}")

    def label(words: list[str], tags: list[str]) -> list[str]:
        tagger.clear()
        for word, tag in zip(words, tags, strict=True):
            tagger.add(f"{word} {tag}")
        tagger.parse()
        return [tagger.y2(i) for i in range(len(words))]

    return _from_pair_labels(label)


def _from_pair_labels(label: Callable[[list[str], list[str]], list[str]]) -> Work:
    def chunk(docs: list[Doc]) -> None:
        for doc in docs:
            pairs = label([token.text for token in doc], [token.tag_ for token in doc])
            tags = [pair[1] for pair in pairs] + ["O"]
            edges = pairwise(i for i, tag in enumerate(tags) if tag != "I")
            doc.spans["chunks"] = [Span(doc, i, j, "NP") for i, j in edges if tags[i] == "B"]

    return chunk


_SIDES = {"ours": _ours, "CRFsuite": _crfsuite, "CRF++": _crfpp, "no model": _no_model}
