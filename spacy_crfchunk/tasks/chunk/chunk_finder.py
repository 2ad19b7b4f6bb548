"""Find the chunks of Docs with a trained model."""

import functools
import itertools
import zlib
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.features.marks import Marks
from spacy_crfchunk.features.reader import WORD, DocBatch
from spacy_crfchunk.kernels.arrays import Flags, Hashes, Ints, offsets_of
from spacy_crfchunk.linear.container import require
from spacy_crfchunk.linear.predicates.keys import TOKENS_AT_ONCE
from spacy_crfchunk.tasks.chunk.constraints import (
    balanced_choices,
    broken_marks,
    decode_whole,
    joined_by_spans,
    marks_of,
)
from spacy_crfchunk.tasks.chunk.tabulating import (
    COLUMNS,
    HEAD_CHAR,
    SPAN_FIELDS,
    START,
    TYPE,
    Shortcut,
    Tabulated,
    tabulate,
)
from spacy_crfchunk.tasks.predictor import Predictor

BALANCED = "balanced"  # in a model's meta: must its chunks respect brackets, quotes and Markdown?
CALLS_BEFORE_SHORTCUT = 300

_short_calls = itertools.count()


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
    fields: list[int]  # the SPAN_FIELDS of each in turn
    heads: list[int] | None  # where each one's head starts in the text, if the model has heads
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
        model, joined, allowed = self.model, None, None
        needs_scores = request.threshold or request.with_scores
        matrix, doc_starts = self.matrix_of(docs)
        shortcut = None if request.keep_whole else self._borrow_shortcut(len(matrix))
        if shortcut:
            table, cuts, suspects = shortcut(docs, matrix, doc_starts)
            if len(suspects) or needs_scores:
                batch, tags = shortcut.last_read(matrix, doc_starts)
        else:
            batch = self.reader.batch_of(docs, matrix, doc_starts)
            if request.keep_whole:
                joined = joined_by_spans(docs, batch, request.keep_whole)
                tags, allowed = self._decode_whole(batch, joined)
            else:
                tags = self.decoder.predict(batch)
            table, cuts, suspects = self._tabulate(batch, tags)
        if len(suspects) and self.is_balanced:
            broken = broken_marks(docs, batch, suspects, *table[:, START:TYPE].T.tolist())
            if broken:
                table, cuts, _ = self._search_again(batch, tags, broken, joined)

        scores = None
        if request.types is not None and request.types != model.tags.types:
            wanted = np.isin(table[:, TYPE], self._numbers_of(request.types))
            table, cuts = table[wanted], offsets_of(wanted)[cuts]
        if needs_scores:
            allowed = self._all_choices(docs, batch, joined) if self.is_balanced else allowed
            chances = model.probabilities(batch, table[:, START:].astype(np.int64), allowed)
            sure = chances >= request.threshold
            table, cuts, scores = table[sure], offsets_of(sure)[cuts], chances[sure].tolist()
        heads = table[:, HEAD_CHAR].tolist() if model.tags.has_heads else None
        fields = table[:, :SPAN_FIELDS].ravel().tolist()
        if shortcut:
            self._idle_shortcuts.append(shortcut)
        return FoundChunks(
            matrix[:, WORD].tobytes(), doc_starts, fields, heads, scores, cuts.tolist()
        )

    def search_space(
        self, doc: Doc, keep_whole: Sequence[str]
    ) -> tuple[DocBatch, TagChoices | None]:
        """Return what the model reads in one Doc, and the tags that the constraints allow there."""
        batch = self.read([doc])
        joined = joined_by_spans([doc], batch, keep_whole) if keep_whole else None
        if self.is_balanced:
            return batch, self._all_choices([doc], batch, joined)
        return batch, None if joined is None else self._decode_whole(batch, joined)[1]

    def forbids(self, docs: Sequence[Doc], batch: DocBatch, chunks: Ints) -> Flags:
        """[chunks]: which of some chunks of the batch a balanced model could never find."""
        allowed = self._all_choices(docs, batch, None)
        if allowed is None:
            return np.zeros(len(chunks), np.bool_)
        return self.model.probabilities(batch, chunks * np.array([1, 1, 0]), allowed) == 0

    def _borrow_shortcut(self, tokens: int) -> Shortcut | None:
        """One that no other thread is using, if the model and so many tokens suit it.

        A program that makes few calls gets none, so as not to wait for one more kernel to compile.
        """
        is_short = self._is_plain and tokens <= TOKENS_AT_ONCE
        if not is_short or next(_short_calls) < CALLS_BEFORE_SHORTCUT:
            return None
        try:
            return self._idle_shortcuts.pop()
        except IndexError:
            return Shortcut(self.model, self.reader, self._meanings)

    @functools.cached_property
    def _is_plain(self) -> bool:
        """Whether the model is a CRF of few labels, with no second stage."""
        model, is_alone = self.model, self.decoder is self.model
        return is_alone and model.weights.is_dense and not (model.segments or model.structure.local)

    @functools.cached_property
    def _idle_shortcuts(self) -> list[Shortcut]:
        return []

    def _search_again(
        self, batch: DocBatch, tags: Ints, broken: Mapping[int, Marks], joined: Flags | None
    ) -> Tabulated:
        """Replace the `tags` of the sequences whose marks they break by the best that break none.

        The best tags of all are also the best balanced ones unless they are near some mark. So
        only such sequences have their marks read, and few of those come here.
        """
        part, tokens = batch.select(np.array(list(broken)))
        kept = None if joined is None else joined[tokens]
        allowed = balanced_choices(part, dict(enumerate(broken.values())), kept, self.model.tags)
        tags[tokens] = self.decoder.predict(part, allowed)
        return self._tabulate(batch, tags)

    def _decode_whole(self, batch: DocBatch, joined: Flags) -> tuple[Ints, TagChoices]:
        return decode_whole(joined, self.model.tags, functools.partial(self.decoder.predict, batch))

    def _all_choices(
        self, docs: Sequence[Doc], batch: DocBatch, joined: Flags | None
    ) -> TagChoices | None:
        """A balanced model's constraints. Were each token a chunk, every mark would be suspect."""
        tags = self.model.tags
        suspects = self._tabulate(batch, np.full(len(batch), tags.by_role[0, 0], np.int32))[2]
        if joined is None and not len(suspects):
            return None
        marks = {sequence: marks_of(docs, batch, sequence) for sequence in suspects.tolist()}
        return balanced_choices(batch, marks, joined, tags)

    def _tabulate(self, batch: DocBatch, tags: Ints) -> Tabulated:
        """The chunks [chunks, COLUMNS], each Doc's first, and the sequences with suspect marks."""
        table = np.empty((len(tags), COLUMNS), np.uint64)
        cuts, suspects = np.array(batch.doc_starts), np.empty(len(batch.bounds), np.int64)
        chunk_count, suspect_count = tabulate.for_tokens(len(tags))(
            tags, batch.bounds, batch.positions, batch.matrix, batch.word_types, self._meanings,
            table, cuts, suspects,
        )  # fmt: skip
        return table[:chunk_count], cuts, suspects[:suspect_count]

    @functools.cached_property
    def _meanings(self) -> Hashes:
        """[5, tags]: is each in a chunk, does it open one, is the head to come, its type, label."""
        tags = self.model.tags
        rows = tags.type_of >= 0, tags.opens, tags.before_head, tags.type_of
        return np.array([*(row.astype(np.uint64) for row in rows), self.label_ids[tags.type_of]])

    def _numbers_of(self, wanted: Collection[str]) -> list[int]:
        known = self.model.tags.types
        trained_for = (*known, *(self.model.meta.get("settings", {}).get("types") or ()))
        if unknown := [name for name in wanted if name not in trained_for]:
            raise SettingsError(
                f"The chunker's model finds {', '.join(known)}, not {', '.join(unknown)}. "
                "Change its types setting, or train it on chunks of that type."
            )
        return [number for number, name in enumerate(known) if name in wanted]
