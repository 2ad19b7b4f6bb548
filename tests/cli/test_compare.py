import pytest
from commands import QUICKLY, TEST, TRAIN, error_of, json_of, output_of, run, write_columns

WORDS, TAGS = "The cat chased mice", "DT NN VBD NNS"
GOLD, SPLIT = "B-NP I-NP B-VP B-NP", "B-NP B-NP B-VP B-NP"


@pytest.fixture(scope="module")
def pipelines(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipelines")
    output_of("train", TRAIN, "-o", folder / "all", "--tagger", "none", *QUICKLY)
    flags = ["--tagger", "none", "--types", "NP", "--join-possessives"]
    output_of("train", TRAIN, "-o", folder / "np", *flags, *QUICKLY)
    return folder / "all", folder / "np"


def test_files_with_gold_columns_need_no_corpus(tmp_path):
    a = write_columns(tmp_path / "a.txt", *[(WORDS, TAGS, GOLD, GOLD)] * 6)
    b = write_columns(tmp_path / "b.txt", *[(WORDS, TAGS, GOLD, SPLIT)] * 6)
    result = json_of("compare", a, b)
    assert (result["only_a_right"], result["only_b_right"]) == (6, 0)
    assert result["mcnemar_p"] == pytest.approx(2 / 2**6) == result["wilcoxon_p"]
    assert result["interval"] == pytest.approx([3 / 7, 3 / 7])
    assert "+42.86" in output_of("compare", a, b) and "-42.86" in output_of("compare", b, a)


def test_one_gold_column_is_enough(tmp_path):
    a = write_columns(tmp_path / "a.txt", (WORDS, SPLIT))
    b = write_columns(tmp_path / "b.txt", (WORDS, TAGS, GOLD, GOLD))
    assert json_of("compare", a, b)["difference"] == pytest.approx(-3 / 7)


def test_a_pipeline_against_a_file(pipelines):
    result = json_of("compare", pipelines[0], TEST, TEST)
    assert result["a"] == json_of("evaluate", pipelines[0], TEST)
    assert result["b"]["f"] == 1 and result["only_a_right"] == 0 and result["interval"][1] < 0


def test_pipelines_meet_on_the_types_and_gold_that_they_share(pipelines):
    result = json_of("compare", *pipelines, TEST)
    assert result["a"] == json_of("evaluate", pipelines[0], TEST, "--types", "NP")
    assert list(result["b"]["per_type"]) == ["NP"] and result["a"]["gold"] == result["b"]["gold"]
    assert "different conventions" in run("compare", *pipelines, TEST)[2]


def test_segmentations_need_share_only_their_characters(tmp_path):
    files = {"gold": "我们 喜欢 猫", "a": "我们 喜 欢 猫", "b": "我们 喜欢 狗"}
    gold, a, b = paths = [tmp_path / name for name in files]
    for path, text in zip(paths, files.values(), strict=True):
        path.write_text(f"{text}\n", "utf-8")
    assert json_of("compare", gold, a, gold, "--task", "segment")["only_a_right"] == 1
    assert "'狗' where" in error_of("compare", a, b, gold, "--task", "segment")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ([("The dog chased mice", GOLD)], "b.txt (line 6) has 'dog' where"),
        ([("The cat", "B-NP I-NP")], "has no more where"),
        ([], "has 1 sentences"),
        ([(WORDS, GOLD)] * 2, "has 3 sentences"),
    ],
)
def test_other_tokens_are_refused(tmp_path, second, message):
    gold = write_columns(tmp_path / "gold.txt", *[(WORDS, GOLD)] * 2)
    b = write_columns(tmp_path / "b.txt", (WORDS, GOLD), *second)
    assert message in error_of("compare", gold, b, gold)


def test_gold_must_be_there_and_be_one(tmp_path):
    a = write_columns(tmp_path / "a.txt", (WORDS, TAGS, GOLD, GOLD))
    b = write_columns(tmp_path / "b.txt", (WORDS, TAGS, SPLIT, GOLD))
    assert "gold columns" in error_of("compare", a, b)
    assert "no gold" in error_of("compare", TEST, TEST)
    assert "only once" in error_of("compare", "-", "-", TEST)
