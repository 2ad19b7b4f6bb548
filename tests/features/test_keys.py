import numpy as np
import pytest
import spacy
from spacy.tokens import Doc

from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.features.attributes import is_token_attribute
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.counting import KeyCounter
from spacy_crfchunk.linear.predicates.index import PredicateIndex
from spacy_crfchunk.linear.predicates.keys import KeyMaker
from spacy_crfchunk.linear.predicates.templates import parse_templates

TEMPLATES = parse_templates(
    ["bias", "a[0]", "a[-2]", "b[3]", "a[-1] b[1]", "x: a[1]", "x: b[0]"], ""
)


@pytest.fixture(scope="module")
def nlp():
    return spacy.blank("en")


@pytest.mark.parametrize("seed", range(5))
def test_keys_are_equal_exactly_when_predicates_are(seed):
    random = np.random.default_rng(seed)
    bounds = np.append(0, np.cumsum(random.integers(1, 7, 60)))
    batch = Batch(random.integers(0, 3, (2, bounds[-1])).astype(np.uint64), bounds)
    make_keys, cut = KeyMaker(TEMPLATES, ["a", "b"]), int(random.integers(1, len(batch)))
    keys = np.hstack([make_keys(batch, 0, cut), make_keys(batch, cut, len(batch))])

    def value(part, t):
        start, stop = bounds[np.searchsorted(bounds, t, side="right") - 1 :][:2]
        at = t + part.offset
        inside = start <= at < stop
        return (
            batch.values["ab".index(part.attribute), at]
            if inside
            else -max(start - at, at - stop + 1)
        )

    pairs = {
        ((template.name or template.body, *(value(part, t) for part in template.parts)), keys[k, t])
        for k, template in enumerate(TEMPLATES)
        for t in range(len(batch))
    }
    assert (
        len(pairs) == len({predicate for predicate, _ in pairs}) == len({key for _, key in pairs})
    )


@pytest.mark.parametrize("size", [0, 1, 2, 7, 8, 1000])
@pytest.mark.parametrize("crowded", [False, True])
def test_the_index_finds_its_keys_and_no_others(size, crowded):
    keys = np.random.default_rng(size).integers(0, 2**64, 2 * size + 3, np.uint64)
    if crowded:  # every key's home is the last slot
        keys |= np.uint64(0xFFFF << 48)
    found = PredicateIndex(keys[:size]).find(keys[None])[:, 0]
    assert found.tolist() == [*range(1, size + 1), *[0] * (size + 3)]


def test_the_counter_grows_without_losing_count():
    keys = np.random.default_rng(0).integers(0, 2**64, 30_000, np.uint64)
    stream, counter = np.random.default_rng(1).choice(keys, (50, 2, 1000)), KeyCounter()
    numbers = np.array([counter.add(piece).T for piece in stream])
    assert (counter.keys[numbers] == stream).all()
    assert counter.counts.tolist() == np.bincount(numbers.reshape(-1)).tolist()
    assert counter.size == len(np.unique(stream)) + 1


def sequences(docs):
    batch, words = DocReader(["word"])(docs), [token.text for doc in docs for token in doc]
    return [
        " ".join(words[i] for i in run) for run in np.split(batch.positions, batch.bounds[1:-1])
    ]


@pytest.mark.parametrize("gap", ["\n\n", "\r\n\r\n", " \n \t\n ", "\u2029", "\r\r"])
def test_a_blank_line_ends_a_sequence(nlp, gap):
    assert sequences([nlp(f"a b{gap}c")]) == ["a b", "c"]


@pytest.mark.parametrize("gap", ["\n", "\r\n", "   ", "\t", "\u00a0"])
def test_other_whitespace_is_passed_over(nlp, gap):
    assert sequences([nlp(f"{gap}a{gap}b{gap}"), nlp(""), nlp(gap), nlp("c")]) == ["a b", "c"]


def test_breaks_pass_through_several_whitespace_tokens(nlp):
    words, starts = ["a", "\n", "\n", "b", " ", "c", "\n", "d"], [1, 0, 0, 0, 1, 0, 0, 0]
    doc = Doc(nlp.vocab, words=words, sent_starts=[bool(start) for start in starts])
    assert sequences([doc]) == ["a", "b", "c d"]
    assert DocReader(["line_start"])([doc]).values.tolist() == [[0, 0, 0, 1]]


def test_spellings_and_spacy_attributes(nlp):
    doc = Doc(nlp.vocab, words=["Cats", "bats", "42"], tags=["NNP", "NNS", "CD"])
    suffix, coarse, number = DocReader(["suffix3", "tag.prefix2", "like_num"])([doc]).values
    assert suffix[0] == suffix[1] != suffix[2]
    assert coarse[0] == coarse[1] != coarse[2]
    assert number.tolist() == [0, 0, 1]
    assert not any(
        map(is_token_attribute, ["colour", "word.colour", "is_title.lower", "lower.", ""])
    )


def test_a_missing_column_says_how_to_give_it(nlp):
    with pytest.raises(ModelError, match=r"column 2.*user_data"):
        DocReader(["col2"])([nlp("a b")])
