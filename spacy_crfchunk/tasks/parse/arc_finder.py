"""Parse Docs with a trained model: from their tokens and chunks to spaCy's HEAD and DEP."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc

from spacy_crfchunk.corpus.arcs import UNSPECIFIED
from spacy_crfchunk.features.attributes import is_token_attribute
from spacy_crfchunk.features.reader import OFFSET, DocBatch, DocReader
from spacy_crfchunk.kernels.arrays import Hashes, Ints, run_indices
from spacy_crfchunk.linear.container import require
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.tasks.trained import Trained
from spacy_crfchunk.tree.arc_hybrid import NONE
from spacy_crfchunk.tree.parser import TreeModel

ROOT = "ROOT"  # spaCy's relation for the root of a sentence
READS_CHUNKS = "reads_chunks"  # in a parser's meta: did its training text have chunks?

HeadedChunk = tuple[int, int, int]  # its start, its end and its head, as tokens of a Doc


class ParserInput(NamedTuple):
    """The words of some Docs, which are all their tokens but whitespace."""

    read: DocBatch
    sentences: Batch  # the same, with a sequence for each sentence, even across a blank line
    chunk_heads: Ints  # [words]: the head of each one's chunk, or NONE
    sentence_starts: Ints  # [sentences]: among all tokens, those of whitespace alone included

    @classmethod
    def of(
        cls, reader: DocReader, docs: Sequence[Doc], chunks: Sequence[Sequence[HeadedChunk]]
    ) -> "ParserInput":
        """Read Docs, each of which has its list of `chunks`."""
        read = reader(docs)
        words, flags = read.positions, read.matrix[:, reader.column_of("sent_start")]
        starts = np.flatnonzero((flags == 1) | (read.matrix[:, OFFSET] == 0))
        bounds = np.unique(np.append(words.searchsorted(starts), len(words)))

        rows = np.array([chunk for each in chunks for chunk in each], np.int64).reshape(-1, 3)
        rows += np.repeat(read.doc_starts[:-1], list(map(len, chunks)))[:, None].astype(np.int64)
        start, stop, head = words.searchsorted(rows.T)
        chunk_heads = np.full(len(words), NONE, np.int64)
        chunk_heads[run_indices(start, stop - start)] = head.repeat(stop - start)
        return cls(read, Batch(read.values, bounds), chunk_heads, starts)


class ArcFinder(Trained[TreeModel]):
    """A parser's model, applied to Docs."""

    read_model, finds = TreeModel.read, "trees"

    def check(self) -> None:
        """Check too that the templates read what tokens have."""
        super().check()
        names = self.model.templates.attributes
        require(all(map(is_token_attribute, names)), "its templates read unknown attributes")

    def find(self, docs: Sequence[Doc], chunks: Sequence[Sequence[HeadedChunk]]) -> list[Hashes]:
        """Return for each Doc, which must have sentences and tags, its HEAD and DEP [tokens, 2]."""
        given = ParserInput.of(self.reader, docs, chunks)
        words, doc_starts = given.read.positions, given.read.doc_starts
        self.check_tags(given.read.matrix[:, self.reader.column_of("tag")])
        heads, relations = self.model.parse(given.sentences, given.chunk_heads)
        arcs = np.empty((doc_starts[-1], 2), np.int64)
        if len(words) < len(arcs):
            self._attach_whitespace(arcs, words, given.sentence_starts)
        arcs[words, 0] = np.where(heads == NONE, 0, words[heads] - words)
        arcs[words, 1] = self._label_ids[relations]
        return [arcs[i:j].view(np.uint64) for i, j in pairwise(doc_starts)]

    @cached_property
    def reader(self) -> DocReader:
        """Reads from Docs the attributes that the model's templates name."""
        return DocReader(self.model.templates.attributes, also=["tag"])

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The model's relations, then that of whitespace, and last that of a root."""
        return (*self.model.relations, UNSPECIFIED, ROOT)

    @cached_property
    def _label_ids(self) -> Ints:
        return np.array(list(map(StringStore().add, self.labels)), np.uint64).view(np.int64)

    def _attach_whitespace(self, arcs: Ints, words: Ints, sentence_starts: Ints) -> None:
        """Give every token the arc that it has if it is whitespace, which crosses no other.

        It hangs from the word before it in its sentence, or else from the word after it. In a
        sentence with no word, the first token is the root.
        """
        tokens = np.arange(len(arcs))
        sentence = sentence_starts.searchsorted(tokens, side="right")
        start, stop = sentence_starts[sentence - 1], np.append(sentence_starts, len(arcs))[sentence]
        padded, place = np.concatenate([[-1], words, [len(arcs)]]), words.searchsorted(tokens)
        before, after = padded[place], padded[place + 1]
        heads = np.where(before >= start, before, np.where(after < stop, after, start))
        arcs[:, 0], arcs[:, 1] = heads - tokens, self._label_ids[np.where(heads == tokens, -1, -2)]
