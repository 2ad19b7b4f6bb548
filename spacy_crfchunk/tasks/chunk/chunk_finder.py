"""Find the chunks of Docs with a trained model."""

import functools
import zlib
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.crf.kernels.arrays import Ints
from spacy_crfchunk.crf.model.model import TagChoices
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.tasks.chunk.constraints import decode_whole
from spacy_crfchunk.tasks.predictor import Predictor


class ChunkRequest(NamedTuple):
    """Which chunks are wanted, and under what constraints."""

    types: Collection[str] | None = None  # None keeps every type
    keep_whole: Sequence[str] = ()  # span groups, or "ents", whose spans no chunk may cut
    threshold: float = 0.0  # less probable chunks are dropped
    with_scores: bool = False


class FoundChunks(NamedTuple):
    """The chunks of some Docs, in the positions of their batch."""

    batch: DocBatch
    chunks: Ints  # [chunks, 3]: start, stop and type
    heads: Ints | None  # [chunks], if the model has learned them
    scores: list[float] | None  # [chunks], if they were asked for or needed


class ChunkFinder(Predictor):
    """A chunking model, applied to Docs."""

    schemes = ("bio", "bioes", "headed")

    @functools.cached_property
    def fingerprint(self) -> int:
        """A number that tells this model from others, and is the same in every process."""
        return zlib.crc32(self.model.transition_weights.tobytes()) ^ len(self.model.weights.values)

    def find(self, docs: Sequence[Doc], request: ChunkRequest) -> FoundChunks:
        """Return the best chunking of each Doc, less the chunks that the request does not want."""
        model, batch = self.model, self.read(docs)
        tags, allowed = self._decode(docs, batch, request.keep_whole)
        chunks, scores = model.tags.decode(tags), None
        if request.types is not None and request.types != model.tags.types:
            chunks = chunks[np.isin(chunks[:, 2], self._numbers_of(request.types))]
        if request.threshold or request.with_scores:
            probabilities = model.probabilities(batch, chunks, allowed)
            sure = probabilities >= request.threshold
            chunks, scores = chunks[sure], probabilities[sure].tolist()
        heads = model.tags.heads(tags, chunks) if model.tags.has_heads else None
        return FoundChunks(batch, chunks, heads, scores)

    def search_space(
        self, doc: Doc, keep_whole: Sequence[str]
    ) -> tuple[DocBatch, TagChoices | None]:
        """Return what the model reads in one Doc, and the tags that the constraints allow there."""
        batch = self.read([doc])
        return batch, self._decode([doc], batch, keep_whole)[1] if keep_whole else None

    def _decode(
        self, docs: Sequence[Doc], batch: DocBatch, keep_whole: Sequence[str]
    ) -> tuple[Ints, TagChoices | None]:
        predict = functools.partial(self.decoder.predict, batch)
        if keep_whole:
            return decode_whole(docs, batch, keep_whole, self.model.tags, predict)
        return predict(), None

    def _numbers_of(self, wanted: Collection[str]) -> list[int]:
        known = self.model.tags.types
        trained_for = (*known, *(self.model.meta.get("settings", {}).get("types") or ()))
        if unknown := [name for name in wanted if name not in trained_for]:
            raise SettingsError(
                f"The chunker's model finds {', '.join(known)}, not {', '.join(unknown)}. "
                "Change its types setting, or train it on chunks of that type."
            )
        return [number for number, name in enumerate(known) if name in wanted]
