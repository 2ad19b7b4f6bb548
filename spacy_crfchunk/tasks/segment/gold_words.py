"""Word segmentation as a task: the tokens of gold Docs become chunks of characters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.errors import warn
from spacy_crfchunk.kernels.arrays import Hashes, offsets_of
from spacy_crfchunk.linear.predicates.hashing import hash_string
from spacy_crfchunk.linear.predicates.templates import Template, attributes_of
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.segment.affixes import collect_affixes
from spacy_crfchunk.tasks.segment.characters import check_character_attributes, read_characters
from spacy_crfchunk.tasks.segment.units import find_units, is_alphabetic
from spacy_crfchunk.tasks.segment.word_finder import JOIN_RUNS, KNOWN_WORDS, WORD_TAGS
from spacy_crfchunk.tasks.task import Task

# Most corpora have a few words that no segmenter could find, as where a table lost its spaces.
_SHARE_WORTH_A_WARNING = 0.005


class GoldWords:
    """Gold Docs as one text. A token with whitespace inside counts as several words."""

    def __init__(self, docs: Sequence[Doc], join_runs: bool | None = None) -> None:
        self.docs = list(docs)
        pieces = [piece for doc in docs for piece in (*(t.text_with_ws for t in doc), "\n")]
        self._text, self._cuts = "".join(pieces), offsets_of([len(piece) for piece in pieces])
        self.join_runs = not is_alphabetic(self._text) if join_runs is None else join_runs
        self.units = units = find_units(self._text, join_runs=self.join_runs, cuts=self._cuts)
        edges = np.union1d(units.starts.searchsorted(self._cuts), units.bounds)
        start, stop = edges[:-1], edges[1:]
        self.chunks = np.column_stack([start, stop, np.zeros_like(start)])
        spans = zip(units.starts[start].tolist(), units.stops[stop - 1].tolist(), strict=True)
        self.words = [self._text[i:j] for i, j in spans]

    def dataset(self, attributes: Sequence[str], tables: Mapping[str, Hashes]) -> Dataset:
        """Return the words as chunks over a batch of the units' attributes."""
        return Dataset(
            read_characters(self.units, attributes, tables), WORD_TAGS.types, self.chunks
        )

    def warn_of_unreachable(self) -> None:
        """Warn if many gold words have edges where the segmenter could never put them."""
        starts = self.units.starts[self.chunks[:, 0]]
        uncut = find_units(self._text, join_runs=self.join_runs)
        unreachable = ~np.isin(starts, uncut.starts) | ~np.isin(starts, self._cuts)
        if unreachable.sum() > _SHARE_WORTH_A_WARNING * len(starts):
            first = starts[unreachable.argmax()]
            warn(
                f"{unreachable.sum():,} of {len(starts):,} gold words cannot be found, as in "
                f"{self._text[max(first - 8, 0) : first + 8]!r}: the segmenter always cuts at "
                "whitespace, and never inside a character or a run of letters or digits. Check "
                "the corpus's spacing."
            )


class SegmentTask(Task):
    """Learns where the tokens of gold Docs start and end, from their text."""

    gold = "words"

    def start(self, templates: Sequence[Template], docs: Sequence[Doc], base: Model | None) -> None:
        """Learn the corpus's affixes. A continued model keeps those that its weights rely on."""
        check_character_attributes(templates)
        gold = GoldWords(docs, base.meta[JOIN_RUNS] if base else None)
        gold.warn_of_unreachable()
        known = np.fromiter(map(hash_string, set(gold.words)), np.uint64)
        tables = base.tables if base else collect_affixes(gold.units.chars, gold.chunks, gold.words)
        self._tables = tables | {KNOWN_WORDS: np.union1d(known, tables.get(KNOWN_WORDS, known))}
        self._attributes, self._training_words = attributes_of(templates), gold

    def dataset(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Dataset:
        """Return the Docs' words as chunks of characters."""
        gold = self._training_words
        if list(docs) != gold.docs:
            gold = GoldWords(docs, gold.join_runs)
        return gold.dataset(self._attributes, self._tables)

    def finish(self, model: Model, settings: Settings, train: Dataset) -> Model:
        """Store the affixes, the known words and the kind of units in the model."""
        meta = model.meta | {JOIN_RUNS: self._training_words.join_runs}
        return replace(model, meta=meta, tables=self._tables)
