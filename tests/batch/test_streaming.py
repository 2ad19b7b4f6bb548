import io
import json

import pytest
import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk.commands.batch import batches
from spacy_crfchunk.commands.batch.items import ChunkOptions
from spacy_crfchunk.commands.batch.pipelines import open_pipeline
from spacy_crfchunk.commands.batch.streaming import Streamer


def streamed(nlp, path, **options):
    output = io.BytesIO()
    streamer = Streamer(nlp, ChunkOptions(format="jsonl", **options))
    with streamer.page(output, "") as write:
        streamer.run_source(path, write)
    return [json.loads(line) for line in output.getvalue().splitlines()]


@pytest.fixture
def zones(monkeypatch):
    """From now on every text has a memory zone of its own."""

    def start():
        monkeypatch.setattr(batches, "_KEPT_STRINGS", -1)
        monkeypatch.setattr(batches, "_BATCH_CHARACTERS", 1)

    return start


@pytest.mark.parametrize("line", ["The word{} is new.", '{{"text": "The word{} is new."}}'])
def test_zones_keep_no_words_and_change_no_output(tmp_path, zones, line):
    path = tmp_path / "input"
    path.write_text("\n".join(map(line.format, range(50))))
    expected = streamed(open_pipeline(None, types="all"), path, scores=True)
    zones()
    nlp = open_pipeline(None, types="all")
    before = len(nlp.vocab.strings)
    assert streamed(nlp, path, scores=True) == expected
    assert len(nlp.vocab.strings) == before


def test_labels_and_tags_outlive_the_zone_that_first_saw_them_as_words(tmp_path, zones):
    nlp = spacy.blank("en")
    doc = Doc(nlp.vocab, words=["hats", "fit"], tags=["THING", "DEED"])
    doc.spans["chunks"] = [Span(doc, 0, 1, "WEAR")]
    for name in "crf_tagger", "crf_chunker":
        nlp.add_pipe(name, config={"threads": 1}).fit([doc] * 5)
    nlp.to_disk(tmp_path / "model")
    (tmp_path / "model" / "vocab" / "strings.json").write_text("[]")
    (tmp_path / "input").write_text("WEAR THING DEED\n\nhats fit\n\nhats fit")
    zones()
    *_, last = streamed(open_pipeline(str(tmp_path / "model")), tmp_path / "input")
    assert (last["spans"][0]["label"], last["tokens"][0]["tag"]) == ("WEAR", "THING")


def test_morphology_outlives_the_zone_that_first_saw_it_as_a_word(tmp_path, zones):
    lines = [{"tokens": [word], "morphs": ["Mood=Odd"]} for word in ("Mood=Odd", "next")]
    (tmp_path / "input").write_text("\n".join(map(json.dumps, lines)))
    zones()
    found = streamed(open_pipeline(None), tmp_path / "input")
    assert [record["tokens"][0]["morph"] for record in found] == ["Mood=Odd"] * 2


def test_a_line_past_max_length_is_chunked_in_pieces(tmp_path):
    text = "The old bank was sold. " * 20
    (tmp_path / "input").write_text(text)
    nlp = open_pipeline(None)
    nlp.max_length = 100
    found = streamed(nlp, tmp_path / "input")
    assert "".join(record["text"] for record in found) == text
    assert [span["text"] for record in found for span in record["spans"]] == ["The old bank"] * 20


def test_a_long_run_of_marks_is_not_taken_apart(tmp_path):
    text = f"The log {'=' * 10_000} ends here."
    (tmp_path / "input").write_text(text)
    (record,) = streamed(open_pipeline(None), tmp_path / "input")
    assert record["text"] == text and len(record["tokens"]) < 20
