"""`crfchunk chunk --roles` and `-f conllu`, which run the whole pipeline."""

import json

import pytest
from commands import error_of, output_of, run

from spacy_crfchunk.commands.batch.writers import OUTPUT_FORMATS
from spacy_crfchunk.corpus import read_sentences

TEXT = "The council closed the old bridge."


@pytest.mark.parametrize("name", sorted(set(OUTPUT_FORMATS) - {"jsonl", "conllu"}))
def test_every_format_shows_roles(name):
    output = output_of("chunk", "--roles", "-f", name, TEXT)
    assert 0 < output.index("nsubj(closed)") < output.index("dobj(closed)")


def test_json_places_each_governor():
    record = json.loads(output_of("chunk", "--roles", "-f", "jsonl", TEXT))
    governor = {"text": "closed", "start": 12, "end": 18}
    roles = [(span["relation"], span["governor"]) for span in record["spans"]]
    assert roles == [("nsubj", governor), ("dobj", governor)]


def test_other_types_and_scores_go_with_roles():
    assert output_of("chunk", "--roles", "--types", "VP", TEXT).split()[2:4] == [
        "[VP:ROOT",
        "closed]",
    ]
    assert output_of("chunk", "--roles", "--scores", TEXT).split()[0].endswith(":nsubj(closed)")


def test_conllu_has_the_whole_analysis_and_reads_back(tmp_path):
    path = tmp_path / "out.conllu"
    output_of("chunk", "-o", path, f"{TEXT}\n The cars  waited.")
    row = path.read_text("utf-8").splitlines()[-4].split("\t")
    assert row[:5] + row[6:] == ["2", "cars", "car", "NOUN", "NNS", "3", "nsubj", "_", "Chunk=I-NP"]
    first, second = read_sentences(path)
    assert first.text.strip() == TEXT
    assert (second.words, list(second.governors)) == (["The", "cars", "waited", "."], [1, 2, -1, 2])


def test_workers_find_the_same_roles(tmp_path):
    (tmp_path / "a.txt").write_text(TEXT, "utf-8")
    arguments = "chunk", "--roles", "-i", tmp_path / "a.txt"
    assert output_of(*arguments, "--workers", 1) == output_of(*arguments)


def test_a_long_run_of_marks_is_not_taken_apart():
    assert (
        len(output_of("chunk", "-f", "conllu", f"The log {'=' * 10_000} ends.").splitlines()) < 50
    )


def test_a_pipeline_without_a_parser_says_so():
    assert "no parser" in error_of("chunk", "--roles", "-m", "blank:en", TEXT)
    status, output, messages = run("chunk", "-f", "conllu", "-m", "blank:en", TEXT)
    assert status == 0 and "no parser" in messages and "Chunk=B-NP" in output
