import numpy as np
import pytest

from spacy_crfchunk.papers.altun import token_losses
from spacy_crfchunk.settings import LOSSES, load_code
from tests.chain.training.test_losses import TOPOLOGIES, make_block, random_scores


@pytest.mark.parametrize("name", ["pointwise-log", "pointwise-exp"])
def test_float32_keeps_its_digits_along_a_long_sequence(name, monkeypatch):
    topology, random = TOPOLOGIES["tags"], np.random.default_rng(1)
    bounds = np.array([0, 20_000])
    block = make_block(topology, random.integers(0, 3, 20_000, np.int32), bounds)
    lattice = random_scores(topology, bounds, 2, random)
    with monkeypatch.context() as patch:
        patch.delattr(token_losses, "exact_token_losses")
        fast = load_code(LOSSES[name])(block, *lattice)
    monkeypatch.setattr(token_losses, "forward", all_unsafe(token_losses.forward))
    for ours, exact in zip(fast, load_code(LOSSES[name])(block, *lattice), strict=True):
        np.testing.assert_allclose(ours, exact, atol=1e-3 * np.abs(exact).max())


def all_unsafe(forward):
    def patched(*arguments):
        result = forward(*arguments)
        result.unsafe[:] = True
        return result

    return patched
