"""The snippets in the README and docs/ run, and print what the pages say."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from commands import QUICKLY, output_of, run
from support import ROOT, SAMPLE

from spacy_crfchunk.settings import OPTIMIZERS, TASKS, setting_names

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
NEEDS_MORE_THAN_FILES = re.compile(r"en_core_web_sm|--scheduler|>")


def treebank(*rows, spacing="_"):
    """Of one sentence. A row is a word, its tag, its head and its relation."""
    return "".join(
        f"{i}\t{word}\t_\t{tag}\t{tag}\t_\t{head}\t{relation}\t_\t{spacing}\n"
        for i, (word, tag, head, relation) in enumerate(map(str.split, rows), start=1)
    )


@pytest.fixture(scope="module")
def readers_folder(tmp_path_factory):
    """A small stand-in for each file that the pages take their reader to have."""
    folder = tmp_path_factory.mktemp("reader")
    shutil.copytree(SAMPLE, folder / "assets" / "sample")
    shutil.copytree(ROOT / "configs", folder / "configs")
    (folder / "articles").mkdir()
    columns = "\n\n".join((SAMPLE / "train.txt").read_text("utf-8").split("\n\n")[:30])
    files = {
        "train.txt test.txt dev.txt esp.train esp.testb": columns,
        "scored.txt a.txt b.txt": re.sub(r" \S+$", r"\g<0>\g<0>", columns, flags=re.MULTILINE),
        "crfsuite-output.txt": re.sub(r".* ", "", columns),
        "report.txt articles/a.txt": "The bridge reopened.",
        "words.txt": "我们 喜欢 图书馆 。",
        "en_ewt-ud-train.conllu en_ewt-ud-test.conllu": treebank(
            "Cats NOUN 2 nsubj", "sleep VERB 0 root"
        ),
        "ru_gsd-ud-dev.conllu": treebank("Кошки NOUN 2 nsubj", "спят VERB 0 root"),
        "zh_gsdsimp-ud-dev.conllu": treebank(
            "小猫 NOUN 2 nsubj", "睡觉 VERB 0 root", spacing="SpaceAfter=No"
        ),
    }
    for names, text in files.items():
        for name in names.split():
            (folder / name).write_text(text, "utf-8")
    chunker = folder / "my-chunker"
    output_of("train", folder / "train.txt", "-o", chunker, *QUICKLY)
    output_of("chunk", "-m", chunker, "-i", folder / "test.txt", "-o", folder / "predictions.jsonl")
    return folder


def commands_in(language, code, printed):
    """Each `crfchunk` command, and what the page shows it to print."""
    if language == "console":
        steps = (step.partition("\n") for step in re.split(r"^\$ ", code, flags=re.MULTILINE))
        pairs = [(line, output) for line, _, output in steps]
    else:
        pairs = [(line, printed) for line in code.splitlines()]
    return [(m[1], output) for line, output in pairs if (m := re.search(r"\bcrfchunk (.*)", line))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets_and_links(page, readers_folder, capsys, tmp_path, monkeypatch):
    text, namespace = page.read_text("utf-8"), {}
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    assert "-->\n<!-- end -->" not in text, "a table has not been filled"

    monkeypatch.chdir(shutil.copytree(readers_folder, Path(tmp_path, "reader")))
    for language, code, printed in BLOCK.findall(text):
        if language == "python":
            exec(code, namespace)
            assert capsys.readouterr().out == printed or not printed
        elif language != "text":
            for line, shown in commands_in(language, code, printed):
                command = shlex.split(line, comments=True)
                if NEEDS_MORE_THAN_FILES.search(line):
                    command.append("--help")  # which still refuses an unknown flag
                status, output, messages = run(*command)
                assert status == 0, (line, messages)
                assert output == shown or not shown


def test_every_setting_and_optimizer_is_documented():
    page = (ROOT / "docs" / "reference/configuration.md").read_text("utf-8")
    for name in {name for task in TASKS for name in setting_names(task)}:
        assert f"`{name}`" in page
    for name, method in OPTIMIZERS.items():
        assert re.search(rf"\| `{name}` \|.*\| {method.max_iter} \| {method.window} \|", page)
