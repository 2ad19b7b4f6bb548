"""Candidate lists to train on.

A chunker is nearly always right about the text that it was trained on. So each part of the corpus
gets its lists from a chunker trained on the rest, which errs as the final one will on new text.
"""

import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning, logger
from spacy_crfchunk.kernels.arrays import Ints, offsets_of
from spacy_crfchunk.papers.gao.proposals import Proposals, propose
from spacy_crfchunk.settings import Settings

FOLDS = 5
CANDIDATES = 20
BEAM = 10.0

_HELD_OUT = 1 / 8


class Proposed(NamedTuple):
    dataset: Dataset
    blocks: list[Proposals]


def proposed_by(model: Model, dataset: Dataset) -> Proposed:
    blocks = list(propose(model, dataset.batch, CANDIDATES, BEAM))
    return Proposed(dataset.with_types(model.tags.types), blocks)


def jackknife(
    model: Model, settings: Settings, train: Dataset, *, hold_out: bool = False
) -> Iterator[Proposed]:
    """Folds are runs of sentences, since the sentences of one article share their names.

    With `hold_out`, a last part follows them that no fold's chunker has seen. A fold would not do
    for choosing hyperparameters: the other folds' chunkers learned from it, so their mistakes
    point away from its labels, and the less a re-ranker learned from them the better it would look.
    """
    sequences = np.arange(len(train.batch.bounds) - 1)
    if len(sequences) <= FOLDS:
        raise CorpusError(
            f"A re-ranker needs at least {FOLDS + 1} sentences to train on, and there are "
            f"{len(sequences)}. Give more, mark where sentences start, or leave --rerank out."
        )
    # Where a development set stopped the training early, the folds stop there too.
    iterations = model.meta.get("training", {}).get("iteration", settings.max_iter)
    settings = settings.updated(max_iter=iterations)
    shared, held_out = np.split(sequences, [int(len(sequences) * (1 - _HELD_OUT * hold_out))])
    parts = list(filter(len, [*np.array_split(shared, FOLDS), held_out]))
    for number, part in enumerate(parts, start=1):
        logger.info("re-ranker: making candidate lists, part %d of %d", number, len(parts))
        rest = train.select(np.setdiff1d(shared, part))
        with warnings.catch_warnings():  # all that the data gives cause for has been said once
            warnings.simplefilter("ignore", CrfChunkWarning)
            chunker = Trainer(settings, model.structure.templates, rest).train().model()
        yield proposed_by(chunker, train.select(part))


def count_chunks(dataset: Dataset, tags: TagSet, blocks: Iterable[Proposals]) -> Iterator[Ints]:
    """For each block, `Lists.counts`."""
    for tokens, cell_tags, bounds, *_ in blocks:
        start, stop, kind = tags.decode(cell_tags).T
        chunks = np.column_stack([tokens[start], tokens[stop - 1] + 1, kind])
        right, found = dataset.judge(chunks)
        cuts = start.searchsorted(bounds)
        gold = offsets_of(dataset.gold_at[tokens, 0] >= 0)[bounds]
        yield np.diff([offsets_of(right)[cuts], offsets_of(found)[cuts], gold]).T
