"""Folders of outputs: in one process, in several, and on a Dask cluster."""

import multiprocessing
import os
import shutil
import signal
import threading
from multiprocessing.connection import wait
from pathlib import Path

import pytest
import spacy
from commands import run
from support import make_link

from spacy_crfchunk.commands.batch.pipelines import open_pipeline

TEXTS = {
    "a.txt": "The café closed its doors.\n",
    "a.md": "A new\nowner was found.\n",
    "deep/a.txt": "The DT\nbank NN\nfell VBD\n",
    "empty": "",
}


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/deep").mkdir(parents=True)
    for name, text in TEXTS.items():
        Path("in", name).write_text(text, "utf-8")


@pytest.fixture
def chunk():
    def run_chunk(*arguments, fails=False):
        status, output, messages = run("chunk", *arguments)
        assert bool(status) == fails, messages
        return output + messages

    return run_chunk


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in files
        if path.parent.name != ".crfchunk"
    }


@pytest.mark.parametrize("name", ["jsonl", "html"])
def test_each_input_gets_what_it_would_get_alone(chunk, name):
    chunk("-i", "in", "-i", "in/a.txt", "-o", "out", "-f", name)
    alone = {
        f"{f}.{name}": run("chunk", "-i", Path("in", f), "-f", name)[1].encode() for f in TEXTS
    }
    assert contents("out") == alone


def test_files_of_one_name_keep_their_folders(chunk):
    chunk("-i", "in/a.txt", "-i", "in/deep/../deep/a.txt", "-o", "out")
    assert set(contents("out")) == {"a.txt.brackets", "deep/a.txt.brackets"}


def test_linked_folders_are_read_once(chunk):
    Path("elsewhere").mkdir()
    Path("elsewhere/b.txt").write_text("The gate fell.\n")
    for link, target in ("link", "../elsewhere"), ("alias", "deep"), ("deep/loop", ".."):
        make_link(Path("in", link), target)
    chunk("-i", "in", "-o", "out")
    assert set(contents("out")) == {f"{name}.brackets" for name in [*TEXTS, "link/b.txt"]}


def test_a_second_run_makes_only_what_is_stale(chunk):
    def written(*more):
        return int(chunk("-i", "in", "-o", "in/out", *more).splitlines()[-1].split()[0])

    assert (written(), written()) == (4, 0)
    Path("in/a.txt").write_text("The cafe closed its gates.\n")
    Path("in/out/a.md.brackets").write_text("edited")
    Path("in/out/empty.brackets").unlink()
    assert (written(), written("--force"), written("--scores")) == (3, 4, 4)
    nlp = spacy.blank("en")
    nlp.to_disk("model")
    assert (written("-m", "model"), written("-m", "model")) == (4, 0)
    nlp.tokenizer.add_special_case("owner", [{"ORTH": "own"}, {"ORTH": "er"}])
    nlp.to_disk("model")
    assert written("-m", "model") == 4


def test_a_broken_link_fails_the_run(chunk):
    make_link(Path("in/link"), "nowhere")
    report = chunk("-i", "in", "-o", "out", fails=True)
    assert "link" in report and "1 of 5 inputs failed" in report


def test_unreadable_inputs_fail_the_run_but_not_the_others(chunk):
    Path("in/0.bin").write_bytes(b"PK\x03\x04")
    report = chunk("-i", "in", "-i", "in/absent", "-o", "out", fails=True)
    assert all(part in report for part in ("0.bin", "absent", "2 of 6 inputs failed"))
    assert set(contents("out")) == {f"{name}.brackets" for name in TEXTS}
    assert "[NP The café]" in chunk("-i", "in", fails=True)
    assert "not written" in chunk("-i", "in", "-o", "all.jsonl", fails=True)
    assert not Path("all.jsonl").exists()


def test_outputs_never_replace_inputs(chunk):
    Path("in/a.txt.brackets").write_text("Mine.")
    both = ["-i", "in/a.txt", "-i", "in/a.txt.brackets"]
    assert "also an input" in chunk(*both, "-o", "in", fails=True)
    assert "is an input" in chunk("-i", "in", "-o", "in", fails=True)
    assert Path("in/a.txt.brackets").read_text() == "Mine."


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs POSIX signals")
class TestWorkersThatDie:
    """A named pipe in the place of a receipt holds a worker in one task until it is killed."""

    FLAGS = ("-i", "in", "-f", "jsonl", "--scores")

    @pytest.fixture
    def trap(self):
        path = Path("out/.crfchunk/a.txt.jsonl").absolute()
        path.parent.mkdir(parents=True)
        os.mkfifo(path)
        Path("out/.a.txt.jsonl.0123abcd.partial").touch()

        def spring(kill):
            def watch():
                with path.open("wb"):  # returns once a worker reads
                    path.unlink()
                    kill()

            threading.Thread(target=watch, daemon=True).start()

        return spring

    def test_a_process_fails_only_its_own_file(self, chunk, trap):
        others = set(multiprocessing.active_children())

        def kill():
            (worker,) = set(multiprocessing.active_children()) - others
            worker.kill()
            wait([worker.sentinel])

        trap(kill)
        report = chunk(*self.FLAGS, "-o", "out", "--workers", "1", fails=True)
        assert "a.txt: its worker process died (signal 9)" in report and "3 written" in report
        assert "1 written, 3 already" in chunk(*self.FLAGS, "-o", "out", "--workers", "2")
        chunk(*self.FLAGS, "-o", "alone")
        assert contents("out") == contents("alone")
        assert set(multiprocessing.active_children()) == others

    @pytest.mark.parametrize("allowed_failures", [0, 3])
    def test_a_cluster_finishes_on_the_restarted_worker(self, chunk, trap, allowed_failures):
        distributed = pytest.importorskip("distributed")
        open_pipeline(None).to_disk("model")
        chunk(*self.FLAGS, "-m", "model", "-o", "alone")
        Path("in/bad").write_bytes(b"PK\x03\x04")
        with distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={
                "allowed_failures": allowed_failures,
                "dashboard_address": "127.0.0.1:0",  # its health routes are served regardless
                "dashboard": False,
            },
        ) as cluster:
            (nanny,) = cluster.workers.values()
            first = nanny.pid

            def kill():
                shutil.rmtree("model")  # the next worker cannot have seen it
                os.kill(first, signal.SIGKILL)

            trap(kill)
            address = ("--scheduler", cluster.scheduler_address)
            report = chunk(*self.FLAGS, "-m", "model", "-o", "out", *address, fails=True)
            assert nanny.pid != first
            assert not any(name.startswith("crfchunk") for name in cluster.scheduler.worker_plugins)
        assert "bad is a zip archive" in report and "1 of 5 inputs failed" in report
        assert contents("out") == contents("alone")


def test_an_input_with_a_long_name_in_wide_characters(chunk):
    name = "猫" * 82  # with ".jsonl", 252 bytes
    Path("in", name).write_text("Cats sleep.")
    chunk("-i", "in", "-o", "out", "-f", "jsonl")
    assert "5 already finished" in chunk("-i", "in", "-o", "out", "-f", "jsonl")
    assert f"{name}.jsonl" in contents("out")
