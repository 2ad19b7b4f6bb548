"""Worker processes that share one input, and pipelines that bring their own code."""

import multiprocessing
import shutil
import sys
from pathlib import Path, PureWindowsPath

import pytest
import spacy
from commands import TEST, run

from spacy_crfchunk.commands.batch import batches
from spacy_crfchunk.commands.batch.outputs import mirrored
from spacy_crfchunk.commands.batch.pipelines import PackedPipeline, open_pipeline
from spacy_crfchunk.commands.batch.processes import BatchPool
from spacy_crfchunk.errors import ModelError

PACKAGE = """
from pathlib import Path
import spacy

@spacy.Language.component("one_tag_for_all")
def tag(doc):
    for token in doc:
        token.tag_ = "OWN"
    return doc

def load(**overrides):
    return spacy.load(Path(__file__).parent / "data", **overrides)
"""


@pytest.fixture(autouse=True)
def small_batches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(batches, "_BATCH_CHARACTERS", 300)
    Path("in").mkdir()
    Path("in/a.txt").write_text("".join(f"The cat number {i} saw a dog.\n" for i in range(200)))


def test_workers_write_what_one_process_does_even_after_a_faulty_input():
    Path("in/b.jsonl").write_text('{"text": "A bird sang.", "id": 1}\n' * 100 + "{\n")
    shutil.copy(TEST, "in/c.txt")
    flags = "chunk", "-i", "in", "-f", "jsonl", "--scores"
    alone = run(*flags)
    assert alone[0] == 1 and "line 101" in alone[2] and alone[1].count("\n") > 300
    assert run(*flags, "--workers", 2) == alone
    assert not multiprocessing.active_children()


def test_fewer_files_than_workers_are_shared_and_a_death_fails_only_its_own(monkeypatch):
    shutil.copy("in/a.txt", "in/b.txt")
    oldest_result, killed = BatchPool._oldest_result, []

    def kill_once(pool):
        if not killed:
            killed.extend(multiprocessing.active_children())
            for process in killed:
                process.kill()
        return oldest_result(pool)

    monkeypatch.setattr(BatchPool, "_oldest_result", kill_once)
    status, _, messages = run("chunk", "-i", "in", "-o", "out", "--workers", 3)
    assert (status, len(killed)) == (1, 3) and "a.txt: A worker process died" in messages
    assert not Path("out/a.txt.brackets").exists()
    assert Path("out/b.txt.brackets").read_text() == run("chunk", "-i", "in/b.txt")[1]


@pytest.fixture
def package(tmp_path, monkeypatch):
    """An installed pipeline whose first component is registered by its own code."""
    site, name = tmp_path / "site", "en_own_code"
    (site / name).mkdir(parents=True)
    (site / name / "__init__.py").write_text(PACKAGE)
    (info := site / f"{name}-1.0.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
    monkeypatch.syspath_prepend(site)
    __import__(name)
    nlp = spacy.blank("en")
    nlp.add_pipe("one_tag_for_all")
    nlp.add_pipe("crf_chunker")
    nlp.to_disk(site / name / "data")
    yield name
    del sys.modules[name]


@pytest.mark.parametrize("where", ["workers", "scheduler"])
def test_a_packaged_pipeline_with_its_own_code_runs_on_workers(package, where):
    flags = "chunk", "-m", package, "-i", "in", "-o", "out", "-f", "conll"
    if where == "workers":
        status, _, messages = run(*flags, "--workers", 1)
    else:
        with pytest.importorskip("distributed").LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        ) as cluster:
            status, _, messages = run(*flags, "--scheduler", cluster.scheduler_address)
    assert status == 0, messages
    assert Path("out/a.txt.conll").read_text().startswith("The\tOWN\tB-NP\n")


def test_a_worker_needs_the_package_only_if_it_has_code():
    packed = PackedPipeline.of(open_pipeline(None))
    assert PackedPipeline(packed.config, packed.data, "absent").unpack().pipe_names
    config = packed.config.replace('factory = "crf_chunker"', 'factory = "unheard_of"')
    with pytest.raises(ModelError, match=r"code in absent .*unheard_of.* Install that package"):
        PackedPipeline(config, packed.data, "absent").unpack()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["C:/in/a/x", "c:/IN/b/x"], ["a/x", "b/x"]),
        (["C:/in/x", "D:/in/x", "//host/share/x"], ["C/in/x", "D/in/x", "host/share/x"]),
    ],
)
def test_inputs_on_two_windows_drives_get_a_folder_each(files, expected):
    files = list(map(PureWindowsPath, files))
    names = mirrored(files, [file.parent for file in files])
    assert [name.as_posix() for name in names] == expected
