import pytest
import spacy
import srsly
from commands import QUICKLY, TEST, TRAIN, error_of, json_of, output_of, run, write_columns

NP = ("--types", "NP", "--tagger", "none", *QUICKLY)


def test_the_refit_is_what_train_makes_of_the_chosen_flags(tmp_path):
    result = json_of("tune", TRAIN, "-o", tmp_path / "tuned", "--grid", "1,0.01", *NP)
    assert [(row["sigma"], row["warm"]) for row in result["grid"]] == [
        (0.01, True),
        (1, True),
        (1, False),
    ]
    iterations = result["best"]["max_iter"]
    output_of(
        "train", TRAIN, "-o", tmp_path / "trained", *NP, "--sigma", 1, "--max-iter", iterations
    )
    tuned, trained = (spacy.load(tmp_path / name) for name in ("tuned", "trained"))
    assert tuned.get_pipe("crf_chunker").to_bytes() == trained.get_pipe("crf_chunker").to_bytes()
    assert len(list(srsly.read_jsonl(tmp_path / "tuned" / "training.jsonl"))) == iterations


def test_a_dev_corpus_is_scored_and_not_trained_on(tmp_path):
    result = json_of("tune", TRAIN, "--dev", TEST, "-o", tmp_path / "tuned", "--sigma", 2, *NP)
    assert len(result["grid"]) == 1 and result["best"]["sigma"] == 2
    assert json_of("evaluate", tmp_path / "tuned", TEST)["f"] == pytest.approx(result["dev_f"])


@pytest.mark.parametrize(
    ("flags", "chosen"),
    [
        (["--optimizer", "owlqn", "--grid", "0.1,1"], {"l1", "max_iter"}),
        (["--optimizer", "mixed-cg", "--sigma", 1], {"sigma", "switch_at", "max_iter"}),
        (["--optimizer", "pcg", "--grid", "1,2"], {"sigma", "max_iter"}),
        (["--optimizer", "perceptron"], {"max_iter"}),
        (["--model", "memm", "--grid", "1,2"], {"sigma", "max_iter"}),
    ],
)
def test_what_each_method_tunes(flags, chosen):
    result = json_of("tune", TEST, *NP, *flags)
    assert set(result["best"]) == chosen
    assert result["dev_f"] == max(row["dev_f"] for row in result["grid"] if not row["warm"]) > 0.5


def test_a_tagger_and_a_segmenter(tmp_path):
    flags = ["--grid", "1,2", "--max-iter", 10, "--threads", 1]
    assert json_of("tune", TEST, "--task", "tag", *flags)["dev_f"] > 0.4
    (words := tmp_path / "words.txt").write_text("我们 喜欢 猫\n他们 喜欢 我们\n" * 5, "utf-8")
    output_of("tune", words, "--task", "segment", "--lang", "zh", "-o", tmp_path / "zh", *flags)
    assert [token.text for token in spacy.load(tmp_path / "zh")("他们喜欢猫")] == [
        "他们",
        "喜欢",
        "猫",
    ]


def test_a_continued_model_is_tuned_from_its_weights(tmp_path):
    output_of("train", TRAIN, "-o", tmp_path / "base", *NP)
    flags = ["--dev", TEST, "--sigma", 0.001, "--types", "NP", "--threads", 1]
    continued = json_of("tune", TEST, "--init", tmp_path / "base", *flags)
    assert continued["dev_f"] == pytest.approx(
        json_of("evaluate", tmp_path / "base", TEST)["f"], abs=0.01
    )


def test_the_grid_is_printed_and_its_edge_is_reported():
    status, out, err = run("tune", TRAIN, "--grid", "0.001,0.01,1", *NP)
    assert status == 0 and out.count("its optimum") == 3 and "Best: --sigma 1 --max-iter" in out
    assert "end of the grid" in err


def test_mistakes_are_one_line(tmp_path):
    assert "Give numbers" in error_of("tune", TRAIN, "--grid", "1,,x")
    assert "--sigma cannot be -1" in error_of("tune", TRAIN, "--grid", "-1,2")
    assert "no prior" in error_of("tune", TRAIN, "--grid", "1,2", "--optimizer", "perceptron")
    assert "Leave one" in error_of("tune", TRAIN, "--grid", "1,2", "--sigma", 1)
    labelled, empty = ("a cat", "B-NP I-NP"), ("oh no", "O O")
    assert "one text" in error_of("tune", write_columns(tmp_path / "one.txt", labelled))
    assert "no gold" in error_of("tune", write_columns(tmp_path / "two.txt", labelled, empty))
    assert "not a pipeline" in error_of("tune", TRAIN, "-o", tmp_path)


def test_boosting_has_a_prior_to_tune():
    status, out, err = run("tune", TEST, *NP, "--optimizer", "boosting", "--grid", "0.001,0.01,4")
    assert status == 0 and "Best: --sigma 4 --max-iter" in out and "end of the grid" in err
