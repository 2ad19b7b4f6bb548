"""Tagging as a task: each token is a chunk of its own, whose type is its tag."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.parts_of_speech import NAMES as UNIVERSAL_NAMES
from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import UNKNOWN, Dataset
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.errors import CorpusError, warn
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.templates import Template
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
        self.answer, self._paired = attribute.lower(), False

    def start(self, templates: Sequence[Template], docs: Sequence[Doc], base: Model | None) -> None:
        """Learn pairs of a fine and a universal tag, such as "VBZ AUX", if `base` has those."""
        super().start(templates, docs, base)
        self._paired = base is not None and all(map(_is_pair, base.tags.types))

    def which_have_gold(self, docs: Sequence[Doc]) -> list[bool]:
        """Tell which Docs have a tag on any token."""
        return [doc.has_annotation(self._attribute) for doc in docs]

    def signature(self, doc: Doc) -> Hashable:
        """Return the Doc's tags as bytes."""
        return doc.to_array(self._attribute).tobytes()  # type: ignore[arg-type]

    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the tags of the tokens that are not whitespace."""
        return {getattr(t, f"{self.answer}_") for doc in docs for t in doc if not t.is_space} - {""}

    def read_gold(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        """Return the Docs' tags, in the positions of the batch."""
        ids = _column(self._attribute, docs, batch)
        tagged = np.flatnonzero(ids)
        names = names_of(ids[tagged], batch.positions[tagged], batch, docs)
        kinds: Ints = np.array(list(names), np.uint64).searchsorted(ids[tagged])
        types = tuple(names.values())
        if self._paired:
            types, kinds = _with_universal(types, kinds, _column("POS", docs, batch)[tagged])
        hints = dict.fromkeys(np.flatnonzero(ids == 0).tolist(), UNKNOWN)
        chunks = np.column_stack([tagged, tagged + 1, kinds])
        tokens = _WordBatch(batch.values, batch.bounds, batch.words[batch.positions])
        dataset = Dataset(tokens, types, chunks, hints)
        return dataset.with_types(sorted(dataset.types))

    def plain_gold(self, corpus: PlainCorpus, batch: Batch) -> Dataset:
        """Return the corpus's tags."""
        (types, kinds), tokens = corpus.numbered(corpus.tags), np.arange(len(batch))
        words = _WordBatch(batch.values, batch.bounds, np.asarray(corpus.words))
        return Dataset(words, types, np.column_stack([tokens, tokens + 1, kinds]))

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


def _column(attribute: str, docs: Sequence[Doc], batch: DocBatch) -> Hashes:
    """[tokens]: an attribute of the Docs' tokens, in the positions of the batch."""
    arrays = (doc.to_array(attribute) for doc in docs)  # type: ignore[arg-type]
    return np.concatenate([np.zeros(0, np.uint64), *arrays])[batch.positions]


def _is_pair(label: str) -> bool:
    return label.partition(" ")[2] in UNIVERSAL_TAGS.keys() - {""}


def _with_universal(
    types: Sequence[str], kinds: Ints, universal: Hashes
) -> tuple[tuple[str, ...], Ints]:
    """The distinct pairs of a fine tag and a universal one, and each token's number among them."""
    if not universal.all():
        raise CorpusError(
            "The tagger being continued sets both token.tag_ and token.pos_, but some gold tokens "
            "have no pos_. Give both, as a CoNLL-U treebank does, or train a new tagger."
        )
    pairs = np.column_stack([kinds, universal.astype(np.int64)])
    pairs, numbers = np.unique(pairs, axis=0, return_inverse=True)
    names = (f"{types[kind]} {UNIVERSAL_NAMES[pos]}" for kind, pos in pairs.tolist())
    return tuple(names), numbers.reshape(-1)


def _words_of(dataset: Dataset) -> Hashes:
    assert isinstance(dataset.batch, _WordBatch), "`TagTask` made it"
    return dataset.batch.words
