"""Choose a re-ranker's features, and turn proposals into lists of feature rows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.kernels.arrays import Floats, Hashes, Ints, offsets_of
from spacy_crfchunk.linear.predicates.counting import KeyCounter
from spacy_crfchunk.linear.predicates.index import PredicateIndex
from spacy_crfchunk.linear.predicates.templates import parse_templates
from spacy_crfchunk.papers.gao.chunkings import ChunkingKeys, choose_sources
from spacy_crfchunk.papers.gao.feature_set import TEMPLATES
from spacy_crfchunk.papers.gao.jackknife import BEAM, CANDIDATES, Proposed, count_chunks
from spacy_crfchunk.papers.gao.lists import BASE, Lists
from spacy_crfchunk.papers.gao.reranker import Reranker
from spacy_crfchunk.papers.gao.sparse import Rows

# A feature is kept if it tells candidates apart in this many lists.
MIN_LISTS = 3


class Encoder:
    """Feature `BASE` is the log probability, and feature i + 1 counts `keys[i]`."""

    def __init__(self, model: Model, training: Sequence[Proposed]) -> None:
        attributes = model.structure.attributes
        if not attributes:
            raise SettingsError("--rerank needs features that read the tokens. Add word[0].")
        self._model = model
        templates = parse_templates(TEMPLATES.splitlines(), "re-ranker")
        self._make_keys = ChunkingKeys(
            templates, choose_sources(attributes), attributes, model.tags
        )
        counter = KeyCounter()
        lists = self._encode(training, counter.add, lambda: counter.size)
        kept = _lists_with(lists) >= MIN_LISTS
        kept[BASE] = True
        self.keys: Hashes = counter.keys[kept][1:]
        features = lists.features.renumbered(np.where(kept, np.cumsum(kept) - 1, -1))
        self.training = replace(lists, features=features, width=len(self.keys) + 1)

    def encode(self, proposed: Proposed) -> Lists:
        return self._encode([proposed], PredicateIndex(self.keys).find, lambda: len(self.keys) + 1)

    def reranker(self, weights: Floats) -> Reranker:
        used = np.flatnonzero(weights[1:])
        kept = np.append(weights[BASE], weights[1:][used])
        return Reranker(self._model, self._make_keys, self.keys[used], kept, CANDIDATES, BEAM)

    def _encode(
        self, parts: Sequence[Proposed], number: Callable[[Hashes], Ints], width: Callable[[], int]
    ) -> Lists:
        rows, sizes = [], []
        counts: list[Ints] = []
        for dataset, blocks in parts:
            counts += count_chunks(dataset, self._model.tags, blocks)
            for proposals in blocks:
                keys, bounds = self._make_keys(dataset.batch, proposals)
                columns, offsets = number(keys).reshape(-1), bounds * len(keys)
                # An unknown key has the number of BASE, and no value.
                values = np.insert(columns != BASE, offsets[:-1], False).astype(np.float32)
                columns = np.insert(columns, offsets[:-1], BASE)
                offsets += np.arange(len(offsets))
                values[offsets[:-1]] = proposals.log_probabilities
                sizes.append(np.diff(proposals.lists))
                first = proposals.lists[:-1].repeat(sizes[-1])
                whole = Rows(offsets, columns, values)
                rows.append(whole.differences(np.arange(len(first)), first, width()))
        bounds = offsets_of(np.concatenate(sizes))
        return Lists(Rows.join(rows), width(), bounds, np.concatenate(counts))


def _lists_with(lists: Lists) -> Ints:
    """[width]: in how many lists each feature is not zero throughout."""
    counts, offsets = np.zeros(lists.width, np.int64), lists.features.offsets[lists.bounds]
    for start, stop in zip(offsets[:-1].tolist(), offsets[1:].tolist(), strict=True):
        counts[lists.features.columns[start:stop]] += 1  # once, however often an index repeats
    return counts
