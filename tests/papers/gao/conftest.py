import numpy as np
import pytest
from support import sample_docs, trainer_for

from spacy_crfchunk.kernels.arrays import offsets_of
from spacy_crfchunk.papers.gao.lists import Lists
from spacy_crfchunk.papers.gao.reranking import Reranking
from spacy_crfchunk.papers.gao.sparse import Rows


@pytest.fixture(scope="session")
def trainer():
    return trainer_for(sample_docs(count=120), features="rich", max_iter=12).train()


@pytest.fixture(scope="session")
def reranking(trainer):
    return Reranking(trainer.model(), trainer.settings, trainer.problem.dataset)


@pytest.fixture(scope="session")
def random_lists():
    """Makes lists whose errors follow some hidden weights, and their features as a matrix."""

    def make(seed, count=40, width=9, values=(-2, -1, 0, 0, 0, 1, 2)):
        random = np.random.default_rng(seed)
        bounds = offsets_of(random.integers(1, 6, count))
        dense = random.choice(values, (bounds[-1], width)).astype(np.float32)
        dense[:, 0] = -3 * random.random(len(dense))
        dense[bounds[:-1]] = 0
        merit = dense @ np.append(1, random.normal(size=width - 1)) + random.normal(size=len(dense))
        right = np.clip(np.round(5 + merit / 2), 0, 10).astype(np.int64)
        counts = np.column_stack([right, np.full((len(right), 2), 10)])
        rows, columns = np.nonzero(dense)
        offsets = offsets_of((dense != 0).sum(axis=1))
        features = Rows(offsets, columns.astype(np.uint32), dense[rows, columns])
        return Lists(features, width, bounds, counts), dense.astype(float)

    return make
