import csv
import io
import json
import sys
from pathlib import Path

import pytest
from commands import error_of, output_of, run
from sample_documents import SCANNED_PAGE, docx_bytes, pdf_bytes


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def folder():
    pytest.importorskip("pypdfium2")
    files = {
        "a.html": b"<h1>Heat pumps</h1><script>var secret;</script><p>The <b>heat</b> pump is new.",
        "b.md": b"Heat pumps are quiet. Read [the service](http://a.org/b) manual. Run `the tool`."
        b"\n\n```\nthe secret code\n```\n",
        "c.pdf": pdf_bytes(["It is cold."], ["I like my heat pumps."]),
        "d.docx": docx_bytes("They bought a heat pump."),
        "e.csv": b"id,remark\n7,We sold the heat pump.\n8,She likes the heat pump.\n",
        "f.jsonl": b'{"body": "He has a heat recovery unit (HRU)."}\n{"body": "The HRU is old."}\n',
        "style.css": b"the body { color: red }",
    }
    Path("docs").mkdir()
    for name, content in files.items():
        Path("docs", name).write_bytes(content)
    return "docs"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def records(*arguments):
    return list(map(json.loads, output_of("terms", *arguments, "-f", "jsonl").splitlines()))


def test_a_folder_of_mixed_formats(folder):
    rows = table(output_of("terms", "-i", folder, "-f", "csv"))
    assert list(rows[0]) == ["term", "count", "documents", "score", "example"]
    assert [list(row.values()) for row in rows] == [
        ["heat pump", "7", "6", "7.0", "The heat pump is new."],
        ["heat recovery unit", "3", "2", "4.755", "He has a heat recovery unit (HRU)."],
        ["service manual", "1", "1", "1.0", "Read the service manual."],
    ]


def test_the_options_reach_the_component():
    text = "Engineers measured the rate of heat loss."
    found = {record["term"] for record in records(text, "--join-of", "--nested", "--verbs")}
    assert found >= {"rate of heat loss", "heat loss", "measure rate of heat loss"}
    assert [record["term"] for record in records(text, "--pattern", "VERB")] == ["measured"]


def test_each_file_or_row_is_a_document(folder):
    found = records("-i", folder, "--per-document", "--top", 1)
    assert [(Path(r["source"]).name, r.get("page"), r.get("row")) for r in found] == [
        *(("a.html", None, None), ("b.md", None, None), ("c.pdf", 2, None), ("d.docx", None, None)),
        *(("e.csv", None, 2), ("e.csv", None, 3), ("f.jsonl", None, 1), ("f.jsonl", None, 2)),
    ]
    rows = table(output_of("terms", "-i", "docs/e.csv", "--per-document", "-f", "csv"))
    assert [(row["term"], row["row"], row["id"]) for row in rows] == [
        ("heat pump", "2", "7"),
        ("heat pump", "3", "8"),
    ]


def test_a_bad_file_is_named_and_the_rest_are_counted(folder):
    expected = output_of("terms", "-i", folder, "-f", "csv")
    Path(folder, "scan.pdf").write_bytes(pdf_bytes(SCANNED_PAGE))
    Path(folder, "cut.jsonl").write_text('{"text": "The heat pump is here."}\n' * 3000 + "{")
    status, _, messages = run("terms", "-i", folder, "-o", "terms.csv")
    assert status == 1 and Path("terms.csv").read_text("utf-8") == expected
    assert "scan.pdf has no text layer" in messages and "2 of 8 inputs failed" in messages


def test_workers_and_a_cluster_give_what_one_process_gives(folder):
    arguments = "terms", "-i", folder, "-f", "html", "--rank", "tf-idf"
    expected = output_of(*arguments)
    assert output_of(*arguments, "--workers", 2) == expected
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp", dashboard_address=None
    ) as cluster:
        assert output_of(*arguments, "--scheduler", cluster.scheduler_address) == expected


def test_standard_input_and_the_table(monkeypatch):
    text = b"The bridge is old. We like the bridge and the toll road.\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(text))))
    assert output_of("terms", "--rank", "count") == (
        "term       count  documents  score\n"
        "bridge         2          1    2.0\n"
        "toll road      1          1    1.0\n"
    )


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "Yes;="])
def test_no_cell_is_a_formula(start):
    rows = table(output_of("terms", "-f", "csv", "--", f"{start}1 is the heat pump"))
    assert rows[-1]["example"] == f"{start[:-1]}'{start[-1]}1 is the heat pump"


def test_a_cell_loses_its_html_and_colours_and_accents_are_composed():
    cells = (
        "The <b>café</b> is new.<br />",
        "The cafe\u0301&nbsp;is old.",
        "\x1b[1mA café is up.",
    )
    Path("a.csv").write_text("\n".join(["text", *cells]), "utf-8")
    assert [(record["term"], record["count"]) for record in records("-i", "a.csv")] == [("café", 3)]


def test_a_language_without_lemmas_says_that_it_counts_forms():
    text = "Die Wärmepumpe steht dort. Wir kaufen eine Wärmepumpe."
    status, output, messages = run("terms", "-m", "blank:de", text, "-f", "csv")
    assert status == 0 and "counts forms" in messages
    assert [(row["term"], row["count"]) for row in table(output)] == [("Wärmepumpe", "2")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x", "--rank", "best"], "c-value"),
        (["x", "-f", "xml"], "table, csv"),
        (["x", "-o", "."], "is a folder"),
        (["x", "--pattern", "NN"], "'NN' is none of"),
        (["x", "-m", "blank:fi", "--verbs"], "dependencies"),
        (["--scheduler", "127.0.0.1:port"], "only files"),
        (["-i", "absent.txt"], "1 of 1 inputs failed"),
    ],
)
def test_a_mistake_is_named(arguments, cause):
    assert cause in error_of("terms", *arguments)


def test_an_input_is_never_overwritten():
    Path("a.csv").write_text("text\nThe fan hums.\n")
    assert "also an input" in error_of("terms", "-i", "a.csv", "-o", "a.csv")
