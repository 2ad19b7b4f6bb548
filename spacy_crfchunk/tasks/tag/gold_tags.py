"""Tagging as a task: each token is a chunk of its own, whose type is its tag."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.crf.kernels.arrays import Hashes
from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.training.dataset import UNKNOWN, Dataset
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.tag.dictionary import TagDictionary
from spacy_crfchunk.tasks.task import TokenTask, names_of


@dataclass(eq=False)
class _WordBatch(Batch):
    words: Hashes  # [tokens]: the ORTH of each, for the tag dictionary


class TagTask(TokenTask):
    """Learns a token attribute, "TAG" or "POS". A token that lacks it has an unknown tag.

    `chose_dictionary` says whether the user set `tag_dictionary`. If not, a continued model keeps
    the threshold that it has.
    """

    gold = "tags"

    def __init__(self, attribute: str = "TAG", *, chose_dictionary: bool = False) -> None:
        self._attribute, self._chose_dictionary = attribute, chose_dictionary
        self.answer = attribute.lower()

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """Tell which Docs have a tag on any token."""
        return [doc.has_annotation(self._attribute) for doc in docs]

    def signature(self, doc: Doc) -> Hashable:
        """Return the Doc's tags as bytes."""
        return self._tags_of(doc).tobytes()

    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the tags of the tokens that are not whitespace."""
        return {getattr(t, f"{self.answer}_") for doc in docs for t in doc if not t.is_space} - {""}

    def read_gold(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        """Return the Docs' tags, in the positions of the batch."""
        ids = np.concatenate([np.zeros(0, np.uint64), *map(self._tags_of, docs)])[batch.positions]
        tagged = np.flatnonzero(ids)
        names = names_of(ids[tagged], batch.positions[tagged], batch, docs)
        kinds = np.array(list(names), np.uint64).searchsorted(ids[tagged])
        hints = dict.fromkeys(np.flatnonzero(ids == 0).tolist(), UNKNOWN)
        chunks = np.column_stack([tagged, tagged + 1, kinds])
        tokens = _WordBatch(batch.values, batch.bounds, batch.words[batch.positions])
        dataset = Dataset(tokens, tuple(names.values()), chunks, hints)
        return dataset.with_types(sorted(dataset.types))

    def join(self, parts: Sequence[Dataset]) -> Dataset:
        """Return the datasets of a corpus's pieces as one that still has their words."""
        joined, words = super().join(parts), np.concatenate(list(map(_words_of, parts)))
        return replace(joined, batch=_WordBatch(joined.batch.values, joined.batch.bounds, words))

    def finish(self, model: Model, settings: Settings, train: Dataset) -> Model:
        """Add the tag dictionary, if one is wanted, to the counts of any earlier one."""
        earlier, threshold = TagDictionary.of(model), settings.tag_dictionary
        if earlier and not self._chose_dictionary:
            threshold = earlier.threshold
        elif threshold and not earlier and model.meta.get("continued"):
            threshold = 0
            warn(
                "The tagger being continued has no tag dictionary, and one of the new text "
                "alone would forbid tags that it has learned, so it gets none. To have one, "
                "train anew on all the text."
            )
        tables = {
            k: v for k, v in model.tables.items() if not earlier or k not in earlier.as_tables()
        }
        if threshold:
            tokens, _, tags = train.with_types(model.tags.types).chunks.T
            words = _words_of(train)[tokens]
            tables |= TagDictionary.count(
                words, tags, threshold, len(model.tags), earlier
            ).as_tables()
        meta = model.meta | {"settings": model.meta["settings"] | {"tag_dictionary": threshold}}
        return super().finish(replace(model, tables=tables, meta=meta), settings, train)

    def _tags_of(self, doc: Doc) -> Hashes:
        return doc.to_array(self._attribute)  # type: ignore[arg-type,return-value]


def _words_of(dataset: Dataset) -> Hashes:
    assert isinstance(dataset.batch, _WordBatch), "`TagTask` made it"
    return dataset.batch.words
