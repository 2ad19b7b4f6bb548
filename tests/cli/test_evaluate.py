import json

import pytest
import spacy
from commands import QUICKLY, TEST, TRAIN, error_of, json_of, output_of, write_columns

WORDS, TAGS = "The cat chased mice .", "DT NN VBD NNS ."
GOLD, FOUND = "B-NP I-NP B-VP B-NP O", "B-NP B-NP B-VP B-NP O"


@pytest.fixture(scope="module")
def chunker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipelines") / "chunker"
    output_of("train", TRAIN, "-o", folder, *QUICKLY)
    return folder


@pytest.fixture
def scored(tmp_path):
    return write_columns(tmp_path / "scored.txt", (WORDS, TAGS, GOLD, FOUND))


def test_a_conlleval_file_alone(scored):
    result = json_of("evaluate", scored)
    assert [result[k] for k in ("precision", "recall", "f", "accuracy")] == [
        2 / 4,
        2 / 3,
        4 / 7,
        0.8,
    ]
    assert result["per_type"]["VP"]["f"] == 1


def test_files_of_labels_with_no_words(tmp_path, scored):
    gold = write_columns(tmp_path / "gold.txt", (WORDS, TAGS, GOLD))
    alone, both = (
        write_columns(tmp_path / "a", (FOUND,)),
        write_columns(tmp_path / "b", (GOLD, FOUND)),
    )
    expected = json_of("evaluate", scored)
    assert json_of("evaluate", alone, gold) == json_of("evaluate", both, gold) == expected
    assert json_of("evaluate", both) == expected
    short = write_columns(tmp_path / "short", ("B-NP O",))
    assert "has 2 labels where" in error_of("evaluate", short, gold)


def test_no_input_is_overwritten(tmp_path, chunker, scored):
    gold = write_columns(tmp_path / "gold.txt", (WORDS, TAGS, GOLD))
    for system, output in (chunker, gold), (chunker, chunker / "meta.json"), (scored, scored):
        before = output.read_bytes()
        assert "also an input" in error_of("evaluate", system, gold, "-o", output)
        assert output.read_bytes() == before
    output_of("convert", gold, docbin := tmp_path / "gold.spacy")
    assert "also an input" in error_of("convert", docbin, docbin, "--types", "VP")


@pytest.mark.parametrize(
    "flags", [["--set-ents"], ["--types", "PET"], ["--columns", "word,tag,_,chunk"]]
)
def test_a_pipeline_is_scored_on_the_layer_that_it_learned(tmp_path, flags):
    corpus = write_columns(tmp_path / "both.txt", (WORDS, TAGS, GOLD, "O B-PET O O O"))
    output_of("train", corpus, "-o", tmp_path / "m", "--sigma", 9, *QUICKLY, *flags)
    result = json_of("evaluate", tmp_path / "m", corpus)
    assert (list(result["per_type"]), result["f"]) == (["PET"], 1)


def test_gold_is_read_by_the_bundled_models_convention(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    nlp.to_disk(tmp_path / "m")
    gold = write_columns(
        tmp_path / "g", ("The cat 's toy broke", "DT NN POS NN VBD", "B-NP I-NP B-NP I-NP O")
    )
    assert json_of("evaluate", tmp_path / "m", gold)["f"] == 1
    assert json_of("evaluate", tmp_path / "m", gold, "--no-join-possessives")["gold"] == 2


def test_the_table_and_the_errors(scored):
    lines = [
        " ".join(line.split()) for line in output_of("evaluate", scored, "--errors", 3).split("\n")
    ]
    assert "NP 33.33 50.00 40.00 2 3" in lines
    assert "all 50.00 66.67 57.14 3 4" in lines
    assert "1 NP NP NP [The cat] -> [The] [cat]" in lines


def test_predictions_in_a_file_of_their_own(scored, tmp_path):
    gold = write_columns(tmp_path / "gold.txt", (WORDS, TAGS, GOLD))
    found = tmp_path / "found.jsonl"
    found.write_text(json.dumps({"tokens": WORDS.split(), "labels": FOUND.split()}))
    assert json_of("evaluate", found, gold) == json_of("evaluate", scored)


def test_json_goes_to_a_file_and_the_table_is_still_printed(scored, tmp_path):
    path = tmp_path / "metrics" / "scores.json"
    assert "57.14" in output_of("evaluate", scored, "-o", path)
    assert json.loads(path.read_text()) == json_of("evaluate", scored)


def test_types_limit_both_sides_whatever_their_case(chunker):
    every, some = (
        json_of("evaluate", chunker, TEST),
        json_of("evaluate", chunker, TEST, "--types", "np,VP"),
    )
    assert some["per_type"] == {name: every["per_type"][name] for name in ("NP", "VP")}


def test_a_model_is_scored_on_the_types_it_was_trained_for(tmp_path):
    output_of("train", TRAIN, "-o", tmp_path / "np", "--types", "NP", "--tagger", "none", *QUICKLY)
    assert list(json_of("evaluate", tmp_path / "np", TEST)["per_type"]) == ["NP"]
    every = json_of("evaluate", tmp_path / "np", TEST, "--types", "all")["per_type"]
    assert every["VP"]["recall"] == 0 < every["VP"]["gold"]


def test_retag_and_raw_ignore_the_corpus_tags(chunker, tmp_path):
    rows = [line.split() for line in TEST.read_text().splitlines()]
    spoiled = tmp_path / "spoiled.txt"
    spoiled.write_text("\n".join(f"{row[0]} DT {row[2]}" if row else "" for row in rows))
    assert (
        json_of("evaluate", chunker, spoiled)["f"] < 0.5 < json_of("evaluate", chunker, TEST)["f"]
    )
    for flag in "--retag", "--raw":
        assert json_of("evaluate", chunker, spoiled, flag) == json_of(
            "evaluate", chunker, TEST, flag
        )


def test_raw_matches_characters_across_tokenizations(chunker, tmp_path):
    labels = "B-NP B-VP B-NP I-NP I-NP O"
    joined = write_columns(tmp_path / "a.txt", ("She is a well-known cook .", labels))
    record = {
        "tokens": ["She", "is", "a", "well", "-", "known", "cook", "."],
        "spaces": [True, True, True, False, False, True, True, False],
        "labels": labels.replace("I-NP", "I-NP I-NP").split(),
    }
    (split := tmp_path / "b.jsonl").write_text(json.dumps(record))
    ours, theirs = (json_of("evaluate", chunker, corpus, "--raw") for corpus in (joined, split))
    assert ours["per_type"] == theirs["per_type"] and ours["f"] > 0


def test_a_tagger_gets_its_accuracy(chunker):
    nlp, right, total = spacy.load(chunker), 0, 0
    for block in TEST.read_text().strip().split("\n\n"):
        words, tags, _ = zip(*map(str.split, block.splitlines()), strict=True)
        doc = nlp(spacy.tokens.Doc(nlp.vocab, words=list(words)))
        right += sum(token.tag_ == tag for token, tag in zip(doc, tags, strict=True))
        total += len(doc)
    assert json_of("evaluate", chunker, TEST, "--task", "tag")["accuracy"] == right / total


def test_a_segmenter_gets_recall_on_known_and_unknown_words(tmp_path):
    (train := tmp_path / "train.txt").write_text("我们 喜欢 猫\n他们 喜欢 我们\n" * 3, "utf-8")
    (test := tmp_path / "test.txt").write_text("我们 喜欢 猫\n大熊猫\n", "utf-8")
    output_of("train", train, "-o", tmp_path / "zh", "--task", "segment", "--lang", "zh")
    result = json_of("evaluate", tmp_path / "zh", test)
    assert result["known"] == {"recall": 1, "gold": 3} and result["unknown"]["gold"] == 1
    assert "unknown words" in output_of("evaluate", tmp_path / "zh", test)


def test_a_parser_is_scored_on_its_noun_chunks():
    names = [
        name for name in spacy.util.get_installed_models() if name.startswith("en_core_web_sm")
    ]
    if not names:
        pytest.skip("needs en_core_web_sm")
    result = json_of("evaluate", names[0], TEST)
    assert list(result["per_type"]) == ["NP"] and result["f"] > 0.8
    first, second = output_of("compare", "blank:en", names[0], TEST).splitlines()[:2]
    assert "bundled English chunker" in first
    assert f"the parser in {names[0]}, from the corpus's tokens and gold tags" in second


def test_mistakes_are_one_line(chunker, scored, tmp_path):
    spacy.blank("en").to_disk(tmp_path / "blank")
    assert "no gold" in error_of("evaluate", chunker)
    assert "no gold" in error_of("evaluate", TEST)
    assert "neither a pipeline" in error_of("evaluate", tmp_path / "missing", TEST)
    assert "no parser" in error_of("evaluate", tmp_path / "blank", TEST)
    assert "no CRF chunker" in error_of("evaluate", tmp_path / "blank", TEST, "--task", "chunk")
    assert "no tagger" in error_of("evaluate", tmp_path / "blank", TEST, "--task", "tag")
    assert "--task" in error_of("evaluate", chunker, TEST, "--task", "rhyme")
    assert "for pipelines" in error_of("evaluate", scored, "--raw")
    assert "of type LOC" in error_of("evaluate", scored, "--types", "LOC")
    assert "--types is for" in error_of("evaluate", chunker, TEST, "--task", "tag", "--types", "NN")
