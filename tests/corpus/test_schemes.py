import random
from itertools import product

import pytest

from spacy_crfchunk.corpus import Chunk, chunks_to_tags, resolve_overlaps, tags_to_chunks
from spacy_crfchunk.corpus.schemes import SCHEMES, is_legal, tag_pairs


def random_chunks(rng, length):
    cuts = sorted({0, length, *rng.choices(range(length), k=length)})
    pieces = zip(cuts, cuts[1:], rng.choices(["A", "B-C", None], k=length), strict=False)
    return [Chunk(*piece) for piece in pieces if piece[2]]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_round_trips_through_legal_tags(scheme):
    rng = random.Random(0)
    for _ in range(200):
        chunks = random_chunks(rng, 8)
        tags = chunks_to_tags(chunks, 8, scheme)
        assert tags_to_chunks(tags) == chunks
        assert all(is_legal(*pair, SCHEMES[scheme]) for pair in tag_pairs(tags))


def test_any_sequence_is_read_as_conlleval_reads_it():
    get_entities = pytest.importorskip("seqeval.metrics.sequence_labeling").get_entities
    for tags in product(["O", "B-X", "I-X", "E-X", "S-X", "I-Y", "E-Y"], repeat=4):
        expected = [Chunk(start, last + 1, label) for label, start, last in get_entities([*tags])]
        assert tags_to_chunks(tags) == expected


def test_a_chunk_beside_unknown_labels_is_kept_only_if_every_completion_has_it():
    labels = ["O", "B-X", "I-X"]
    for tags in product([*labels, "?"], repeat=4):
        completions = product(*(labels if tag == "?" else [tag] for tag in tags))
        certain = set.intersection(*(set(tags_to_chunks(full)) for full in completions))
        assert set(tags_to_chunks(tags)) == certain


def test_bilou_and_bare_tags():
    assert tags_to_chunks(["B-X", "L-X", "U-X"]) == [(0, 2, "X"), (2, 3, "X")]
    assert tags_to_chunks(["B", "I", "O", "B"]) == [(0, 2, "NP"), (3, 4, "NP")]


def test_overlaps_keep_the_longest():
    inner, outer, apart = Chunk(1, 2, "A"), Chunk(0, 3, "B"), Chunk(3, 4, "A")
    assert resolve_overlaps([apart, inner, outer, apart]) == ([outer, apart], [inner, apart])
