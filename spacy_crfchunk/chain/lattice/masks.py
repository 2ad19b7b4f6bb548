"""Rule states out by setting their scores to -inf."""

from spacy_crfchunk.chain.lattice.topology import Topology
from spacy_crfchunk.kernels.arrays import LANES, Floats, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.kernels.simd import load, store


def close_ends(topology: Topology, scores: Floats, bounds: Ints) -> None:
    """Rule out the states that cannot start or end a sequence. Every pass expects this done."""
    mask_ends(scores, bounds, topology.first_mask, topology.last_mask)


def apply_masks(scores: Floats, masks: Floats, choices: Ints) -> None:
    """Add `masks[choices[t]]` to each token's scores."""
    _apply_masks(scores, masks, choices)


@helper
def _add(row: Floats, mask: Floats) -> None:
    for lane in range(0, len(row), LANES):
        store(row, lane, load(row, lane) + load(mask, lane))


@kernel
def mask_ends(scores: Floats, bounds: Ints, first_mask: Floats, last_mask: Floats) -> None:
    for i in range(len(bounds) - 1):
        _add(scores[bounds[i]], first_mask)
        _add(scores[bounds[i + 1] - 1], last_mask)


@kernel
def _apply_masks(scores: Floats, masks: Floats, choices: Ints) -> None:
    for t in range(len(scores)):
        _add(scores[t], masks[choices[t]])
