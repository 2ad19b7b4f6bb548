"""Some whole training sequences, with what is known of their tags."""

from dataclasses import dataclass

from spacy_crfchunk.chain.lattice.masks import apply_masks
from spacy_crfchunk.chain.lattice.paths import Paths
from spacy_crfchunk.chain.training.parameters import Inputs
from spacy_crfchunk.kernels.arrays import Doubles, Floats, Ints


@dataclass(frozen=True, eq=False)
class Block:
    """What a loss is given: sequences that one thread works on at a time."""

    inputs: Inputs
    bounds: Ints  # [sequences + 1], from 0
    gold: Paths | None  # None where some tags are unknown
    masks: Floats  # [sets of tags, width]
    choices: Ints  # [tokens]: the mask of what each token's gold tag may be
    weights: Doubles  # [sequences]: how much each counts in the loss

    def constrained(self, scores: Floats) -> Floats:
        """A copy of `scores` [tokens, width] that allows only the paths of the gold tags."""
        scores = scores.copy()
        apply_masks(scores, self.masks, self.choices)
        return scores
