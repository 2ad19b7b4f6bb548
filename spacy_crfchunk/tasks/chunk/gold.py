"""Gold Docs as datasets. Whatever cannot be learned as it stands is reported."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import CHUNKS_KEY, PARTIAL_KEY, resolve_overlaps
from spacy_crfchunk.crf.kernels.arrays import Ints
from spacy_crfchunk.crf.training.dataset import UNKNOWN, Dataset
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.features.reader import DocBatch


class GoldChunks:
    """Where a reference Doc keeps its chunks: the chunker's own key, "chunks", or entities."""

    def __init__(self, spans_key: str, *, entities: bool) -> None:
        self._keys, self._entities = (spans_key, CHUNKS_KEY), entities

    def is_own(self, doc: Doc) -> bool:
        """Has it annotation that is not there for another chunker?"""
        return self._keys[0] in doc.spans or (self._entities and doc.has_annotation("ENT_IOB"))

    def __call__(self, doc: Doc) -> tuple[Sequence[Span], Sequence[Span]] | None:
        """The chunks and the stretches of unknown labels, or None if it is not annotated."""
        groups = doc.spans
        if self._entities and self._keys[0] not in groups and doc.has_annotation("ENT_IOB"):
            return doc.ents, [doc[token.i : token.i + 1] for token in doc if not token.ent_iob]
        for key in self._keys:
            if key in groups:
                return groups[key], groups.get(f"{key}_unknown", ())  # type: ignore[return-value]
        return None


def warn_if_entities_differ(docs: Iterable[Doc], key: str, types: Collection[str] | None) -> None:
    """As when a recogniser's output was corrected in `doc.ents` alone."""

    def extents(spans: Iterable[Span]) -> set[tuple[int, int, int]]:
        return {(s.start, s.end, s.label) for s in spans if not types or s.label_ in types}

    both = (doc for doc in docs if key in doc.spans and doc.has_annotation("ENT_IOB"))
    if count := sum(extents(doc.ents) != extents(doc.spans[key]) for doc in both):
        warn(
            f"In {count:,} gold Docs, doc.ents differ from doc.spans[{key!r}], which is learned. "
            "If the entities are the right ones, delete the span group."
        )


def chunk_dataset(
    docs: Sequence[Doc], batch: DocBatch, gold_of: GoldChunks, types: Collection[str] | None
) -> Dataset:
    """`batch` holds the tokens of `docs`, all of which are annotated."""
    found: list[tuple[int, int, str]] = []
    overlapping: list[Span] = []
    hints: dict[int, str] = {}
    for doc, origin in zip(docs, batch.doc_starts, strict=False):
        spans, unknown = gold_of(doc) or ((), ())
        spans, dropped = resolve_overlaps(s for s in spans if not types or s.label_ in types)
        found += [(origin + span.start, origin + span.end, span.label_) for span in spans]
        overlapping += dropped
        if unknown:
            hints |= {origin + i: hint for i, hint in _hints(doc, spans, unknown, types).items()}
    if overlapping:
        warn(
            f"{len(overlapping):,} gold spans are empty or overlap a longer one, and were left "
            f"out; the first is {overlapping[0].text!r}. Chunks cannot overlap: train a chunker "
            "for each layer, with its own spans_key."
        )
    names = sorted({name for *_, name in found} | {h[2:] for h in hints.values() if h != UNKNOWN})
    if "" in names:
        raise CorpusError("A gold span has no label. Give each one its type, such as NP.")
    number = {name: i for i, name in enumerate(names)}
    rows = [(start, end, number[name]) for start, end, name in found]
    chunks = batch.place(np.array(rows, np.int64).reshape(-1, 3))
    if hints and len(batch) < batch.doc_starts[-1]:
        place = {position: i for i, position in enumerate(batch.positions.tolist())}
        hints = {place[position]: hint for position, hint in hints.items() if position in place}
    return _within_sequences(
        Dataset(batch, tuple(names), chunks[chunks[:, 0] < chunks[:, 1]], hints)
    )


def _hints(
    doc: Doc, spans: Sequence[Span], unknown: Sequence[Span], types: Collection[str] | None
) -> dict[int, str]:
    """What is known of the tokens in no certain chunk, by index."""
    hints = {i: UNKNOWN for run in unknown for i in range(run.start, run.end)}
    tags = doc.user_data.get(PARTIAL_KEY, ())
    if len(tags) == len(doc):
        for i, tag in enumerate(tags):
            if tag not in (None, "O") and (not types or tag[2:] in types):
                hints.setdefault(i, tag)
    certain = {i for span in spans for i in range(span.start, span.end)}
    return {i: hint for i, hint in hints.items() if i not in certain}


def _within_sequences(dataset: Dataset) -> Dataset:
    crossing = ~dataset.batch.within_sequence(dataset.chunks)
    if not crossing.any():
        return dataset
    warn(
        f"{crossing.sum():,} gold chunks cross a sentence boundary or a blank line, which no "
        "predicted chunk does. Their tokens are trained as unknown; mend the boundaries."
    )
    return dataset.forgetting(crossing)


def tag_dataset(docs: Sequence[Doc], batch: DocBatch, attribute: str) -> Dataset:
    """Each token is a chunk whose type is its tag. One with no tag is unknown."""
    columns = [doc.to_array(attribute) for doc in docs]  # type: ignore[arg-type]
    ids = np.concatenate([np.zeros(0, np.uint64), *columns])[batch.positions]
    tagged: Ints = np.flatnonzero(ids)
    distinct, first, kinds = np.unique(ids[tagged], return_index=True, return_inverse=True)
    owners = np.searchsorted(batch.doc_starts, batch.positions[tagged[first]], side="right") - 1
    names = [docs[i].vocab.strings[tag] for i, tag in zip(owners, distinct.tolist(), strict=True)]
    hints = dict.fromkeys(np.flatnonzero(ids == 0).tolist(), UNKNOWN)
    chunks = np.column_stack([tagged, tagged + 1, kinds])
    return Dataset(batch, tuple(names), chunks, hints).with_types(sorted(names))
