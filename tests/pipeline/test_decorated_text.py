"""Colour codes, pictures and hyphens at the ends of lines do not spoil the chunks around them."""

import re

import pytest
import spacy

import spacy_crfchunk

CODE = re.compile(r"\x1b\[[\d;]*[mK]")


@pytest.fixture(scope="module")
def chunker():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    return nlp


def chunks(nlp, text):
    return [chunk.text for chunk in nlp(text).noun_chunks]


@pytest.mark.parametrize(
    "text",
    [
        "\x1b[31mThe server\x1b[0m closed \x1b[1;32mthe connection\x1b[0m again",
        "\x1b[1m\x1b[31mWarning\x1b[0m: \x1b[0m the disk is full \x1b[K\x1b[m",
        "the \x1b[38;5;208mbig\x1b[39m dog (\x1b[1mRex\x1b[0m) ran",
        "\x1b[0m",
    ],
    ids=range(4),
)
def test_colour_codes_change_no_chunk(chunker, text):
    for nlp in chunker, spacy_crfchunk.load("en"):
        assert [CODE.sub("", chunk) for chunk in chunks(nlp, text)] == chunks(
            nlp, CODE.sub("", text)
        )


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("done ✅", []),
        ("The tests passed 🎉", ["The tests"]),
        ("═══ Annual results ═══", ["Annual results"]),
        ("│ name │ size │", ["name", "size"]),
        ("We saw the inter-\nna-\ntional fair.", ["We", "the inter-\nna-\ntional fair"]),
        ("It has a state-\nof-the-\nart pump.", ["It", "a state-\nof-the-\nart pump"]),
    ],
)
def test_pictures_are_in_no_chunk_and_broken_words_in_one(chunker, text, wanted):
    assert chunks(chunker, text) == wanted
