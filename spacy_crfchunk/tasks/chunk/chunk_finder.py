"""Find the chunks of Docs with a trained model."""

import functools
import zlib
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.features.marks import Marks
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints
from spacy_crfchunk.linear.container import require
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.tasks.chunk.chunk_table import (
    NO_RANKS,
    START,
    TYPE,
    tabulate,
    tag_properties,
)
from spacy_crfchunk.tasks.chunk.constraints import (
    balanced_choices,
    broken_marks,
    marks_of,
    whole_choices,
)
from spacy_crfchunk.tasks.chunk.heads import HeadRule
from spacy_crfchunk.tasks.chunk.names import Kept, kept_spans, shorten_names
from spacy_crfchunk.tasks.predictor import Predictor

BALANCED = "balanced"  # in a model's meta: must its chunks respect brackets, quotes and Markdown?


class ChunkRequest(NamedTuple):
    """Which chunks are wanted, and under what constraints."""

    types: Collection[str] | None = None  # None keeps every type
    keep_whole: Sequence[str] = ()  # span groups, or "ents", whose spans no chunk may cut
    threshold: float = 0.0  # less probable chunks are dropped
    with_scores: bool = False


class FoundChunks(NamedTuple):
    """The chunks of some Docs. Doc i has those from `cuts[i]` up to `cuts[i + 1]`."""

    words: bytes  # the ORTH of every token, in eight bytes each
    doc_starts: list[int]  # [docs + 1]: the first token of each Doc
    columns: list[list[int]]  # those of a `ChunkTable` that place the chunks in their Docs
    head_offsets: Hashes  # [all tokens]: spaCy's HEAD
    scores: list[float] | None  # if they were asked for or needed
    cuts: list[int]


class ChunkFinder(Predictor):
    """A chunking model, applied to Docs."""

    schemes = ("bio", "bioes", "headed")

    @functools.cached_property
    def fingerprint(self) -> int:
        """A number that tells this model from others, and is the same in every process."""
        return zlib.crc32(self.model.transition_weights.tobytes()) ^ len(self.model.weights.values)

    @functools.cached_property
    def is_balanced(self) -> bool:
        """Whether its chunks must respect brackets, quotes and Markdown: see `features.marks`."""
        return self.model.meta.get(BALANCED) is True

    def check(self) -> None:
        """Check too that the tags can say where a balanced chunk ends."""
        super().check()
        require(not self.is_balanced or self.model.tags.scheme != "bio", "it cannot be balanced")

    def find(self, docs: Sequence[Doc], request: ChunkRequest) -> FoundChunks:
        """Return the best chunking of each Doc, less the chunks that the request does not want."""
        batch, allowed = self.read(docs), None
        if request.keep_whole:
            batch, allowed = self._keeping_whole(docs, batch, request.keep_whole)
        tags = self.decoder.predict(batch, allowed)
        ranks = self._head_rule.ranks(docs, batch) if self._head_rule else NO_RANKS
        table = tabulate(batch, tags, self._tag_properties, ranks)
        may_be_unbalanced = self.is_balanced and allowed is None and len(table.marked)
        if may_be_unbalanced and (broken := broken_marks(docs, batch, table)):
            self._search_again(batch, tags, broken)
            table = tabulate(batch, tags, self._tag_properties, ranks)

        if request.types is not None and request.types != self.model.tags.types:
            wanted = np.isin(table.rows[:, TYPE], self._numbers_of(request.types))
            table = table.keeping(wanted, batch)
        scores = None
        if request.threshold or request.with_scores:
            allowed = allowed or self._balancing(docs, batch)
            chunks = table.rows[:, START:].astype(np.int64)
            chances = self.model.probabilities(batch, chunks, allowed)
            sure = chances >= request.threshold
            table, scores = table.keeping(sure, batch), chances[sure].tolist()
        columns, cuts = table.rows[:, :START].T.tolist(), table.cuts.tolist()
        words = batch.words.tobytes()
        return FoundChunks(words, batch.doc_starts, columns, table.head_offsets, scores, cuts)

    def search_space(
        self, doc: Doc, keep_whole: Sequence[str]
    ) -> tuple[DocBatch, TagChoices | None]:
        """Return what the model reads in one Doc, and the tags that the constraints allow there."""
        batch = self.read([doc])
        if keep_whole:
            return self._keeping_whole([doc], batch, keep_whole)
        return batch, self._balancing([doc], batch)

    def forbids(self, docs: Sequence[Doc], batch: DocBatch, chunks: Ints) -> Flags:
        """[chunks]: which of some chunks of the batch a balanced model could never find."""
        allowed = self._balancing(docs, batch)
        if allowed is None:
            return np.zeros(len(chunks), np.bool_)
        return self.model.probabilities(batch, chunks * np.array([1, 1, 0]), allowed) == 0

    def _keeping_whole(
        self, docs: Sequence[Doc], batch: DocBatch, keys: Sequence[str]
    ) -> tuple[DocBatch, TagChoices | None]:
        """The batch with its names shortened, and all the constraints on it."""
        if not len(batch):
            return batch, None
        kept = kept_spans(docs, batch, keys)
        batch, kept = shorten_names(batch, kept, self._chunks_of, str(docs[0].vocab.lang))
        if self.is_balanced:
            return batch, self._balancing(docs, batch, kept)
        predict = functools.partial(self.decoder.predict, batch)
        return batch, whole_choices(kept, self.model.tags, predict)

    def _chunks_of(self, batch: Batch) -> Ints:
        return self.model.tags.decode(self.model.predict(batch))

    def _balancing(
        self, docs: Sequence[Doc], batch: DocBatch, kept: Kept | None = None
    ) -> TagChoices | None:
        """A balanced model's constraints. Were each token a chunk, every mark would be near one."""
        if not self.is_balanced:
            return None
        singles = np.full(len(batch), self.model.tags.by_role[0, 0], np.int32)
        marked = tabulate(batch, singles, self._tag_properties, NO_RANKS).marked
        if kept is None and not len(marked):
            return None
        marks = {sequence: marks_of(docs, batch, sequence) for sequence in marked.tolist()}
        return balanced_choices(batch, marks, kept, self.model.tags)

    def _search_again(self, batch: DocBatch, tags: Ints, broken: Mapping[int, Marks]) -> None:
        """Replace the `tags` of the sequences whose marks they break by the best that break none.

        The best tags of all are also the best balanced ones unless they are near some mark. So
        only such sequences have their marks read, and few of those come here.
        """
        part, tokens = batch.select(np.array(list(broken)))
        allowed = balanced_choices(part, dict(enumerate(broken.values())), None, self.model.tags)
        tags[tokens] = self.decoder.predict(part, allowed)

    def _also_reads(self) -> Sequence[str]:
        return () if self.model.tags.has_heads else HeadRule.reads

    @functools.cached_property
    def _head_rule(self) -> HeadRule | None:
        return None if self.model.tags.has_heads else HeadRule(self.reader)

    @functools.cached_property
    def _tag_properties(self) -> Hashes:
        return tag_properties(self.model.tags, self.label_ids)

    def _numbers_of(self, wanted: Collection[str]) -> list[int]:
        known = self.model.tags.types
        trained_for = (*known, *(self.model.meta.get("settings", {}).get("types") or ()))
        if unknown := [name for name in wanted if name not in trained_for]:
            raise SettingsError(
                f"The chunker's model finds {', '.join(known)}, not {', '.join(unknown)}. "
                "Change its types setting, or train it on chunks of that type."
            )
        return [number for number, name in enumerate(known) if name in wanted]
