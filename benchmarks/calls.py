"""Raw text to noun chunks and their roots, one call at a time or in a pipe."""

import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc, Span

from benchmarks.chunking import paragraphs, read_roots
from benchmarks.measuring import median_seconds
from experiments.reference_pipeline import load_reference

_ROUNDS = 15
_PARSED_SHARE = 8  # the parser is so slow that it reads only every eighth text in a round

Work = Callable[[Sequence[str]], object]


def microseconds(corpus: Path) -> dict[str, dict[str, float]]:
    """The time for one text, by kind of work and by side. Sides take turns, as speed drifts."""
    ours, parser = spacy.blank("en"), load_reference()
    ours.add_pipe("crf_chunker")
    sentences = paragraphs(corpus, 1)
    queries = [" ".join(sentence.split()[:6]) for sentence in sentences]
    kinds = {
        "`nlp(text)` on sentences": (sentences, False),
        "`nlp(text)` on six-word queries": (queries, False),
        "`nlp.pipe` on sentences": (sentences, True),
    }
    return {name: _compare(ours, parser, *kind) for name, kind in kinds.items()}


def _compare(ours: Language, parser: Language, texts: list[str], pipe: bool) -> dict[str, float]:
    blank = spacy.blank("en")
    label = blank.vocab.strings.add("NP")
    known = {text: [(s.start, s.end) for s in ours(text).noun_chunks] for text in texts}

    def docs(nlp: Language, some: Sequence[str]) -> Iterable[Doc]:
        return nlp.pipe(some) if pipe else map(nlp, some)

    def with_no_model(some: Sequence[str]) -> int:
        pairs = zip(docs(blank, some), some, strict=True)
        return sum(len([Span(doc, *at, label).root for at in known[text]]) for doc, text in pairs)

    works: dict[str, Work] = {
        "ours": lambda some: sum(map(read_roots, docs(ours, some))),
        "parser": lambda some: sum(map(read_roots, docs(parser, some))),
        "tokenizer": lambda some: sum(map(len, docs(blank, some))),
        "no model": with_no_model,
    }
    shares = {side: texts[::_PARSED_SHARE] if side == "parser" else texts for side in works}
    turns = {side: partial(work, shares[side]) for side, work in works.items()}
    seconds = median_seconds(turns, _ROUNDS, time.process_time)
    return {side: 1e6 * seconds[side] / len(shares[side]) for side in works}


def write_large_file(corpus: Path, copies: int, path: Path) -> int:
    """Write a paragraph a line, and return the number of tokens."""
    texts, tokenizer = paragraphs(corpus, 5), spacy.blank("en").tokenizer
    path.write_text("".join(f"{text}\n" for text in texts) * copies, "utf-8")
    return copies * sum(len(tokenizer(text)) for text in texts)
