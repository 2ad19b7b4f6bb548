"""The teacher of the languages: its search for trees, its encoder's cache, and its training."""

import hashlib
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from recipes.languages.gold import Gold
from recipes.languages.teacher.trees import best_trees
from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.corpus.arcs import top_down


def projective_trees(size):
    for heads in product(range(-1, size), repeat=size):
        arcs = [sorted(arc) for arc in enumerate(heads)]  # the root's arc comes from the far left
        crosses = any(a < c < b < d or c < a < d < b for (a, b), (c, d) in combinations(arcs, 2))
        if heads.count(-1) == 1 and len(top_down(heads)) == size and not crosses:
            yield list(heads)


@pytest.mark.parametrize("size", range(1, 6))
def test_the_best_of_all_projective_trees_is_found(size):
    scores = np.random.default_rng(size).normal(size=(20, size, size)).astype(np.float32)
    trees = list(projective_trees(size))
    assert best_trees(scores).tolist() == [
        max(trees, key=lambda tree: sum(each[d, d if h < 0 else h] for d, h in enumerate(tree)))
        for each in scores
    ]


@pytest.fixture
def encoder(pin, monkeypatch):
    """An encoder that gives each character a fixed state, and lists the texts that it is given."""
    pytest.importorskip("torch")
    pytest.importorskip("transformers")
    from recipes.languages.teacher import ENCODER, encoder

    def encode(texts):
        met.extend(texts)
        states = ([list(hashlib.sha256(c.encode()).digest()) for c in text] for text in texts)
        places = (np.arange(len(text), dtype=np.int32)[:, None] + [0, 1] for text in texts)
        return [encoder.Encoded(np.float16(s), p) for s, p in zip(states, places, strict=True)]

    met = []
    pin(ENCODER)
    monkeypatch.setattr(encoder, "_encode", encode)
    monkeypatch.setattr(encoder, "met", met, raising=False)
    return encoder


def test_each_text_is_encoded_once(encoder):
    first = encoder.encoded("de", ["ab", "c", "ab"])
    later = encoder.encoded("de", ["def", "ab"])
    assert encoder.met == ["c", "ab", "def"]
    assert [len(each.states) for each in (*first, *later)] == [2, 1, 2, 3, 2]
    np.testing.assert_array_equal(first[0].states, later[1].states)


def test_eight_bits_keep_the_small_inputs_beside_a_huge_one(encoder):
    import torch

    class Layer(torch.nn.Module):
        def __init__(self):
            super().__init__()
            self.linear = torch.nn.Linear(64, 16)
            self.linear.weight.data[:, 0] /= 100

        def forward(self, inputs):
            return self.linear(inputs)

    torch.manual_seed(0)
    layer, inputs = Layer(), torch.randn(4, 30, 64) * torch.tensor([100] + [1] * 63)
    with torch.inference_mode():
        exact = layer(inputs)
        encoder._quantize(layer, {"inputs": inputs})
        assert 0 < (layer(inputs) - exact).std() < 0.1 * exact.std()


CHINESE = [
    Sentence(
        [subject, verb, "红", noun, "。"],
        [False] * 5,
        pos=["NOUN", "VERB", "ADJ", "NOUN", "PUNCT"],
        morphs=["Number=Plur" * subject.endswith("们"), "", "", "", ""],
        chunks=[Chunk(0, 1, "NP"), Chunk(2, 4, "NP")],
        heads=[0, 3],
        governors=[1, -1, 3, 1, 1],
        relations=["nsubj", "root", "amod", "obj", "punct"],
    )
    for subject, verb, noun in product(["老师", "孩子们"], ["买", "喜欢"], ["花", "苹果", "自行车"])
]


def test_it_learns_every_output_and_an_interrupted_run_goes_on(encoder, tmp_path, monkeypatch):
    import torch

    from recipes.languages.teacher import training
    from recipes.languages.teacher.annotating import Teacher

    monkeypatch.setattr(training, "read_gold", lambda _: Gold(CHINESE * 3, [], []))
    monkeypatch.setattr(training, "_TOGETHER", training.Schedule(12, 100, 2e-3))
    monkeypatch.setattr(training, "_STEPS_BETWEEN_CHECKPOINTS", 30)
    training.train_teacher(["zh"], whole := tmp_path / "whole.pt")
    training.specialize(network := training.Network.load(whole), "zh")
    teacher = Teacher(network, "zh")
    assert teacher.label(teacher.segment([s.text for s in CHINESE])) == CHINESE
    assert teacher.label([replace(CHINESE[0], words=["花"], spaces=[False])])[0].relations == [
        "root"
    ]

    loss, steps = training._loss, []

    def interrupted_once(*arguments):
        steps.append(None)
        if len(steps) == 31:
            raise KeyboardInterrupt
        return loss(*arguments)

    monkeypatch.setattr(training, "_loss", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        training.train_teacher(["zh"], parts := tmp_path / "parts.pt")
    assert len(list(tmp_path.glob("*.checkpoint"))) == 1
    training.train_teacher(["zh"], parts)
    torch.testing.assert_close(torch.load(parts)["network"], torch.load(whole)["network"])
