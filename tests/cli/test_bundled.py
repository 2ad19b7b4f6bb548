"""`--lang`, `--pretrained` and `blank:en`: the bundled models on the command line."""

from pathlib import Path

import pytest
import spacy
from commands import TEST, error_of, json_of, output_of, run, write_columns
from spacy.tokens import Doc, Span

from spacy_crfchunk import pretrained
from spacy_crfchunk.chain.model.storage import save_model
from spacy_crfchunk.commands.batch.pipelines import open_pipeline

GERMAN = "Der alte Mann hat sich auf die Bank gesetzt und ist dann nicht mehr aufgestanden."


@pytest.fixture
def russian(tmp_path, monkeypatch):
    """A stand-in for the Russian model, so that the tests know what it finds."""
    nlp = spacy.blank("ru")
    doc = Doc(nlp.vocab, words=["Чёрные", "кошки", "спят"])
    doc.spans["chunks"] = [Span(doc, 0, 2, "NP")]
    chunker = nlp.add_pipe("crf_chunker", config={"features": "words", "threads": 1})
    chunker.fit([doc] * 5)
    save_model(chunker.predictors()[0].model, tmp_path / "ru.crf")
    monkeypatch.setattr(pretrained, "FOLDER", tmp_path)


@pytest.fixture
def tagging(tmp_path):
    """A pipeline with no chunker, whose tags are all NN."""
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("attribute_ruler").add([[{}]], {"TAG": "NN"})
    nlp.to_disk(tmp_path / "tagging")
    return str(tmp_path / "tagging")


def test_a_language_gets_its_own_model_in_every_command(russian, tmp_path):
    text, chunked = "Чёрные кошки спят", "[NP Чёрные кошки] спят\n"
    assert output_of("chunk", text, "--lang", "RU") == chunked
    assert output_of("chunk", text, "-m", "blank:ru") == chunked
    assert output_of("explain", text, "--lang", "ru").startswith(chunked)
    gold = write_columns(tmp_path / "gold.txt", (text, "B-NP I-NP O"))
    assert json_of("evaluate", "blank:ru", gold)["f"] == 1
    assert "the bundled Russian chunker" in output_of("evaluate", "blank:ru", gold)
    assert "finds NP, not VP" in error_of("chunk", text, "--lang", "ru", "--types", "VP")
    assert "an English model" in error_of("chunk", text, "--lang", "ru", "--pretrained", "conll")


@pytest.mark.parametrize("lang", ["eu", "qq", "german"])
def test_a_language_that_we_lack_is_refused_with_those_that_we_have(lang):
    for arguments in ("chunk", "x", "--lang", lang), ("evaluate", f"blank:{lang}", TEST):
        (message,) = run(*arguments)[2].splitlines()
        assert repr(lang) in message and "cs, da, de" in message and "crfchunk train" in message


def test_text_in_another_language_is_reported_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a").write_text("The old man sat down on the bench, and did not get up again.")
    Path("in/b").write_text(f"{GERMAN}\n" * 2000)
    Path("in/c").write_text(
        "Le vieil homme s'est assis sur le banc et il ne s'est pas levé.", "utf-8"
    )
    for arguments in (
        ("chunk", GERMAN),
        ("explain", GERMAN),
        ("chunk", "-i", "in"),
        ("chunk", "-i", "in", "-o", "out"),
    ):
        status, _, messages = run(*arguments)
        assert status == 0 and messages.count("warning") == 1 and "--lang de" in messages
    assert run("chunk", "-i", "in/a")[2] == ""


@pytest.mark.parametrize("choice", pretrained.CHUNKER_CHOICES)
def test_pretrained_is_the_config_key(choice, tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"pretrained": choice})
    nlp.to_disk(tmp_path / "m")
    flag = "--pretrained", choice
    assert output_of("chunk", "-i", TEST, "--scores", *flag) == output_of(
        "chunk", "-i", TEST, "--scores", "-m", tmp_path / "m"
    )
    expected = json_of("evaluate", tmp_path / "m", TEST)
    assert json_of("evaluate", "blank:en", TEST, *flag) == expected
    assert json_of("compare", tmp_path / "m", "blank:en", TEST, *flag)["b"] == expected


def test_a_tagger_runs_only_if_the_model_or_the_output_needs_its_tags(tagging):
    assert open_pipeline(tagging, pretrained="tagless").pipe_names == ["sentencizer", "crf_chunker"]
    assert "attribute_ruler" in open_pipeline(tagging, pretrained="conll").pipe_names
    flags = "-m", tagging, "--pretrained"
    assert output_of("chunk", "Cats", *flags, "tagless", "-f", "conll") == "Cats\tNN\tB-NP\n\n"
    assert " tag[" in output_of("explain", "Cats", *flags, "tagged", "--top", 50)


def test_a_misplaced_choice_is_refused(tmp_path):
    open_pipeline(None).to_disk(tmp_path)
    assert "auto, conll" in error_of("chunk", "x", "--pretrained", "best")
    assert "of its own" in error_of("chunk", "x", "-m", tmp_path, "--pretrained", "conll")
    assert "none is being scored" in error_of("evaluate", tmp_path, TEST, "--pretrained", "conll")
    assert "-m en_core_web_sm" in error_of("chunk", "x", "--pretrained", "tagged")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("conll", "from the corpus's tokens and gold tags"),
        ("conll --retag", "from the corpus's tokens. It reads no tags"),
        ("tagless", "from the corpus's tokens. It reads no tags"),
        ("tagless --raw", "from raw text. It reads no tags"),
    ],
)
def test_evaluate_says_what_it_scored_and_with_which_tags(flags, said):
    choice = flags.split()[0]
    scored, gold = output_of("evaluate", "blank:en", TEST, "--pretrained", *flags.split()).split(
        "\n"
    )[:2]
    assert scored.startswith(f"Scored: the bundled English chunker (--pretrained {choice}), {said}")
    assert gold.startswith(f"Gold: {TEST}, ") and gold.endswith("NP chunks, possessives joined.")


def test_compare_says_it_of_both_and_json_stays_alone_on_standard_output(tagging):
    arguments = "compare", tagging, TEST, TEST, "--pretrained", "tagged", "--retag"
    first, second = output_of(*arguments).splitlines()[:2]
    assert f"in {tagging}, from the corpus's tokens and the pipeline's own tags" in first
    assert second == f"B: the predictions in {TEST}."
    _, output, messages = run(*arguments, "--json")
    assert output.startswith("{") and first in messages


def test_the_bundled_model_of_all_types_is_scored_if_they_are_asked_for():
    assert json_of("evaluate", "blank:en", TEST, "--types", "all")["per_type"]["VP"]["f"] > 0.8
