import gzip
import json
import os
import random
import re
import select
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from commands import run
from spacy.tokens import Doc, Span

from spacy_crfchunk.corpus import ReadOptions, format_brackets, from_doc, read_sentences

SENTENCE = "Boeing's new unit signed a tentative agreement."
BRACKETS = "[NP Boeing's new unit] signed [NP a tentative agreement] .\n"
COMMAND = [sys.executable, "-m", "spacy_crfchunk", "chunk"]


def records(output):
    return [json.loads(line) for line in output.splitlines()]


def test_a_text_a_file_and_standard_input_agree(chunk):
    Path("in.txt.gz").write_bytes(gzip.compress(SENTENCE.encode("utf-16")))
    assert chunk(SENTENCE) == chunk("-i", "in.txt.gz") == chunk(stdin=SENTENCE) == BRACKETS
    assert chunk("-", stdin=SENTENCE) == BRACKETS
    assert chunk(stdin="") == ""


def test_a_wrapped_chunk_stays_whole(chunk):
    assert chunk(stdin="Boeing's new\nunit signed a tentative\nagreement.\n") == BRACKETS


def test_by_lines_each_line_has_its_answer(chunk):
    assert chunk("--unit", "line", stdin="the cat\n\nthe dog\n") == "[NP the cat]\n\n[NP the dog]\n"


def test_types_scores_and_threshold(chunk):
    text = "Time flies like an arrow, and fruit flies like a banana."
    (record,) = records(chunk(text, "--types", "all", "--scores", "-f", "jsonl"))
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"types": "all"})
    doc = nlp(text)
    expected = [span._.chunk_score for span in doc.spans["chunks"]]
    assert [span["score"] for span in record["spans"]] == pytest.approx(expected)

    middle = sorted(expected)[len(expected) // 2] - 1e-9
    (sure,) = records(chunk(text, "--types", "all", "--threshold", middle, "-f", "jsonl"))
    kept = [span["text"] for span in record["spans"] if span["score"] >= middle]
    assert [span["text"] for span in sure["spans"]] == kept and len(kept) < len(expected)
    assert chunk(SENTENCE, "--types", "vp").count("[") == 1


@pytest.mark.parametrize("name", ["conll", "jsonl"])
@pytest.mark.parametrize("text", ["Go", "#  The “café”\tsold\u00a0_ \\u{41}\n  -DOCSTART- hats"])
def test_output_reads_back_and_chunks_the_same(chunk, name, text):
    chunk(text, "-o", f"out.{name}")
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    expected = from_doc(nlp(text))
    (found,) = read_sentences(f"out.{name}", ReadOptions(require_chunks=False))
    assert (found.words, found.chunks) == (expected.words, expected.chunks)
    assert chunk("-i", f"out.{name}", "-f", name) == Path(f"out.{name}").read_text("utf-8")


def test_a_corpus_gives_its_tokens_and_tags_but_not_its_chunks(chunk, sample):
    gold = list(read_sentences(sample / "test.txt"))
    Path("tagged").write_text(
        "\n".join("".join(map("{} {}\n".format, s.words, s.tags)) for s in gold), "utf-8"
    )
    assert chunk("-i", sample / "test.txt", "-f", "conll") == chunk("-i", "tagged", "-f", "conll")
    chunk("-i", "tagged", "-o", "out.conll")
    found = list(read_sentences("out.conll"))
    assert [(s.words, s.tags) for s in found] == [(s.words, s.tags) for s in gold]


def test_extra_columns_reach_the_templates(chunk):
    Path("templates").write_text("col2[0]\n")
    Path("train").write_text("x NN in B-NP\nx NN out O\n\nx NN out O\nx NN in B-NP\n\n" * 5)
    assert run("train", "train", "-o", "model", "--features", "templates", "--threads", 1)[0] == 0
    rows = "a NN out\nb NN in\nc NN out\n"
    assert chunk("-m", "model", "--columns", "word,tag,_", stdin=rows) == "a [NP b] c\n"
    assert "finds NP, not VP" in chunk("-m", "model", "--types", "VP", "x", fails=True)


def test_json_texts_use_the_pipelines_tokenizer_and_keep_their_places(chunk):
    nlp = spacy.blank("en")
    nlp.tokenizer.add_special_case("catdog", [{"ORTH": "cat"}, {"ORTH": "dog"}])
    nlp.to_disk("model")
    lines = '{"text": "catdog", "id": 1}\n{"text": ""}\n{"tokens": ["catdog"]}\n'
    found = records(chunk("-m", "model", "-f", "jsonl", stdin=lines))
    assert [[t["text"] for t in r["tokens"]] for r in found] == [["cat", "dog"], [], ["catdog"]]
    assert "line 2" in chunk(stdin='{"text": "a"}\n{"body": "b"}\n', fails=True)


def test_a_record_keeps_its_identity(chunk):
    given = [{"text": "A cat.", "id": 7}, {"tokens": ["Dogs"], "meta": {"id": "é"}}, {"text": "It"}]
    found = records(chunk("-f", "jsonl", stdin="\n".join(map(json.dumps, given))))
    identities = [{key: r[key] for key in r.keys() & {"id", "meta"}} for r in found]
    assert identities == [{"id": 7}, {"meta": {"id": "é"}}, {}]


def test_a_record_says_where_it_came_from(chunk):
    Path("in").mkdir()
    Path("in/a.md").write_text("Read [the service](x.html) manual.")
    Path("in/b.csv").write_text("n,note\n1,The fan is loud.\n")
    Path("in/c.jsonl").write_text('{"text": "Cats.", "source": "a post"}\n')
    found = records(chunk("-i", "in", "-f", "jsonl"))
    places = [(Path(record["source"]).as_posix(), record.get("row")) for record in found]
    assert places == [("in/a.md", None), ("in/b.csv", 2), ("in/c.jsonl", 1)]
    assert found[0]["spans"][0]["text"] == "the service manual"
    assert records(chunk("-f", "jsonl", stdin="Cats."))[0]["source"] == "-"


@pytest.mark.parametrize("name", ["label-studio", "doccano"])
@pytest.mark.filterwarnings("ignore::spacy_crfchunk.CrfChunkWarning")
def test_output_for_annotation_tools_reads_back(chunk, name):
    lines = f"😀 The café sold hats.\n\n{SENTENCE}\n"
    chunk("-f", name, "-o", "out", "--unit", "line", "--scores", stdin=lines)
    found = read_sentences("out", ReadOptions(lang="en"))
    chunks = [" ".join(s.words[c.start : c.end]) for s in found for c in s.chunks]
    assert chunks == ["The café", "hats", "Boeing 's new unit", "a tentative agreement"]
    assert chunk("-i", "out") == chunk(stdin=lines)
    written = Path("out").read_text("utf-8")
    if name == "doccano":
        assert records(written)[0]["label"][0] == [3, 11, "NP"]  # the emoji is two units
    else:
        first, _ = json.loads(written)
        value = first["predictions"][0]["result"][0]["value"]
        assert value == {"start": 2, "end": 10, "text": "The café", "labels": ["NP"]}
        assert json.loads(chunk("-f", name, stdin="")) == []


def test_the_least_sure_sentences_of_all_inputs_come_first_and_once(chunk):
    sentences = [
        "It fell.",
        "Time flies like fruit flies.",
        SENTENCE,
        "Police help dog bite victim.",
    ]
    Path("a").write_text(" ".join(sentences[:3]))
    Path("b").write_text(" ".join(sentences[1:]))
    nlp = spacy.blank("en")
    chunker = nlp.add_pipe("crf_chunker")
    expected = sorted((chunker.n_best(nlp(text), 1)[0][1], text) for text in sentences)[:3]
    chunk("-i", "a", "-i", "b", "--least-sure", 3, "-f", "jsonl", "-o", "out")
    found = records(Path("out").read_text())
    assert [(record["score"], record["text"]) for record in found] == expected


def test_a_records_text_is_never_lost_to_other_fields(chunk):
    given = [
        {"text": "The cat sat.", key: value}
        for key in ("words", "tokens")
        for value in (3, ["cat"])
    ]
    found = records(chunk("-f", "jsonl", stdin="\n".join(map(json.dumps, given))))
    assert [record["text"] for record in found] == ["The cat sat."] * 4


def test_an_outputs_name_misleads_nobody(tmp_path):
    inputs = [tmp_path / "a", tmp_path / "b"]
    for path in inputs:
        path.write_text("Cats sleep.")
    assert run("chunk", "-i", inputs[0], "-i", inputs[1], "-o", tmp_path / "all.txt")[0] == 0
    assert (tmp_path / "all.txt").read_text().count("[NP Cats]") == 2
    assert "will hold plain brackets" in run("chunk", "Cats", "-o", tmp_path / "out.spacy")[2]


def test_text_can_be_forced(chunk):
    rows = "The DT\ncat NN\n"
    assert records(chunk("-f", "jsonl", stdin=rows))[0]["text"] == "The cat"
    forced = chunk("-f", "jsonl", "--input-format", "text", stdin=rows)
    assert records(forced)[0]["text"] == rows.strip()


def test_a_pipeline_without_a_chunker_gets_the_bundled_one_after_its_tagger(chunk):
    nlp = spacy.blank("en")
    nlp.add_pipe("attribute_ruler").add([[{"LOWER": "unit"}]], {"TAG": "NN"})
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "X", "pattern": "new unit"}])
    nlp.add_pipe("merge_entities")
    nlp.to_disk("model")
    assert "unit\tNN\tI-NP\n" in chunk(SENTENCE, "-m", "model", "-f", "conll")


def test_brackets_are_those_of_the_corpus_writer(chunk):
    nlp, chance = spacy.blank("en"), random.Random(0)
    nlp.add_pipe("crf_chunker", config={"types": "all"})
    words = "the cat 's ( ) , sat don't - 5% on"
    parts = [*words.split(), *"    \n\t\u00a0"]
    texts = ["".join(chance.choices(parts, k=chance.randrange(12))) for _ in range(200)]
    lines = "".join(f"{json.dumps({'text': text})}\n" for text in texts)
    expected = "".join(format_brackets(from_doc(doc)) for doc in nlp.pipe(texts))
    assert chunk("--types", "all", stdin=lines) == expected


def test_json_heads_are_the_chunks_roots(chunk):
    nlp = spacy.blank("en")
    doc = Doc(nlp.vocab, words=["attorneys", "general", "met", "heirs", "apparent"])
    doc.spans["chunks"] = [Span(doc, 0, 2, "NP"), Span(doc, 3, 5, "XP")]
    doc.spans["chunks"].attrs["heads"] = [doc[0].idx, doc[3].idx]
    nlp.add_pipe("crf_chunker", config={"features": "words", "threads": 1}).fit([doc] * 5)
    nlp.to_disk("model")
    for types, heads in ("all", ["attorneys", "heirs"]), ("XP", ["heirs"]):
        (record,) = records(chunk(doc.text, "-m", "model", "-f", "jsonl", "--types", types))
        assert [span["head"]["text"] for span in record["spans"]] == heads


def test_a_terminal_gets_colours_and_bold_heads_unless_no_color_is_set(monkeypatch, tmp_path):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    coloured = run("chunk", SENTENCE, terminal=True)[1]
    assert re.findall(r"\x1b\[1m(\w+)", coloured) == ["unit", "agreement"]
    assert re.sub(r"\x1b\[\d+m", "", coloured) == BRACKETS
    assert "\x1b" not in run("chunk", SENTENCE, "-f", "conll", terminal=True)[1]
    run("chunk", SENTENCE, "-o", tmp_path / "out.txt", terminal=True)
    assert (tmp_path / "out.txt").read_text() == BRACKETS
    monkeypatch.setenv("NO_COLOR", "1")
    assert run("chunk", SENTENCE, terminal=True)[1] == BRACKETS


def test_a_failed_run_leaves_the_old_output(chunk, tmp_path):
    Path("in.txt").write_bytes("A café opened.\n".encode() * 6000 + b"\xff\n")
    Path("out.txt").write_text("old")
    assert "line 6001" in chunk("-i", "in.txt", "-o", "out.txt", fails=True)
    assert Path("out.txt").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.txt", "out.txt"]


def test_an_input_is_never_overwritten(chunk):
    Path("in.txt").write_text(SENTENCE)
    os.link("in.txt", "link.txt")
    for output in "in.txt", "link.txt":
        assert "also an input" in chunk("-i", "in.txt", "-o", output, fails=True)
    assert Path("in.txt").read_text() == SENTENCE


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-i", "absent.txt"], "absent.txt"),
        (["x", "-i", "a"], "not both"),
        (["x", "-f", "xml"], "brackets, conll"),
        (["x", "-f", "conll", "--scores"], "jsonl"),
        (["x", "--threshold", "nan"], "from 0 to 1"),
        (["x", "--types", "XP"], "not XP"),
        (["x", "--lang", "eu"], "crfchunk train"),
        (["x", "-m", "absent"], "absent"),
        (["x", "--input-format", "xls"], "text, conll"),
        (["x", "--columns", "word"], "prose"),
        (["x", "-o", "."], "is a folder"),
        (["--scheduler", "127.0.0.1:port"], "-o DIR"),
        (["-i", "a", "-o", "out", "--scheduler", "127.0.0.1:port"], "Dask"),
        (["-o", "out/"], "Standard input"),
        (["caf\udce9"], "UTF-8"),
    ],
)
def test_a_mistake_is_one_line(chunk, arguments, cause):
    message = chunk(*arguments, fails=True)
    assert cause in message and message.count("\n") == 1


def test_a_file_name_given_as_text_gets_a_hint(chunk):
    Path("notes.txt").touch()
    assert "chunk -i" in run("chunk", "notes.txt")[2]


def test_a_short_text_imports_nothing_heavy_and_is_utf8_in_any_locale():
    code = (
        "import sys; from spacy_crfchunk.cli import main\n"
        "try: main()\n"
        "finally: print(*{'numba', 'dask', 'distributed', 'scipy'} & set(sys.modules), end='')"
    )
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-c", code, "chunk", "the café"]
    result = subprocess.run(command, env=os.environ | ascii_only, capture_output=True, check=True)
    assert result.stdout.decode() == "[NP the café]\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs select on a pipe")
def test_a_pipe_is_answered_at_once_and_closing_it_ends_the_run_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(COMMAND, bufsize=0, **pipes) as process:
        for _ in range(2):
            process.stdin.write(f"{SENTENCE}\n".encode())
            assert select.select([process.stdout], [], [], 120)[0]
            assert process.stdout.readline().decode() == BRACKETS
        process.stdout.close()
        process.stdin.write(f"{SENTENCE}\n".encode())
        assert (process.wait(120), process.stderr.read()) == (0, b"")
