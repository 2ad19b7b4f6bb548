"""Corpora with both chunks and entities, in every format that can hold both."""

import json

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span

from spacy_crfchunk.errors import CorpusError, CrfChunkWarning

WORDS = ["Ann", "sleeps"]
CHUNKS, ENTITIES = [(0, 1, "NP"), (1, 2, "VP")], [(0, 1, "PER")]


def docbin():
    doc = Doc(spacy.blank("en").vocab, WORDS, ents=["B-PER", "O"])
    doc.spans["chunks"] = [Span(doc, *chunk) for chunk in CHUNKS]
    return DocBin(docs=[doc]).to_bytes()


def lines(*records):
    return "\n".join(map(json.dumps, records))


TAG_LISTS = {"tokens": WORDS, "ner_tags": ["B-PER", "O"], "chunk_tags": ["B-NP", "B-VP"]}
CORPORA = {
    "columns": "Ann NNP B-NP B-PER\nsleeps VBZ B-VP O\n",
    "tag lists": lines(TAG_LISTS),
    "offsets": lines(
        {"text": "Ann sleeps", "ents": [[0, 3, "PER"]], "spans": [[0, 3, "NP"], [4, 10, "VP"]]}
    ),
    "docbin": docbin(),
}


@pytest.mark.filterwarnings("ignore::spacy_crfchunk.errors.CrfChunkWarning")
@pytest.mark.parametrize("name", CORPORA)
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, CHUNKS),
        ({"entities": True}, ENTITIES),
        ({"spans_key": "ents"}, ENTITIES),
        ({"types": ("PER",)}, ENTITIES),
        ({"likely_types": ("LOC", "PER")}, ENTITIES),
        ({"likely_types": ("NP",), "entities": True}, CHUNKS),
    ],
)
def test_the_layer_that_is_wanted_is_read(read, name, options, expected):
    assert [sentence.chunks for sentence in read(CORPORA[name], **options)] == [expected]


def test_one_layer_serves_a_whole_file(read):
    nobody = TAG_LISTS | {"ner_tags": ["O", "O"]}
    with pytest.warns(CrfChunkWarning, match="read 'ner_tags', not 'chunk_tags'"):
        found = read(lines(nobody, TAG_LISTS), likely_types=("PER",))
    assert [sentence.chunks for sentence in found] == [[], ENTITIES]


@pytest.mark.filterwarnings("error")
def test_a_named_field_is_the_only_one_read(read):
    record = TAG_LISTS | {"mine": ["O", "B-ACT"]}
    assert read(lines(record), spans_key="mine")[0].chunks == [(1, 2, "ACT")]
    assert read(lines(record), spans_key="ner_tags")[0].chunks == ENTITIES
    with pytest.raises(CorpusError, match="no chunks in 'absent'"):
        read(lines(record), spans_key="absent")


def test_a_record_without_annotation_is_unknown_unless_it_was_accepted(read):
    annotated = {"text": "Ann", "spans": [[0, 3, "NP"]]}
    with pytest.warns(CrfChunkWarning, match="line 2: unannotated record.*1 in all"):
        _, bare, accepted = read(
            lines(annotated, {"text": "Go"}, {"text": "Go", "answer": "accept"})
        )
    assert (bare.chunks, bare.unknown) == ([], [0])
    assert (accepted.chunks, accepted.unknown) == ([], [])
