"""Find the chunks of Docs with a trained model."""

import functools
import zlib
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.crf.kernels.arrays import Flags, Hashes, Ints, offsets_of
from spacy_crfchunk.crf.kernels.jit import kernel
from spacy_crfchunk.crf.model.container import require
from spacy_crfchunk.crf.model.model import TagChoices
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.features.marks import may_break_marks
from spacy_crfchunk.features.reader import LENGTH, OFFSET, TRAITS, DocBatch
from spacy_crfchunk.tasks.chunk.constraints import balanced_choices, decode_whole, joined_by_spans
from spacy_crfchunk.tasks.predictor import Predictor

BALANCED = "balanced"  # in a model's meta: must its chunks respect brackets, quotes and Markdown?

SPAN_FIELDS = 5  # a chunk's start, end, start_char, end_char and label, in its Doc
# A table of chunks has those columns, then where the head starts, then the chunk in its batch.
_LABEL, _HEAD_CHAR, _START, _STOP, _TYPE, _COLUMNS = range(4, 10)


class ChunkRequest(NamedTuple):
    """Which chunks are wanted, and under what constraints."""

    types: Collection[str] | None = None  # None keeps every type
    keep_whole: Sequence[str] = ()  # span groups, or "ents", whose spans no chunk may cut
    threshold: float = 0.0  # less probable chunks are dropped
    with_scores: bool = False


class FoundChunks(NamedTuple):
    """The chunks of some Docs. Doc i has those from `cuts[i]` up to `cuts[i + 1]`."""

    batch: DocBatch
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
        """Return the best chunking of each Doc, less the chunks that the request does not want.

        The best tags of all are also the best balanced ones unless they are near some mark. So
        only such sequences have their marks read, and are searched again.
        """
        model, batch = self.model, self.read(docs)
        joined, allowed = None, None
        if request.keep_whole:
            joined = joined_by_spans(docs, batch, request.keep_whole)
            tags, allowed = self._decode_whole(batch, joined)
        else:
            tags = self.decoder.predict(batch)
        table, cuts, suspects = self._tabulate(batch, tags)
        if len(suspects) and self.is_balanced:
            sets, choices = balanced_choices(docs, batch, suspects, joined, model.tags)
            part, tokens = batch.select(suspects)
            tags[tokens] = self.decoder.predict(part, TagChoices(sets, choices[tokens]))
            table, cuts, _ = self._tabulate(batch, tags)

        scores = None
        if request.types is not None and request.types != model.tags.types:
            wanted = np.isin(table[:, _TYPE], self._numbers_of(request.types))
            table, cuts = table[wanted], offsets_of(wanted)[cuts]
        if request.threshold or request.with_scores:
            allowed = self._all_choices(docs, batch, joined) if self.is_balanced else allowed
            chances = model.probabilities(batch, table[:, _START:].astype(np.int64), allowed)
            sure = chances >= request.threshold
            table, cuts, scores = table[sure], offsets_of(sure)[cuts], chances[sure].tolist()
        heads = table[:, _HEAD_CHAR].tolist() if model.tags.has_heads else None
        fields = table[:, :SPAN_FIELDS].ravel().tolist()
        return FoundChunks(batch, fields, heads, scores, cuts.tolist())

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
        return balanced_choices(docs, batch, suspects, joined, tags)

    def _tabulate(self, batch: DocBatch, tags: Ints) -> tuple[Hashes, Ints, Ints]:
        """The chunks [chunks, _COLUMNS], each Doc's first, and the sequences with suspect marks."""
        table = np.empty((len(tags), _COLUMNS), np.uint64)
        cuts, suspects = np.array(batch.doc_starts), np.empty(len(batch.bounds), np.int64)
        chunk_count, suspect_count = _tabulate.for_tokens(len(tags))(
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


@kernel
def _tabulate(
    tags: Ints,
    bounds: Ints,
    positions: Ints,
    matrix: Hashes,
    word_types: Hashes,
    meanings: Hashes,
    table: Hashes,
    cuts: Ints,
    suspects: Ints,
) -> tuple[int, int]:
    """Return how many chunks and suspects were written.

    `cuts` comes with each Doc's first token, and leaves with its first chunk.
    """
    inside, opens, before_head = meanings[0], meanings[1], meanings[2]
    count, suspect_count, next_doc, origin, seeks_head = 0, 0, 0, 0, False
    for sequence in range(len(bounds) - 1):
        while cuts[next_doc] <= positions[bounds[sequence]]:
            origin, cuts[next_doc] = cuts[next_doc], count
            next_doc += 1
        is_suspect, last_traits, last_end = False, np.int64(0), np.uint64(0)
        for t in range(bounds[sequence], bounds[sequence + 1]):
            tag, at = tags[t], positions[t]
            offset, traits = matrix[at, OFFSET], np.int64(word_types[at, TRAITS])
            touched = last_traits if offset == last_end else np.int64(0)
            is_suspect |= may_break_marks(traits, touched, inside[tag] != 0)
            last_traits, last_end = traits, offset + word_types[at, LENGTH]
            if opens[tag]:
                row = table[count]
                row[0], row[2], row[_START] = at - origin, offset, t
                row[_TYPE], row[_LABEL] = meanings[3, tag], meanings[4, tag]
                count, seeks_head = count + 1, True
            if inside[tag]:
                row = table[count - 1]
                row[1], row[3], row[_STOP] = at + 1 - origin, last_end, t + 1
                if seeks_head:
                    row[_HEAD_CHAR], seeks_head = offset, before_head[tag] != 0
        if is_suspect:
            suspects[suspect_count] = sequence
            suspect_count += 1
    for doc in range(next_doc, len(cuts)):
        cuts[doc] = count
    return count, suspect_count
