"""Finding sentences as a task: each sentence is a chunk of running text."""

from collections.abc import Hashable, Sequence

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.tasks.inputs import unchunked
from spacy_crfchunk.tasks.sentences.sentence_finder import STARTS
from spacy_crfchunk.tasks.task import TokenTask

_SENTENCE = "sentence"


class SentenceTask(TokenTask):
    """Learns where sentences start, from Docs that hold several."""

    gold = "sentence boundaries"

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """Tell which Docs say where their sentences start."""
        return [doc.has_annotation("SENT_START") for doc in docs]

    def signature(self, doc: Doc) -> Hashable:
        """Return the Doc's boundaries as bytes."""
        return doc.to_array("SENT_START").tobytes()  # type: ignore[arg-type]

    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the one type that the model knows."""
        return {_SENTENCE}

    def dataset(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Dataset:
        """Hide the boundaries from the reader, which would end a sequence at each."""
        return super().dataset(docs, [unchunked(doc, sentences=False) for doc in inputs])

    def read_gold(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        """Return the Docs' sentences, cut where the batch's sequences end."""
        flags = np.concatenate([doc.to_array("SENT_START") for doc in docs])  # type: ignore[arg-type]
        starts = batch.positions.searchsorted(np.flatnonzero(flags == STARTS))
        edges = np.union1d(starts, batch.bounds)
        chunks = np.column_stack([edges[:-1], edges[1:], np.zeros_like(edges[1:])])
        return Dataset(batch, (_SENTENCE,), chunks)
