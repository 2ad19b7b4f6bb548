from itertools import pairwise, product

import numpy as np
import pytest

from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.corpus.schemes import set_partial
from spacy_crfchunk.teaching.targets import (
    OUTPUTS,
    annotate,
    best_legal_tags,
    collect_labels,
    gold_labels,
)

TAGS = ["B-NP", "B-VP", "I-NP", "I-VP", "O"]


@pytest.mark.parametrize("seed", range(20))
def test_decoding_finds_the_best_of_all_legal_sequences(seed):
    scores = np.random.default_rng(seed).normal(size=(1 + seed % 4, len(TAGS)))
    legal = [
        list(tags)
        for tags in product(TAGS, repeat=len(scores))
        if all(b[0] != "I" or a[2:] == b[2:] for a, b in pairwise(["O", *tags]))
    ]
    best = max(legal, key=lambda tags: sum(scores[i, TAGS.index(t)] for i, t in enumerate(tags)))
    assert best_legal_tags(scores, TAGS) == best


def test_what_a_sentence_does_not_say_is_masked():
    sentence = Sentence(["dogs", "\n", "bark", "at", "cats"], pos=["NOUN", "SPACE", "", "ADP", "X"])
    set_partial(sentence, ["S-NP", "O", None, "O", "B-NP"])
    sentence.heads = [0]
    assert gold_labels(sentence, "chunks") == ["B-NP", None, "O", "B-NP"]
    assert gold_labels(sentence, "heads") == ["head", None, None, None]
    assert gold_labels(sentence, "pos") == ["NOUN", None, "ADP", "X"]
    assert list(collect_labels([sentence], OUTPUTS)) == ["chunks", "heads", "pos"]


def test_white_space_may_lie_inside_a_chunk_but_not_at_its_edge():
    words = [" ", "big", "\n", "dogs", "\n"]
    labels = {"chunks": TAGS, "heads": ["dependent", "head"], "pos": ["ADJ", "NOUN"]}
    scores = {"chunks": np.eye(5)[[0, 2]], "heads": np.eye(2), "pos": np.eye(2)}
    taught = annotate(Sentence(words), scores, labels)
    assert (taught.chunks, taught.heads) == ([Chunk(1, 4, "NP")], [3])
    assert taught.pos == ["SPACE", "ADJ", "SPACE", "NOUN", "SPACE"]
