"""What a loss is."""

from collections.abc import Callable
from typing import NamedTuple

from spacy_crfchunk.chain.lattice.transitions import Transitions
from spacy_crfchunk.chain.training.block import Block
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.kernels.arrays import Doubles, Floats


class Derivatives(NamedTuple):
    """A loss's value on a block, and its derivatives."""

    value: float
    by_state: Floats  # [tokens, width]: with respect to each score
    by_edge: Doubles  # [edges]: with respect to each edge's weight


Loss = Callable[[Block, Transitions, Floats], Derivatives]


def impossible_labels() -> CorpusError:
    """The error for a sequence whose known labels no path agrees with."""
    return CorpusError(
        "The known labels of a partly labelled sentence allow no chunking at all. Look for an "
        "I- or E- label that nothing can start, or a chunk longer than max_length."
    )
