"""The manifest, and fetching from a stand-in for GitHub on the loopback address."""

import csv
import gzip
import hashlib
import http.server
import io
import shlex
import tarfile
import threading
from dataclasses import asdict
from pathlib import Path

import pytest
import srsly
from support import ROOT

from experiments.treebank import unquoted
from recipes import fetching
from recipes.__main__ import RECIPES, load_recipe, main
from recipes.inputs import lacking, require
from recipes.languages.gold import treebank_files
from recipes.manifest import checksum, manifest, pinned
from recipes.workspace import downloads

PROJECT = srsly.read_yaml(ROOT / "project.yml")
PINNED = manifest()
TEXT = hashlib.md5(b"text").hexdigest()
REPOSITORIES = {
    "gum": ["const/GUM_bio_a.ptb", "const/GUM_reddit_b.ptb", "dep/GUM_bio_a.conllu"],
    "CRAFT": [f"structural-annotation/dependency/conllu/{n}.conllu" for n in range(170, 100, -1)],
    "tldr": ["pages/common/ls.md", "pages/linux/apt.md"],
    "wsd_corpora": ["semcor3.0/brown1/a.naf", "semcor1.6/brown1/a.naf"],
    "UD_Irish-IDT": ["ga_idt-ud-test.conllu", "not-to-release/ga_idt-ud-dev.conllu"],
}


class Host(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        _, _, repository, kind, *_ = self.path.split("/")
        if repository == "absent":
            return self.send_error(404)
        is_archive = kind == "tar.gz" and repository != "damaged"
        body = self.archive(repository) if is_archive else b"text"
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    @staticmethod
    def archive(repository):
        files = dict.fromkeys(REPOSITORIES.get(repository, ()), b"text")
        files["README.md"] = b"License: CC BY 4.0\r\nContributors: The makers\r\n"
        buffer = io.BytesIO()
        with tarfile.open(fileobj=buffer, mode="w:gz", pax_headers={"comment": "abc"}) as archive:
            for name, content in files.items():
                member = tarfile.TarInfo(f"{repository}-commit/{name}")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
        return buffer.getvalue()

    def log_message(self, *_):
        pass


@pytest.fixture
def asked(pin, monkeypatch):
    """The paths that the stand-in has been asked for."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Host) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        for name in "FILES", "ARCHIVES":
            monkeypatch.setattr(fetching, name, f"http://127.0.0.1:{server.server_port}")
        yield server.asked
        server.shutdown()


def members(name):
    with tarfile.open(require(name)) as archive:
        return archive.getnames()


def test_each_kind_of_file_arrives_once_where_the_recipes_look(pin, asked):
    for name in "gum", "craft", "tldr", "semcor", "clinc", "UD_Danish-DDT", "wordnet":
        entry = asdict(PINNED[name])
        for file in entry["files"].values():
            file["may_differ"] = "It is a stand-in."
        pin(name, **entry)
    main(["fetch"])
    assert [path.name for path in require("gum").iterdir()] == ["GUM_bio_a.ptb"]
    assert members("gum-dep.tar.gz") == ["dep/GUM_bio_a.conllu"]
    assert members("craft.tar.gz") == sorted(REPOSITORIES["CRAFT"])[:67]
    assert members("text/tldr.tar.gz") == ["pages/common/ls.md"]
    assert members("semcor3.0.tar.xz") == ["semcor3.0/brown1/a.naf"]
    assert gzip.decompress(require("text/clinc.json.gz").read_bytes()) == b"text"
    assert f"/clinc/oos-eval/{PINNED['clinc'].commit}/data/data_full.json" in asked
    assert asked[-1].endswith(f"{PINNED['UD_Danish-DDT'].commit}/da_ddt-ud-test.conllu")
    main(["fetch"])
    assert len(asked) == 7


def test_a_file_comes_from_its_own_commit_and_a_gathered_one_is_explained(pin, asked, caplog):
    files = {
        "a.conllu": {"checksum": TEXT, "gathered": "its documents"},
        "b.conllu": {"checksum": TEXT, "commit": "older"},
    }
    pin("trees", repository="toy/trees", commit="newer", files=files)
    main(["fetch"])
    assert asked == ["/toy/trees/older/b.conllu"]
    assert "a.conllu cannot be fetched: it was put together from its documents" in caplog.text
    assert "CRFCHUNK_DATA" in lacking(["trees"])[0]


def test_a_new_treebank_is_pinned_with_its_terms(asked):
    fetching.fetch("UD_Irish-IDT")
    source = pinned("UD_Irish-IDT")
    assert (source.commit, source.terms, source.credit) == ("abc", "CC BY 4.0", "The makers")
    assert [file.checksum for file in source.files.values()] == [TEXT]
    assert [path.name for path in treebank_files("UD_Irish-IDT")] == ["ga_idt-ud-test.conllu.gz"]
    with pytest.raises(SystemExit, match="UD_Irish-Typo lacks CoNLL-U files"):
        fetching.fetch("UD_Irish-Typo")


@pytest.mark.parametrize(
    ("repository", "file", "message"),
    [
        ("a/absent", {"checksum": TEXT}, "could not download .*404"),
        ("a/damaged", {"checksum": TEXT, "matching": ".+"}, "is damaged"),
        ("a/changed", {"checksum": "other"}, f"does not have the checksum .* is {TEXT}"),
    ],
)
def test_a_bad_download_is_named(pin, asked, repository, file, message):
    pin("corpus", repository=repository, commit="abc", files={"a.txt": file})
    with pytest.raises(SystemExit, match=message):
        fetching.fetch("corpus")


def test_a_damaged_copy_is_named(pin):
    pin("corpus", repository="a/b", files={"a.txt.gz": {"checksum": TEXT}})
    downloads().mkdir(parents=True)
    (downloads() / "a.txt.gz").write_bytes(gzip.compress(b"text")[:-9])
    with pytest.raises(SystemExit, match=r"a\.txt\.gz is damaged"):
        require("a.txt.gz")


def test_a_checksum_covers_names_and_contents_and_not_their_packing(tmp_path):
    (folder := tmp_path / "files").mkdir()
    for name in "ab":
        (folder / name).write_text(name)
    with tarfile.open(tmp_path / "files.tar.xz", "w:xz") as archive:
        for name in "ba":
            archive.add(folder / name, name)
    whole = checksum(folder)
    assert checksum(tmp_path / "files.tar.xz") == whole
    (folder / "b").rename(folder / "c")
    assert checksum(folder) != whole
    assert checksum(folder, "a") == checksum(tmp_path / "files.tar.xz", "a")


def test_each_missing_input_gets_its_own_remedy(pin, tmp_path, monkeypatch):
    monkeypatch.setenv("DEBIAN_USR", str(tmp_path))
    (tmp_path / "here").write_text("text")
    pin("corpus", repository="a/b", files={"a.txt": {"checksum": TEXT}})
    pin("old", kind="python", package="pytest", version="0.1")
    pin("installed", kind="python", package="pytest", version=pytest.__version__)
    pin("book", kind="debian", package="a-book", files={"gone": {"checksum": TEXT}})
    pin("unpacked", kind="debian", package="a-book", files={"here": {"checksum": TEXT}})
    assert lacking(manifest()) == [
        "corpus: run `python -m recipes fetch`",
        "old: run `pip install --no-deps pytest==0.1`",
        "book: install Debian's a-book, or unpack it and set DEBIAN_USR to its usr",
    ]


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipes_inputs_are_pinned_and_it_is_in_the_workflow(name):
    assert set(load_recipe(name).inputs) - set(PINNED) == set()
    assert name in PROJECT["workflows"]["models"]


def test_the_projects_assets_are_the_manifests():
    source = PINNED["conll2000"]
    assert f"{source.repository}/{source.commit}" in PROJECT["vars"]["conll"]
    assert {a["dest"]: a["checksum"] for a in PROJECT["assets"]} == {
        f"assets/downloads/{name}": file.checksum for name, file in source.files.items()
    }


def test_the_corpora_are_pinned_at_the_commits_that_they_came_from(corpora):
    if not (corpora / "SOURCES.tsv").exists():
        pytest.skip("needs the corpora's SOURCES.tsv")
    pins = {file: (s.repository, s.commit) for s in PINNED.values() for file in s.files}
    with (corpora / "SOURCES.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert [r for r in rows if pins.get(r["file"]) != (r["repository"], r["commit"])] == []


@pytest.mark.parametrize("posix", [True, False])
def test_a_treebanks_path_survives_the_command_line_of_any_system(posix):
    (command,) = (c["script"][-1] for c in PROJECT["commands"] if c["name"] == "treebank")
    words = shlex.split(command.replace("${vars.treebank_train}", "my files/a.conllu"), posix=posix)
    assert unquoted(words[3]) == Path("my files/a.conllu")
