"""project.yml, run as a user runs it, and the paper's figures where CoNLL-2000 is at hand."""

import functools
import http.server
import json
import os
import shutil
import subprocess
import sys
import threading

import pytest
import spacy
import srsly
from commands import run
from support import ROOT, SAMPLE, texts

PAPER = "--types NP --features paper --support complete --order 2 --scheme bio --sigma 1"


@pytest.fixture
def project(tmp_path):
    for name in "configs", "experiments", "recipes", "assets/sample":
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "project.yml", tmp_path)

    def run_project(*arguments, data=""):
        command = [sys.executable, "-m", "spacy", "project", *arguments]
        environment = os.environ | {"CRFCHUNK_DATA": str(data), "NO_PROXY": "127.0.0.1"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run_project


def test_a_fresh_clone_trains_on_the_sample_and_says_so(project, tmp_path):
    result = project("run", "train", ".", "--vars.optimizer", "owlqn")
    assert result.returncode == 0, result.stdout + result.stderr
    assert "SAMPLE" in result.stdout
    nlp = spacy.load(tmp_path / "training" / "model-best")
    assert "model-labelled" in nlp.meta["description"]
    assert nlp.config["components"]["crf_chunker"]["optimizer"] == "owlqn"
    assert "a new budget" in texts(nlp("The committee approved a new budget.").noun_chunks)


def test_a_wrong_download_stops_the_next_step(project, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "served" / "conll2000")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        config = srsly.read_yaml(tmp_path / "project.yml")
        config["vars"]["conll"] = f"http://127.0.0.1:{server.server_port}"
        srsly.write_yaml(tmp_path / "project.yml", config)
        project("assets")
        server.shutdown()
    result = project("run", "convert")
    assert result.returncode != 0
    assert "does not have the checksum" in result.stderr


def test_the_papers_model_by_command_and_by_project(project, corpora, tmp_path):
    train, test = corpora / "conll2000" / "train.txt", corpora / "conll2000" / "test.txt"
    assert run("train", train, "-o", tmp_path / "np", *PAPER.split(), "--tagger", "none")[0] == 0
    scores = json.loads(run("evaluate", tmp_path / "np", test, "--json")[1])
    assert scores["f"] >= 0.943

    for step in "train", "evaluate":
        result = project("run", step, data=corpora)
        assert result.returncode == 0, result.stdout + result.stderr
    assert json.loads((tmp_path / "metrics" / "test.json").read_text()) == scores


def test_all_types_with_table_one(corpora, tmp_path):
    train, test = corpora / "conll2000" / "train.txt", corpora / "conll2000" / "test.txt"
    assert (
        run("train", train, "-o", tmp_path / "m", "--features", "paper", "--tagger", "none")[0] == 0
    )
    assert json.loads(run("evaluate", tmp_path / "m", test, "--json")[1])["f"] >= 0.936
