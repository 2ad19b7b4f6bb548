"""`spacy project assets --extra`, against a stand-in for GitHub on the loopback address."""

import csv
import gzip
import http.server
import io
import shlex
import shutil
import tarfile
import threading
from pathlib import Path

import pytest
import srsly
from support import ROOT
from weasel.cli.assets import project_assets

from experiments.languages.gold import treebank_files
from experiments.treebank import unquoted
from recipes import inputs as finding
from spacy_crfchunk.pretrained.languages import LANGUAGES, BundledLanguage

PROJECT = srsly.read_yaml(ROOT / "project.yml")
REPOSITORIES = {
    "gum": ["const/GUM_bio_a.ptb", "const/GUM_reddit_b.ptb", "dep/GUM_bio_a.conllu"],
    "CRAFT": [f"structural-annotation/dependency/conllu/{n}.conllu" for n in range(170, 100, -1)],
    "tldr": ["pages/common/ls.md", "pages/linux/apt.md"],
    "wsd_corpora": ["semcor3.0/brown1/a.naf", "semcor1.6/brown1/a.naf"],
    "UD_Russian-Taiga": [f"ru_taiga-ud-{p}.conllu" for p in ("train-b", "train-a", "test", "dev")],
    "UD_Irish-IDT": ["ga_idt-ud-test.conllu", "not-to-release/ga_idt-ud-dev.conllu"],
}


class Host(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        _, _, repository, kind, *_ = self.path.split("/")
        body = self.archive(repository) if kind == "tar.gz" else b"a file"
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    @staticmethod
    def archive(repository):
        files = dict.fromkeys(REPOSITORIES.get(repository, ()), b"text")
        files["README.md"] = b"License: CC BY 4.0\r\nContributors: The makers\r\n"
        buffer = io.BytesIO()
        with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
            for name, content in files.items():
                member = tarfile.TarInfo(f"{repository}-commit/{name}")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
        return buffer.getvalue()

    def log_message(self, *_):
        pass


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A copy of project.yml that names the stand-in, whose files have other checksums."""
    monkeypatch.delenv("CRFCHUNK_DATA", raising=False)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(finding, "ROOT", tmp_path)
    monkeypatch.setattr(finding, "DOWNLOADS", tmp_path / "assets" / "downloads")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Host) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        hosts = {name: host for name, value in PROJECT["vars"].items() if "://" in str(value)}
        assert all(asset["url"].startswith("${vars.") for asset in PROJECT["assets"])
        assets = [{**asset, "checksum": None} for asset in PROJECT["assets"]]
        variables = PROJECT["vars"] | hosts | {"conll": f"{host}/owner/repository"}
        srsly.write_yaml(tmp_path / "project.yml", {"vars": variables, "assets": assets})
        yield tmp_path
        server.shutdown()


def members(name):
    with tarfile.open(finding.require(name)) as archive:
        return archive.getnames()


def test_every_asset_arrives_where_the_experiments_look(project):
    project_assets(project, extra=True)
    assert all((project / asset["dest"]).is_file() for asset in PROJECT["assets"])
    assert [path.name for path in finding.require("gum").iterdir()] == ["GUM_bio_a.ptb"]
    assert members("gum-dep.tar.gz") == ["dep/GUM_bio_a.conllu"]
    assert members("craft.tar.gz") == sorted(REPOSITORIES["CRAFT"])[:67]
    assert members("text/tldr.tar.gz") == ["pages/common/ls.md"]
    assert members("semcor3.0.tar.xz") == ["semcor3.0/brown1/a.naf"]
    assert gzip.decompress(finding.require("text/clinc.json.gz").read_bytes()) == b"a file"
    assert gzip.decompress(finding.require("ud/ru_taiga-ud-dev.conllu.gz").read_bytes()) == b"text"
    names = [path.name.removesuffix(".gz") for path in treebank_files("ru", "Taiga")]
    assert names == sorted(REPOSITORIES["UD_Russian-Taiga"])
    credits = finding.require("ud/CREDITS.tsv").read_text("utf-8").splitlines()
    assert "Russian-Taiga\tCC BY 4.0\tThe makers" in credits


def test_a_new_row_fetches_its_treebank(project, monkeypatch):
    monkeypatch.setitem(LANGUAGES, "ga", BundledLanguage("Irish", ("IDT",)))
    assert [path.name for path in treebank_files("ga", "IDT")] == ["ga_idt-ud-test.conllu"]
    with pytest.raises(SystemExit, match="UD_Irish-Typo"):
        treebank_files("ga", "Typo")


def test_a_damaged_archive_is_named(project):
    archives = project / "assets" / "downloads" / "archives"
    archives.mkdir(parents=True)
    shutil.copy(project / "project.yml", archives / "gum.tar.gz")
    with pytest.raises(SystemExit, match=r"gum\.tar\.gz is damaged"):
        finding.find("gum")


def test_every_treebank_in_the_table_is_an_asset():
    archives = {Path(asset["dest"]).name for asset in PROJECT["assets"]}
    wanted = {f"UD_{row.name}-{t}.tar.gz" for row in LANGUAGES.values() for t in row.treebanks}
    assert wanted - archives == set()


def test_every_source_is_an_asset_at_its_commit(corpora):
    if not (corpora / "SOURCES.tsv").exists():
        pytest.skip("needs the corpora's SOURCES.tsv")
    urls = "\n".join(asset["url"] for asset in PROJECT["assets"]).replace("/tar.gz/", "/")
    with (corpora / "SOURCES.tsv").open(encoding="utf-8") as file:
        pins = {f"{r['repository']}/{r['commit']}" for r in csv.DictReader(file, delimiter="\t")}
    assert [pin for pin in pins if pin not in urls] == []


@pytest.mark.parametrize("posix", [True, False])
def test_a_treebanks_path_survives_the_command_line_of_any_system(posix):
    (command,) = (c["script"][-1] for c in PROJECT["commands"] if c["name"] == "treebank")
    words = shlex.split(command.replace("${vars.treebank_train}", "my files/a.conllu"), posix=posix)
    assert unquoted(words[3]) == Path("my files/a.conllu")
