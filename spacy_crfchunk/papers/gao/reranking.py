"""Train a re-ranker of a chunker's best taggings (Gao et al. 2007, section 2)."""

import numpy as np

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.errors import warn
from spacy_crfchunk.papers.gao.encoding import Encoder
from spacy_crfchunk.papers.gao.estimators import ESTIMATORS, choose, estimate
from spacy_crfchunk.papers.gao.jackknife import jackknife, proposed_by
from spacy_crfchunk.settings import Settings


class Reranking:
    """Makes the lists, which is most of the work. Each `train` may then use another estimator."""

    def __init__(
        self, model: Model, settings: Settings, train: Dataset, dev: Dataset | None = None
    ) -> None:
        self._seed = settings.seed
        dev = dev if dev and len(dev.batch) else None
        parts = list(jackknife(model, settings, train, hold_out=dev is None))
        self.encoder = Encoder(model, parts)
        self._held_out = self.encoder.encode(proposed_by(model, dev) if dev else parts[-1])
        self._tuning = lists = self.encoder.training
        if dev is None:
            self._tuning = lists.select(np.arange(len(lists) - len(self._held_out)))

    def train(self, name: str) -> Model:
        """The model with a re-ranker, estimated on all the jackknifed lists."""
        estimator, held_out = ESTIMATORS[name], self._held_out
        choice = choose(estimator, self._tuning, held_out, self._seed)
        weights = estimate(estimator, self.encoder.training, choice, self._seed)
        base_f = held_out.f_score(held_out.base_weights())
        if choice.held_out_f < base_f:
            warn(
                f"The re-ranker lowers F on held-out text, from {100 * base_f:.2f} to "
                f"{100 * choice.held_out_f:.2f}. Train on more text, or leave --rerank out."
            )
        note = {estimator.hyperparameter: choice.value, "f": choice.held_out_f, "base_f": base_f}
        if not estimator.converges:
            note["iterations"] = choice.iterations
        return self.encoder.reranker(weights).stored(note)


def add_reranker(model: Model, settings: Settings, train: Dataset, dev: Dataset | None) -> Model:
    """`model` must have been trained on `train` with `settings`, which name the estimator."""
    return Reranking(model, settings, train, dev).train(str(settings.rerank))
