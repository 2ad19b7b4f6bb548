"""A Doc gets the same chunks alone, on any thread, as in a batch."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc

from spacy_crfchunk.features import spelling_cache
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.linear.predicates.hashing import hash_string
from spacy_crfchunk.linear.predicates.keys import TOKENS_AT_ONCE

WORDS = [
    *("the", "a", "old", "Kettle", "boiled", "on", "stoves", "and", "she", "reads", "it", "."),
    *("(", ")", '"', "'", "*", " ", "\n", "\n\n"),
]


def random_docs(vocab, seed):
    chance = random.Random(seed)
    for size in 0, 1, TOKENS_AT_ONCE, TOKENS_AT_ONCE + 1, *chance.choices(range(30), k=150):
        words = chance.choices([*WORDS, f"new{chance.random()}"], k=size)
        spaces = [chance.random() < 0.9 for _ in words]
        tags = chance.choices(["DT", "JJ", "NN", "VBD", "IN"], k=size)
        starts = [chance.random() < 0.05 for _ in words]
        yield Doc(vocab, words, spaces, tags=tags, sent_starts=starts)


def described(doc):
    spans = doc.spans["chunks"]
    return [(s.start, s.end, s.start_char, s.end_char, s.root.i) for s in spans], doc.user_data


@pytest.mark.parametrize(
    ("lang", "config"),
    [
        ("en", {}),
        ("en", {"store_scores": True}),
        ("de", {"threshold": 0.6}),
        ("en", {"pretrained": "tagged"}),
    ],
    ids=str,
)
def test_a_batch_changes_no_chunk(lang, config):
    nlp = spacy.blank(lang)
    chunker = nlp.add_pipe("crf_chunker", config=config)
    with ThreadPoolExecutor(4) as pool:
        singly = list(map(described, pool.map(chunker, list(random_docs(nlp.vocab, 0)))))
    piped = list(map(described, chunker.pipe(random_docs(nlp.vocab, 0), batch_size=7)))
    assert sum(len(chunks) for chunks, _ in singly) > 150
    for (chunks, scores), (expected, expected_scores) in zip(piped, singly, strict=True):
        assert chunks == expected and scores == pytest.approx(expected_scores, abs=1e-4)


def test_docs_of_different_vocabs_may_share_a_batch():
    nlp, texts = spacy.blank("en"), ["The zyzzyva ate a leaf.", "A quokka saw the qwertyist."]
    chunker = nlp.add_pipe("crf_chunker")
    docs = chunker.pipe(spacy.blank("en")(text) for text in texts)
    assert [described(doc) for doc in docs] == [described(nlp(text)) for text in texts]


def test_the_cache_of_spellings_stays_right_as_it_grows_and_starts_again(monkeypatch):
    monkeypatch.setattr(spelling_cache, "_FEWEST_ROWS", 4)
    monkeypatch.setattr(spelling_cache, "_CACHED_TYPES", 100)
    cache, spelled = spelling_cache.SpellingCache([(str.upper,)], [len]), []
    chance = np.random.default_rng(0)

    def text_of(number):
        return f"w{number}"

    def texts_at(tokens):
        spelled.extend(tokens)
        return list(map(text_of, tokens))

    for size in 1, *chance.integers(0, 40, 60), 500, 50:
        ids = chance.integers(0, 300, (size, 1)).astype(np.uint64) * np.uint64(8)  # they collide
        texts = map(text_of, ids[:, 0].tolist())
        expected = [[hash_string(text.upper()), len(text)] for text in texts]
        assert cache(ids, 0, texts_at).tolist() == expected
        assert len(cache.table) <= 256
    cache(ids, 0, texts_at)  # the last call may have started it again
    spelled.clear()
    cache(ids, 0, texts_at)
    assert spelled == []


def test_readers_share_the_spellings_that_one_of_them_has_all_of():
    docs = [spacy.blank("en")("McDonald's  sold 12 “burgers”.")]
    names = ["suffix9", "word", "prefix8"]
    alone = DocReader(names)(docs).values.tolist()
    wide = DocReader(["prefix8", "shape", "suffix9"])
    narrow = DocReader(names)
    assert narrow.word_types is wide.word_types
    assert narrow(docs).values.tolist() == alone
    assert DocReader(["prefix8", "suffix8"]).word_types is not wide.word_types
