"""Fill the cache of compiled kernels, so that no later run has to wait for the compiler."""

import random
import string
from typing import Any

import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, UNKNOWN_KEY
from spacy_crfchunk.pipeline.whole import load

# It has the marks that a chunker must keep balanced.
_TEXT = " ".join(f'The old "red" kettle(s) boiled {i} {i}th {i}x.' for i in range(200))
_TYPE_COUNTS = 1, 2, 4, 7, 9, 11, 13, 15  # the labels of each fill another number of vectors


def compile_kernels(*, training: bool = True) -> None:
    """Compile what the bundled models need and, with `training`, what default training does.

    Kernels are specialised to their arguments, so the surest way is to do a little of each job.
    Other optimizers and losses, and the largest models, compile a few more when first used.
    """
    for config in {}, {"types": "all"}:
        nlp = spacy.blank("en")
        chunker: Any = nlp.add_pipe("crf_chunker", config={**config, "store_scores": True})
        chunker.n_best(nlp(_TEXT), 2)
    nlp.add_pipe("crf_tagger")(nlp.make_doc(_TEXT))
    for lang in "en", "de", "zh":  # between them, they have every kind of step
        load(lang)(_TEXT)
    if training:
        for type_count in _TYPE_COUNTS:
            _train(_TEXT, type_count)
        # So many words have more rows of weights than two bytes can number.
        choose = random.Random(0).choices
        _train(" ".join("".join(choose(string.ascii_lowercase, k=3)) for _ in range(30_000)), 1)


def _train(text: str, type_count: int) -> None:
    """Learn random chunks for a few iterations. In one Doc, a token's label is unknown."""
    nlp = spacy.blank("en")
    chunker: Any = nlp.add_pipe("crf_chunker", config={"features": "words", "max_iter": 3})
    docs = [_with_chunks(nlp.make_doc(text), type_count, seed) for seed in range(3)]
    docs[0].spans[UNKNOWN_KEY] = [docs[0][-1:]]
    chunker.fit(docs[:2], dev=docs[2:])


def _with_chunks(doc: Doc, type_count: int, seed: int) -> Doc:
    labels = random.Random(seed).choices(string.ascii_uppercase[:type_count], k=len(doc))
    starts = range(0, len(doc) - 4, 4)
    doc.spans[CHUNKS_KEY] = [Span(doc, i, i + 1 + i % 3, labels[i]) for i in starts]
    return doc
