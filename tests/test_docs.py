"""The manual is true: its snippets print what it says, and its links and lists are current."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import spacy
from commands import QUICKLY, output_of, run
from support import ROOT, SAMPLE

from scripts import picture, python_api
from spacy_crfchunk.settings import OPTIMIZERS

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
REFERENCE = ROOT / "docs" / "reference"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
NEEDS_MORE_THAN_FILES = re.compile(r"en_core_web_sm|--scheduler|--teacher|>")


def treebank(*rows):
    """Of one sentence. A row is a word, its tag, its head and its relation."""
    return "".join(
        f"{i}\t{word}\t_\t{tag}\t{tag}\t_\t{head}\t{relation}\t_\t_\n"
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
        "train.txt test.txt dev.txt more.txt names.txt esp.train esp.testb": columns,
        "scored.txt a.txt b.txt": re.sub(r" \S+$", r"\g<0>\g<0>", columns, flags=re.MULTILINE),
        "crfsuite-output.txt": re.sub(r".* ", "", columns),
        "corrected.json": '{"text": "Pump trips.", "label": [[0, 4, "NP"]]}',
        "report.txt articles/a.txt": "The bridge reopened.",
        "words.txt": "我们 喜欢 图书馆 。",
        "en_ewt-ud-train.conllu en_ewt-ud-test.conllu": treebank(
            "Cats NOUN 2 nsubj", "sleep VERB 0 root"
        ),
        "ca_ancora-ud-train.conllu": treebank("Gats NOUN 2 nsubj", "dormen VERB 0 root"),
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
        pairs = [(line, printed) for line in code.replace("\\\n", "").splitlines()]
    return [(m[1], output) for line, output in pairs if (m := re.search(r"\bcrfchunk (.*)", line))]


def anchors_of(page):
    """Return the anchors that GitHub gives a page's headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


every_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


@every_page
def test_links_lead_somewhere_and_tables_are_filled(page):
    text = page.read_text("utf-8")
    prose = re.sub(r"`[^`\n]+`", "", BLOCK.sub("", text))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"
    assert "-->\n<!-- end -->" not in text, "a table has not been filled"


@every_page
def test_snippets(page, readers_folder, capsys, tmp_path, monkeypatch):
    text, namespace = page.read_text("utf-8"), {}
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


OTHER_STEPS = ["crf_senter", "crf_tagger", "crf_morphologizer", "crf_lemmatizer", "chunk_parser"]


@pytest.mark.parametrize("factory", ["crf_chunker", "merge_chunks", "chunk_terms", *OTHER_STEPS])
def test_every_config_key_is_documented(factory):
    page = (REFERENCE / "configuration.md").read_text("utf-8")
    heading = "The other steps" if factory in OTHER_STEPS else f"`{factory}`"
    own = page.partition(f"## {heading}")[2].partition("\n## ")[0]
    documented = own + page.partition("## Training")[2]
    for key in spacy.blank("en").get_factory_meta(factory).default_config:
        assert f"\n| `{key}` |" in documented


def test_every_optimizer_is_documented_with_its_defaults():
    page = (REFERENCE / "configuration.md").read_text("utf-8")
    for name, method in OPTIMIZERS.items():
        assert re.search(rf"\| `{name}` \|.*\| {method.max_iter} \| {method.window} \|", page)


def test_every_set_of_templates_is_documented():
    page = (REFERENCE / "templates.md").read_text("utf-8")
    names = [path.stem for path in ROOT.glob("spacy_crfchunk/features/sets/*.txt")]
    assert names and [name for name in names if f"`{name}`" not in page] == []


def test_the_python_api_page_has_the_present_docstrings():
    saved = python_api.PAGE.read_text("utf-8")
    assert saved == python_api.current_page(), "run python -m scripts.python_api"


def test_the_picture_shows_what_the_bundled_models_find():
    saved = picture.PICTURE.read_text("utf-8")
    assert saved == picture.current_picture(), "run python -m scripts.picture"
