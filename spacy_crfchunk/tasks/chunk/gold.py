"""Chunking as a task: gold Docs become a dataset, and what cannot be learned is reported."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import UNKNOWN, Dataset
from spacy_crfchunk.corpus.open_labels import open_labels
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, ENTITIES, HEADS, resolve_overlaps
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.kernels.arrays import Flags
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import Template
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.chunk.chunk_finder import BALANCED, ChunkFinder
from spacy_crfchunk.tasks.task import TokenTask

GoldSpans = tuple[Sequence[Span], dict[int, str | None]]


class GoldChunks:
    """Where a reference Doc keeps its chunks: the chunker's own key, "chunks", or entities."""

    def __init__(self, spans_key: str, *, entities: bool) -> None:
        self._keys, self._entities = (spans_key, CHUNKS_KEY), entities

    def is_own(self, doc: Doc) -> bool:
        """Tell whether the Doc has annotation that is meant for this chunker in particular."""
        return self._keys[0] in doc.spans or (self._entities and doc.has_annotation("ENT_IOB"))

    def key_in(self, doc: Doc) -> str | None:
        """Return the name of the span group with the Doc's chunks, or "ents", or else None."""
        if self._entities and self._keys[0] not in doc.spans and doc.has_annotation("ENT_IOB"):
            return ENTITIES
        return next((key for key in self._keys if key in doc.spans), None)

    def __call__(self, doc: Doc, types: Collection[str] | None = None) -> GoldSpans | None:
        """Return the Doc's chunks and its `open_labels` for some types, if it is annotated."""
        if (key := self.key_in(doc)) is None:
            return None
        spans: Any = doc.spans.get(key, doc.ents)
        return spans, open_labels(doc, key, types)


@dataclass
class Omissions:
    """Counts of the gold annotation that is not learned as it stands."""

    overlapping: list[str] = field(default_factory=list)  # the spans' texts
    crossing: int = 0  # chunks that cross the end of a sequence
    stale_entities: int = 0  # Docs whose entities were corrected in `doc.ents` alone

    def report(self, spans_key: str = CHUNKS_KEY) -> None:
        """Warn once of each kind that there is."""
        if self.stale_entities:
            warn(
                f"In {self.stale_entities:,} gold Docs, doc.ents differ from "
                f"doc.spans[{spans_key!r}], which is learned. If the entities are the right ones, "
                "delete the span group."
            )
        if self.overlapping:
            warn(
                f"{len(self.overlapping):,} gold spans are empty or overlap a longer one, and were "
                f"left out; the first is {self.overlapping[0]!r}. Chunks cannot overlap: train a "
                "chunker for each layer, with its own spans_key."
            )
        if self.crossing:
            warn(
                f"{self.crossing:,} gold chunks cross a sentence boundary or a blank line, which "
                "no predicted chunk does. Their tokens are trained as unknown; mend the boundaries."
            )


class ChunkTask(TokenTask):
    """Learns the chunks of the wanted `types` from a span group or, with `entities`, `doc.ents`."""

    gold = "chunks in the span group that spans_key names (an empty group, if its text has none)"

    def __init__(
        self,
        spans_key: str = CHUNKS_KEY,
        types: Collection[str] | None = None,
        *,
        entities: bool = False,
    ) -> None:
        self._spans_key, self._types = spans_key, types
        self.gold_of = GoldChunks(spans_key, entities=entities)
        self.answer = "ent_iob" if entities else None
        self._omissions = Omissions()
        self._balanced_base: ChunkFinder | None = None

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """In a corpus with this chunker's own annotation, "chunks" is another chunker's output."""
        has_own = [self.gold_of.is_own(doc) for doc in docs]
        return has_own if any(has_own) else [self.gold_of.key_in(doc) is not None for doc in docs]

    def signature(self, doc: Doc) -> Hashable:
        """Return the extents of the Doc's chunks, and its uncertain tokens."""
        spans, unknown = self.gold_of(doc) or ((), {})
        return *((s.start, s.end, s.label) for s in spans), *unknown.items()

    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the wanted types that the Docs have."""
        names = {span.label_ for gold in map(self.gold_of, docs) if gold for span in gold[0]}
        return names.intersection(self._types or names)

    def read_gold(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        """Return the Docs' chunks, in the positions of the batch."""
        if self.answer:
            self._omissions.stale_entities += sum(map(self._entities_differ, docs))
        dataset = chunk_dataset(docs, batch, self.gold_of, self._types, self._omissions)
        if self._balanced_base and self._balanced_base.forbids(docs, batch, dataset.chunks).any():
            self._balanced_base = None
            warn(
                "Some gold chunks hold an address, Markdown, or a bracket or quote without its "
                "partner, or cut one off a word. The continued model drops its rule against such "
                "chunks, so that it can learn them. To keep the rule, mend those chunks."
            )
        return dataset

    def plain_gold(self, corpus: PlainCorpus, batch: Batch) -> Dataset:
        """Return the corpus's chunks of the wanted types."""
        chunks = np.asarray(corpus.chunks).reshape(-1, 3)
        if self._types:
            wanted = np.array([corpus.vocab.strings[name] for name in self._types], np.uint64)
            chunks = chunks[np.isin(chunks[:, 2], wanted)]
        types, kinds = corpus.numbered(chunks[:, 2])
        return Dataset(batch, types, np.column_stack([chunks[:, :2].astype(np.int64), kinds]))

    def start(self, templates: Sequence[Template], docs: Sequence[Doc], base: Model | None) -> None:
        """Note too whether the model being continued keeps its chunks balanced."""
        super().start(templates, docs, base)
        self._balanced_base = ChunkFinder(base) if base and base.meta.get(BALANCED) else None

    def finish(self, model: Model, settings: Settings, train: Dataset) -> Model:
        """A continued model stays balanced, unless its new gold is not."""
        kept = {BALANCED: True} if self._balanced_base else {}
        return super().finish(replace(model, meta=model.meta | kept), settings, train)

    def join(self, parts: Sequence[Dataset]) -> Dataset:
        """Return the datasets of a corpus's pieces as one, and warn of what they left out."""
        self._omissions.report(self._spans_key)
        self._omissions = Omissions()
        return super().join(parts)

    def _entities_differ(self, doc: Doc) -> bool:
        if self._spans_key not in doc.spans or not doc.has_annotation("ENT_IOB"):
            return False
        entities, chunks = (
            {(s.start, s.end, s.label) for s in spans if not self._types or s.label_ in self._types}
            for spans in (doc.ents, doc.spans[self._spans_key])
        )
        return entities != chunks


def chunk_dataset(
    docs: Sequence[Doc],
    batch: DocBatch,
    gold_of: GoldChunks,
    types: Collection[str] | None,
    omissions: Omissions | None = None,
) -> Dataset:
    """Return the chunks of the wanted `types` in annotated Docs, whose tokens `batch` holds.

    What cannot be learned is added to `omissions`. Without that, it is warned of at once.
    """
    left_out = omissions or Omissions()
    numbers: dict[str, int] = {}
    found: list[int] = []  # each chunk's start, stop and type in turn
    hints: dict[int, str] = {}
    for doc, origin in zip(docs, batch.doc_starts, strict=False):
        spans, unknown = gold_of(doc, types) or ((), {})
        spans, dropped = resolve_overlaps(s for s in spans if not types or s.label_ in types)
        for span in spans:
            kind = numbers.setdefault(span.label_, len(numbers))
            found += origin + span.start, origin + span.end, kind
        left_out.overlapping += [span.text for span in dropped]
        hints |= {origin + i: label or UNKNOWN for i, label in unknown.items()}
    names = sorted({*numbers, *(hint[2:] for hint in hints.values() if hint != UNKNOWN)})
    if "" in names:
        raise CorpusError("A gold span has no label. Give each one its type, such as NP.")
    chunks = batch.place(np.array(found, np.int64).reshape(-1, 3))
    if hints and len(batch) < batch.doc_starts[-1]:
        place = {position: i for i, position in enumerate(batch.positions.tolist())}
        hints = {place[position]: hint for position, hint in hints.items() if position in place}
    chunks, heads = chunks[chunks[:, 0] < chunks[:, 1]], _head_flags(docs, batch, gold_of)
    tokens = Batch(batch.values, batch.bounds)  # without the arrays that only Docs need
    dataset = Dataset(tokens, tuple(numbers), chunks, hints, heads=heads).with_types(names)
    crossing = ~batch.within_sequence(chunks)
    left_out.crossing += int(crossing.sum())
    if omissions is None:
        left_out.report()
    return dataset.forgetting(crossing)


def _head_flags(docs: Sequence[Doc], batch: DocBatch, gold_of: GoldChunks) -> Flags | None:
    """[tokens]: which tokens the Docs' span groups record as heads. None if no group does."""
    flags = np.zeros(batch.doc_starts[-1], np.bool_)
    for doc, (start, stop) in zip(docs, pairwise(batch.doc_starts), strict=True):
        group = doc.spans.get(gold_of.key_in(doc))  # type: ignore[arg-type]
        if len(doc) and group is not None and (heads := group.attrs.get(HEADS)):
            after = batch.offsets[start:stop].searchsorted(np.array(heads, np.uint64), side="right")
            flags[start + after - 1] = True
    return flags[batch.positions] if flags.any() else None
