import json
import shlex

import pytest
import spacy
import srsly
from commands import run
from spacy.attrs import IDS
from spacy.tokens import DocBin
from support import ROOT, SAMPLE, texts

from spacy_crfchunk.cli import progress
from spacy_crfchunk.commands.training import prepare
from spacy_crfchunk.corpus import read_docs
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import choose_templates, set_names
from spacy_crfchunk.linear.predicates.templates import attributes_of
from spacy_crfchunk.tasks.recipe import Recipe

TRAIN, TEST = SAMPLE / "train.txt", SAMPLE / "test.txt"
QUICK = "--max-iter", 4, "--tagger", "none", "--features", "words"
TEXT = "The committee approved a new budget."


def snapshot(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def saved_settings(folder):
    return spacy.load(folder).get_pipe("crf_chunker").predictors()[0].model.meta["settings"]


def test_the_default_pipeline_runs_on_raw_text_and_logs(tmp_path):
    status, out, _ = run("train", TRAIN, "-o", tmp_path / "m", "--dev", TEST)
    assert (status, out) == (0, "")
    nlp = spacy.load(tmp_path / "m")
    assert nlp.pipe_names == ["crf_tagger", "crf_chunker"]
    assert texts(nlp(TEXT).noun_chunks) == ["The committee", "a new budget"]
    log = list(srsly.read_jsonl(tmp_path / "m" / "training.jsonl"))
    assert list(log[0]) == ["iteration", "evaluations", "seconds", "objective", "dev_f"]
    scores = json.loads(run("evaluate", tmp_path / "m", TEST, "--json")[1])
    assert scores["f"] == pytest.approx(max(line["dev_f"] for line in log))

    assert (
        run("train", TEST, "-o", tmp_path / "b", "--tagger", tmp_path / "m", "--types", "VP")[0]
        == 0
    )
    borrowed = spacy.load(tmp_path / "b")
    assert borrowed.get_pipe("crf_tagger").to_bytes() == nlp.get_pipe("crf_tagger").to_bytes()
    assert borrowed.get_pipe("crf_chunker").labels == ("VP",)


def test_init_continues_with_new_types(tmp_path):
    run("train", TRAIN, "-o", tmp_path / "m", "--types", "NP", "--features", "words", "--order", 2)
    assert (
        run("train", TEST, "-o", tmp_path / "m", "--init", tmp_path / "m", "--types", "NP,VP")[0]
        == 0
    )
    assert spacy.load(tmp_path / "m").get_pipe("crf_chunker").labels == ("NP", "VP")
    assert saved_settings(tmp_path / "m")["order"] == 2
    status, _, message = run(
        "train", TEST, "-o", tmp_path / "n", "--init", tmp_path / "m", "--order", 1
    )
    assert status == 1
    assert "keeps its order" in message


def test_crfpp_templates_with_an_extra_column(tmp_path):
    """Only the third column tells the two sentences apart."""
    (tmp_path / "template").write_text("U00:%x[0,0]\nU01:%x[0,2]\nB\nB01:%x[0,1]\n")
    (tmp_path / "c.txt").write_text("a X yes B-NP\nb X no O\n\na X no O\nb X yes B-NP\n\n" * 4)
    arguments = "--features", tmp_path / "template", "--tagger", "none"
    assert run("train", tmp_path / "c.txt", "-o", tmp_path / "m", *arguments)[0] == 0
    (tmp_path / "template").unlink()
    assert json.loads(run("evaluate", tmp_path / "m", tmp_path / "c.txt", "--json")[1])["f"] == 1


@pytest.mark.parametrize("config", sorted(ROOT.glob("configs/*.cfg")), ids=lambda path: path.stem)
def test_every_config_trains(tmp_path, config):
    arguments = "--config", config, "--max-iter", 2, "--tagger", "none"
    assert run("train", TEST, "-o", tmp_path / "m", *arguments)[0] == 0
    wanted = spacy.util.load_config(config)["components"]["crf_chunker"] | {"max_iter": 2}
    saved = saved_settings(tmp_path / "m")
    assert {key: saved[key] for key in wanted if key != "factory"}.items() <= wanted.items()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--optimizer adam", "Choose from lbfgs"),
        ("--optimizer gis --model semicrf", "work with lbfgs"),
        ("--model memm --optimizer perceptron", "do not go together"),
        ("--l1 1 --optimizer cg", "needs owlqn"),
        ("--model semicrf --scheme bio", "use bioes"),
        ("--task tag --types NP", "is for --task chunk"),
        ("--sigma 0", "Give a number from"),
        ("--sigma nan", "Give a number from"),
        ("--order two", "train --help"),
        ("--features missing", "neither a template file"),
        ("--features segments", "--model semicrf"),
        ("--tagger missing", "neither a pipeline"),
        ("--lang english!", "code such as"),
        ("--config missing.cfg", "Cannot read the config"),
    ],
)
def test_nonsense_is_refused_before_the_corpus_is_read(tmp_path, arguments, message):
    status, _, error = run(
        "train", tmp_path / "absent.txt", "-o", tmp_path / "m", *arguments.split()
    )
    assert status != 0
    assert message in error
    assert len(error.splitlines()) == 1
    assert not list(tmp_path.iterdir())


def test_only_a_pipeline_is_replaced_and_the_users_files_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert "is not a pipeline" in run("train", TEST, "-o", tmp_path, *QUICK)[2]
    run("train", TEST, "-o", tmp_path / "m", "--max-iter", 2)
    (tmp_path / "m" / "notes.txt").write_text("mine too")
    assert run("train", TEST, "-o", tmp_path / "m", *QUICK)[0] == 0
    assert (tmp_path / "m" / "notes.txt").read_text() == "mine too"
    assert not (tmp_path / "m" / "crf_tagger").exists()


def test_a_failed_save_leaves_the_earlier_pipeline(tmp_path, monkeypatch):
    run("train", TEST, "-o", tmp_path / "m", *QUICK)
    before = snapshot(tmp_path)

    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(srsly, "write_jsonl", fail)
    status, _, error = run("train", TRAIN, "-o", tmp_path / "m", *QUICK)
    assert status == 1
    assert "No space left" in error
    assert snapshot(tmp_path) == before


def test_ctrl_c_keeps_the_weights_so_far(tmp_path, monkeypatch):
    describe, pressed = progress.describe, []

    def interrupt_at_three(step, measure):
        if step.iteration == 3 and not pressed:
            pressed.append(True)
            raise KeyboardInterrupt
        return describe(step, measure)

    monkeypatch.setattr(progress, "describe", interrupt_at_three)
    arguments = "--features", "words", "--rerank", "maxent-l2"
    status, _, message = run("train", TRAIN, "-o", tmp_path / "m", *arguments)
    assert saved_settings(tmp_path / "m")["rerank"] is None
    assert status == 130
    assert f"so far are in {tmp_path / 'm'} (iteration 3" in message
    assert texts(spacy.load(tmp_path / "m")(TEXT).noun_chunks)

    earlier = snapshot(tmp_path / "m")
    for name in "m-interrupted", "m-interrupted-2":
        pressed.clear()
        _, _, message = run("train", TEST, "-o", tmp_path / "m", *arguments)
        assert f"so far are in {tmp_path / name} (iteration 3" in message
        assert texts(spacy.load(tmp_path / name)(TEXT).noun_chunks)
    assert snapshot(tmp_path / "m") == earlier


@pytest.mark.parametrize(
    "flags",
    ["--sigma 2 --optimizer perceptron", "--switch-at 3", "--max-length 4", "--patience 2"],
)
def test_a_flag_that_does_nothing_is_reported(tmp_path, flags):
    arguments = "--features", "words", "--max-iter", 1, *flags.split()
    status, _, message = run("train", TEST, "-o", tmp_path / "m", *arguments)
    assert status == 0 and f"warning: {flags.split()[0]} does nothing" in message


def test_unknown_labels_and_a_useless_dev_corpus_are_reported(tmp_path):
    (tmp_path / "train").write_text("Cats B-NP\nsleep O\nsoundly ?\n")
    (tmp_path / "dev").write_text("Ann B-PER\nsleeps O\n")
    _, _, message = run(
        "train", tmp_path / "train", "--dev", tmp_path / "dev", "-o", tmp_path / "m"
    )
    assert "3 tokens (1 of unknown label)" in message
    assert "has PER, and none of the types" in message


def test_continuing_accepts_the_features_that_were_chosen_by_default(tmp_path):
    assert run("train", TEST, "-o", tmp_path / "m", "--max-iter", 2)[0] == 0
    again = "train", TEST, "-o", tmp_path / "n", "--init", tmp_path / "m", "--max-iter", 2
    assert run(*again, "--features", "rich")[0] == 0
    assert "keeps its features (rich)" in run(*again, "--features", "paper")[2]


def test_convert(tmp_path):
    assert run("convert", TEST, tmp_path / "t.spacy", "--types", "NP", "--join-possessives")[0] == 0
    docs = list(DocBin().from_disk(tmp_path / "t.spacy").get_docs(spacy.blank("en").vocab))
    spans = [span for doc in docs for span in doc.spans["chunks"]]
    assert {span.label_ for span in spans} == {"NP"}
    assert "Kenya 's runners" in texts(spans)
    assert "ends in .spacy" in run("convert", TEST, tmp_path / "t.txt")[2]


def test_it_ends_with_what_it_trained_its_score_and_a_command_that_works(tmp_path):
    folder = tmp_path / "my chunker"
    flags = "--dev", TEST, "--types", "NP,VP", "--max-iter", 3
    *_, saved, score, advice = run("train", TRAIN, "-o", folder, *flags)[2].splitlines()
    assert saved.startswith(f"Saved {folder}: a chunker for NP, VP") and "crf_tagger" in saved
    f = json.loads(run("evaluate", folder, TEST, "--json")[1])["f"]
    assert score.startswith(f"Dev F: {100 * f:.2f},") and "gold tokens and tags" in score
    status, out, _ = run(*shlex.split(advice.removeprefix("Try it: crfchunk ")))
    assert status == 0 and "[NP " in out


def test_the_ending_suits_a_tagger_and_a_chunker_that_needs_tags(tmp_path):
    flags = "-o", tmp_path / "m", "--max-iter", 2
    ending = run("train", TEST, *flags, "--task", "tag", "--dev", TEST)[2]
    assert ": a tagger," in ending and "Dev accuracy: " in ending and "spacy.load(" in ending
    ending = run("train", TEST, *flags, "--tagger", "none")[2]
    assert "Try it on tagged text" in ending and "Dev" not in ending


def test_compact_is_a_plain_flag(tmp_path):
    run("train", TEST, "--compact", "-o", tmp_path / "small", *QUICK)
    run("train", TEST, "-o", tmp_path / "large", *QUICK)
    assert [saved_settings(tmp_path / name)["compact"] for name in ("small", "large")] == [
        True,
        False,
    ]


def test_the_tagger_that_serves_a_compact_chunker_is_compact_too(tmp_path):
    run("train", TEST, "--compact", "--max-iter", 2, "-o", tmp_path / "m")
    tagger = spacy.load(tmp_path / "m").get_pipe("crf_tagger")
    assert tagger.predictors()[0].model.weights.key_bits < 64


def test_a_folders_files_are_listed_and_a_test_set_among_them_is_reported(tmp_path):
    messages = run("train", SAMPLE, "-o", tmp_path / "m", *QUICK)[2]
    assert f"files in {SAMPLE}: test.txt, train.txt" in messages
    assert "named like a test or development set (test.txt)" in messages


def test_types_match_in_any_case_and_one_untagged_sentence_decides_nothing(tmp_path):
    (tmp_path / "c.txt").write_text(
        "Cats _ B-NP\nsleep _ B-VP\n\n" + TEST.read_text("utf-8"), "utf-8"
    )
    assert (
        run("train", tmp_path / "c.txt", "-o", tmp_path / "m", "--types", "np", "--max-iter", 2)[0]
        == 0
    )
    nlp = spacy.load(tmp_path / "m")
    assert nlp.pipe_names == ["crf_tagger", "crf_chunker"]
    assert nlp.get_pipe("crf_chunker").labels == ("NP",)


def test_features_that_need_tags_on_a_corpus_without(tmp_path):
    (tmp_path / "c.txt").write_text("Cats B-NP\nsleep O\n")
    assert (
        "--features words"
        in run("train", tmp_path / "c.txt", "-o", tmp_path / "m", "--features", "paper")[2]
    )


def test_a_chinese_column_file_gets_a_segmenter(tmp_path):
    rows = "我们 PN B-NP\n喜欢 VV O\n北京 NR B-NP\n大学 NN I-NP\n。 PU O\n\n"
    (tmp_path / "c.txt").write_text(rows * 3, "utf-8")
    assert run("train", tmp_path / "c.txt", "-o", tmp_path / "m", "--lang", "zh")[0] == 0
    assert texts(spacy.load(tmp_path / "m")("我们喜欢北京大学。").noun_chunks) == [
        "我们",
        "北京大学",
    ]


def test_another_programs_config_and_meta_are_not_a_pipeline(tmp_path):
    (tmp_path / "config.cfg").write_text("mine")
    (tmp_path / "meta.json").write_text('{"mine": 1}')
    assert "is not a pipeline" in run("train", TEST, "-o", tmp_path, *QUICK)[2]


def test_init_finds_a_disabled_chunker_and_puts_a_new_tagger_before_it(tmp_path):
    run("train", TEST, "-o", tmp_path / "m", *QUICK)
    spacy.load(tmp_path / "m", disable=["crf_chunker"]).to_disk(tmp_path / "m")
    for task in "chunk", "tag":
        arguments = "--init", tmp_path / "m", "--task", task, "--max-iter", 2
        assert run("train", TEST, "-o", tmp_path / "m", *arguments)[0] == 0
    assert spacy.load(tmp_path / "m").pipe_names == ["crf_tagger", "crf_chunker"]


OF_CHARACTERS = {"characters", "word-segments"}


@pytest.mark.parametrize("features", sorted({*set_names(), "own.txt"} - OF_CHARACTERS))
def test_the_corpus_has_every_attribute_that_the_features_read(tmp_path, monkeypatch, features):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.txt").write_text("is_stop[0] like_num[0] norm[0]\n")
    (tmp_path / "corpus.txt").write_text("The DT B-NP\n12 CD I-NP\nRooks NNS I-NP\n! . O\n\n")
    recipe = Recipe(given={"features": features, "model": "semicrf"})
    templates = [t for t in choose_templates(recipe.settings) if not t.of_segment]
    read = [name.upper() for name in DocReader(attributes_of(templates)).sources]
    names = sorted({*read, "IS_SPACE", "ORTH"} & IDS.keys())
    nlp, _, (doc,), _ = prepare(recipe, "corpus.txt", None, {})
    assert all(string in nlp.vocab.strings for string in ("NP", "NNS", "Rooks"))
    (full,) = read_docs("corpus.txt", nlp.vocab)
    assert doc.to_array(names).tolist() == full.to_array(names).tolist()
    assert doc.lang_ == "en"
