"""Fill the cache of compiled kernels, so that no later run has to wait for the compiler."""

import random
from typing import Any

import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY
from spacy_crfchunk.tasks.chunk.chunk_finder import CALLS_BEFORE_SHORTCUT

_TEXT = 'The old "red" kettle(s) boiled on a stove. ' * 60  # enough that no kernel is interpreted


def compile_kernels(*, training: bool = True) -> None:
    """Compile what chunking and tagging need and, with `training`, what default training does.

    Kernels are specialised to their arguments, so the surest way is to do a little of each job.
    Other optimizers, losses and numbers of labels compile a few more kernels when first used.
    """
    for config in {}, {"types": "all"}:
        nlp = spacy.blank("en")
        chunker: Any = nlp.add_pipe("crf_chunker", config={**config, "store_scores": True})
        chunker.n_best(nlp(_TEXT), 2)
        list(nlp.pipe(["a kettle"] * (CALLS_BEFORE_SHORTCUT + 1), batch_size=1))
    nlp.add_pipe("crf_tagger")(nlp.make_doc(_TEXT))
    if training:
        for type_count in 1, 2, 4, 7, 9, 11:  # each fills another number of vectors
            nlp = spacy.blank("en")
            chunker = nlp.add_pipe("crf_chunker", config={"features": "words", "max_iter": 3})
            docs = [_with_chunks(nlp.make_doc(_TEXT), type_count, seed) for seed in range(3)]
            chunker.fit(docs[:2], dev=docs[2:])


def _with_chunks(doc: Doc, type_count: int, seed: int) -> Doc:
    labels = random.Random(seed).choices("ABCDEFGHIJK"[:type_count], k=len(doc))
    starts = range(0, len(doc) - 4, 4)
    doc.spans[CHUNKS_KEY] = [Span(doc, i, i + 1 + i % 3, labels[i]) for i in starts]
    return doc
