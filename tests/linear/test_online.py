"""The perceptron against one that keeps a dict of weights and sums them after every step."""

import numpy as np

from spacy_crfchunk.linear.online import Perceptron
from spacy_crfchunk.linear.weights import WeightMatrix

CLASSES, MARGIN = 4, 2


def examples(count):
    chance = np.random.default_rng(0)
    known = chance.integers(1, 2**63, (3, 40), np.uint64)
    keys = np.column_stack([chance.choice(each, count) for each in known])
    return keys, chance.integers(0, CLASSES, count), chance.random((count, CLASSES)) < 0.8


def plain_mean(keys, answers, rivals):
    weights = {key: np.zeros(CLASSES) for key in keys.ravel().tolist()}
    sums = {key: np.zeros(CLASSES) for key in weights}
    for each, right, allowed in zip(keys.tolist(), answers, rivals, strict=True):
        scores = sum(weights[key] for key in each)
        beaten_by = [c for c in np.flatnonzero(allowed) if c != right]
        rival = max(reversed(beaten_by), key=scores.__getitem__, default=None)
        if rival is not None and scores[right] - scores[rival] <= MARGIN:
            for key in each:
                weights[key][[right, rival]] += 1, -1
        for key, total in sums.items():
            total += weights[key]
    return {key: total / len(keys) for key, total in sums.items()}


def test_the_lazy_average_is_the_mean_over_all_steps(monkeypatch):
    monkeypatch.setattr(WeightMatrix, "rounded", lambda self, steps_per_rms: self.compacted())
    keys, answers, rivals = examples(600)
    perceptron = Perceptron(CLASSES, MARGIN)
    for part in slice(5), slice(5, None):  # the table grows in between
        perceptron.train(keys[part], answers[part], rivals[part])
    wanted, weights = plain_mean(keys, answers, rivals), perceptron.averaged()
    found = weights.scores(weights.index.find(np.array([list(wanted)], np.uint64)))
    assert np.allclose(found[:, :CLASSES], list(wanted.values()), atol=1e-5)


def test_the_seed_alone_decides_what_dropout_hides_and_pruning_keeps_the_largest():
    def trained(seed):
        perceptron = Perceptron(CLASSES, MARGIN, dropout=0.3, seed=seed)
        perceptron.train(*examples(300))
        return perceptron

    first, again, other = (trained(seed).averaged().values for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    kept = np.abs(trained(1).averaged(20).values)
    assert len(kept) == 20 and kept.min() > np.median(np.abs(first))
