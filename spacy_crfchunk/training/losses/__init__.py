"""Loss functions. Each takes a block of sequences and its scores, and returns `Derivatives`."""

from spacy_crfchunk.training.losses.base import Derivatives, Loss
from spacy_crfchunk.training.losses.log import local_log_loss, log_loss

LOSSES: dict[str, Loss] = {"log": log_loss}

__all__ = ["LOSSES", "Derivatives", "Loss", "local_log_loss"]
