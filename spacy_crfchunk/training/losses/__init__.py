"""Loss functions. Each takes a block of sequences and its scores, and returns `Derivatives`."""

from spacy_crfchunk.training.losses.base import Derivatives, Loss
from spacy_crfchunk.training.losses.exponential import exp_loss
from spacy_crfchunk.training.losses.log import local_log_loss, log_loss
from spacy_crfchunk.training.losses.pointwise import pointwise_exp_loss, pointwise_log_loss

LOSSES: dict[str, Loss] = {
    "log": log_loss,
    "exp": exp_loss,
    "pointwise-log": pointwise_log_loss,
    "pointwise-exp": pointwise_exp_loss,
}

# What a token costs a perfect model, where that is not 0. Progress is judged above this.
FLOOR_PER_TOKEN = {"pointwise-exp": 1.0}

__all__ = ["FLOOR_PER_TOKEN", "LOSSES", "Derivatives", "Loss", "local_log_loss"]
