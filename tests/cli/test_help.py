"""What every command shares: help, the version, and the way of writing."""

import errno
import io
import re
import subprocess
import sys
from importlib.metadata import version

import pytest
from commands import TEST, output_of, run, write_columns
from support import ROOT

from spacy_crfchunk.cli import COMMANDS, main
from spacy_crfchunk.commands import compiling, utf8
from spacy_crfchunk.commands.teach import LISTED_WORDS
from spacy_crfchunk.pretrained import CHUNKER_CHOICES
from spacy_crfchunk.teaching.pupil import TAUGHT_WEIGHT


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z\d-]+", text))


def test_the_version():
    assert output_of("--version").startswith(f"crfchunk {version('spacy_crfchunk')} ")


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_a_whole_summary_and_an_example(command):
    page = output_of(command, "--help")
    usage, summary = page.split("\n\n")[:2]
    assert usage.startswith(f"Usage: crfchunk {command}") and f"    crfchunk {command}" in page
    assert re.search(rf"  {command} +{re.escape(summary.strip())}\n", output_of("--help"))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_has_every_flag(command):
    page = (ROOT / "docs/reference/command-line.md").read_text("utf-8")
    sections = dict(re.findall(r"(?ms)^## (.*?)\n(.*?)(?=^## |\Z)", page))
    shared = [
        name for name in sections if f"(#{name.lower().replace(' ', '-')})" in sections[command]
    ]
    documented = flags_in(" ".join(sections[name] for name in [command, *shared]))
    listed = re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", output_of(command, "--help"))
    assert set(listed) - documented == {"--help"}


def test_train_lists_the_few_usual_flags_first():
    first = output_of("train", "--help").split("Options:\n")[1].split("\n\n")[0]
    assert flags_in(first) == {"--output", "--dev", "--lang", "--task", "--types", "--help"}


def test_what_help_spells_out_to_save_an_import_is_true():
    page = " ".join(output_of("train", "--help").split())
    assert f"counts 1. Default: {TAUGHT_WEIGHT}." in page
    assert f"lexicon. Default: {LISTED_WORDS}." in page
    assert f"--pretrained {'|'.join(CHUNKER_CHOICES)}" in output_of("chunk", "--help")


def test_help_imports_neither_spacy_nor_numpy():
    code = (
        "import contextlib, sys; from spacy_crfchunk.cli import COMMANDS, main\n"
        "for words in ['--help'], ['--version'], *([name, '--help'] for name in COMMANDS):\n"
        "    with contextlib.suppress(SystemExit): main(words)\n"
        "print(*{'spacy', 'numpy', 'thinc'} & set(sys.modules), end='', file=sys.stderr)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert result.stdout.count(b"Usage:") == 1 + len(COMMANDS) and result.stderr == b""


def test_results_are_utf8_whatever_the_encoding_of_standard_output(tmp_path):
    scored = write_columns(tmp_path / "猫.txt", ("黑 猫", "B-NP I-NP", "B-NP B-NP"))
    for arguments in (
        ("evaluate", scored, "--errors", 1),
        ("compare", scored, scored),
        ("chunk", "the 猫"),
        ("explain", "the 猫"),
    ):
        status, output, _ = run(*arguments, encoding="cp1252")
        assert status == 0 and "猫" in output


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 1)])
def test_only_on_windows_is_an_invalid_argument_a_closed_pipe(monkeypatch, platform, status):
    class Closed(io.BytesIO):
        def write(self, data):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(utf8, "sys", type("sys", (), {"platform": platform}))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Closed()))
    monkeypatch.setattr(sys, "stderr", messages := io.StringIO())
    with pytest.raises(SystemExit) as stop:
        main(["chunk", "Cats sleep."])
    assert (stop.value.code, bool(messages.getvalue())) == (status, bool(status))


def test_every_command_says_what_its_reader_guessed(tmp_path):
    quickly = "--max-iter", 1, "--tagger", "none", "--features", "paper", "--sigma", 1
    for arguments in (
        ("chunk", "-i", TEST),
        ("chunk", "-i", TEST, "-o", f"{tmp_path}/out/"),
        ("convert", TEST, tmp_path / "test.spacy"),
        ("evaluate", "blank:en", TEST),
        ("compare", "blank:en", "blank:en", TEST),
        ("train", TEST, "-o", tmp_path / "m", *quickly),
        ("tune", TEST, *quickly),
    ):
        status, output, messages = run(*arguments)
        assert status == 0 and "It starts:" not in output
        assert messages.count(f"Read {TEST} with") == 1, arguments


@pytest.mark.parametrize(
    "command", ["chunk x -m", "explain x -m", "evaluate", "train c -o m --tagger"]
)
def test_a_missing_spacy_pipeline_gets_its_download_command(command):
    assert (
        "python -m spacy download sl_core_news_trf" in run(*command.split(), "sl_core_news_trf")[2]
    )


@pytest.mark.parametrize("flags", [[], ["--no-training"]])
def test_compile_asks_for_the_kernels_that_are_wanted(monkeypatch, flags):
    """tests/kernels checks that they fill the cache."""
    calls = []
    monkeypatch.setattr(compiling, "compile_kernels", lambda **how: calls.append(how))
    assert run("compile", *flags)[0] == 0 and calls == [{"training": not flags}]
