"""Train a maximum-entropy Markov model: each state is predicted from the gold one before it."""

from dataclasses import replace

from spacy_crfchunk.chain.lattice.paths import path_scores, subtract_paths
from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.losses.derivatives import Derivatives, Loss
from spacy_crfchunk.chain.training.problem import Problem
from spacy_crfchunk.kernels.arrays import Floats
from spacy_crfchunk.papers.sha_pereira.normalization import local_expectations
from spacy_crfchunk.settings import Settings


class LocalProblem(Problem):
    """A dataset made ready for training an MEMM."""

    general = False

    @classmethod
    def adapt(
        cls, structure: Structure, dataset: Dataset, settings: Settings, base: Model | None
    ) -> tuple[Structure, Dataset]:
        return replace(structure, local=True), dataset

    def loss(self, settings: Settings) -> Loss:
        return _local_log_loss


def _local_log_loss(block: Block, transitions: Transitions, scores: Floats) -> Derivatives:
    assert block.gold is not None, "an MEMM is refused partly labelled sequences"
    log_z, by_state, by_edge = local_expectations(transitions, scores, block.bounds, block.gold)
    subtract_paths(block.gold, block.bounds, block.weights, by_state, by_edge)
    gold_score = path_scores(transitions, scores, block.bounds, block.gold).sum()
    return Derivatives(log_z - float(gold_score), by_state, by_edge)
