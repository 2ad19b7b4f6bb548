"""The snippets in the README and docs/ run, and print what the pages say."""

import os
import re
import shlex
import shutil

import pytest
from support import ROOT, SAMPLE

from spacy_crfchunk.training.optimizers import OPTIMIZERS
from spacy_crfchunk.training.settings import TASKS, setting_names

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def needs_own_files(command):
    """Does it name a corpus, a pipeline or a cluster that the reader is to supply?"""
    inputs = [
        word for word in command[1:] if re.search(r"^[\w./-]+\.\w{2,6}$|^[A-Z]{3,}$|://|/$", word)
    ]
    written = {command[i + 1] for i, word in enumerate(command) if word == "-o"}
    pipelines = {command[i + 1] for i, word in enumerate(command) if word == "-m"}
    return not all(map(os.path.exists, {*inputs, *pipelines} - written)) or {"|", "<", ">"} & set(
        command
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets_and_links(page, run, capsys, tmp_path, monkeypatch):
    text, namespace = page.read_text("utf-8"), {}
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    assert "-->\n<!-- end -->" not in text, "a table has not been filled"

    shutil.copytree(SAMPLE, tmp_path / "assets" / "sample")
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    for language, code, printed in BLOCK.findall(text):
        if language == "python" and all(
            map(os.path.exists, re.findall(r'spacy\.load\("(.*?)"', code))
        ):
            exec(code, namespace)
            output = capsys.readouterr().out
            assert output == printed or not printed
        elif language == "sh":
            for line in re.findall(r"\bcrfchunk .*", code.replace("\\\n", "")):
                command = shlex.split(line, comments=True)
                if not needs_own_files(command):
                    status, output, messages = run(*command[1:])
                    assert status == 0, (line, messages)
                    assert output in printed or not printed


def test_every_setting_and_optimizer_is_documented():
    page = (ROOT / "docs" / "configuration.md").read_text("utf-8")
    for name in {name for task in TASKS for name in setting_names(task)}:
        assert f"`{name}`" in page
    for name, method in OPTIMIZERS.items():
        assert re.search(rf"\| `{name}` \|.*\| {method.max_iter} \| {method.window} \|", page)
