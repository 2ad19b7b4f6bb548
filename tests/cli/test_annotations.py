"""Features that read what other components set, and pipelines with several components of a kind."""

import pytest
import spacy
from commands import QUICKLY, TEST, TRAIN, error_of, json_of, output_of, run, write_columns
from spacy.language import Language
from support import sample_docs, texts, trained

from spacy_crfchunk import CrfChunkError, CrfChunkWarning
from spacy_crfchunk.pipeline.examples import Corpus

TREEBANK = """\
1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t_\t_
2\tbark\tbark\tVERB\tVBP\t_\t0\troot\t_\t_

1\tYes\tyes\tINTJ\tUH\t_\t0\troot\t_\t_
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree.conllu").write_text(TREEBANK)


def features(tmp_path, text):
    (tmp_path / "features.txt").write_text(text)
    return "--features", tmp_path / "features.txt"


@Language.component("name_subjects")
def name_subjects(doc):
    for token in doc:
        token.dep_ = "nsubj" if token.is_title else "dep"
    return doc


@pytest.mark.parametrize("command", ["train", "tune"])
def test_a_tagger_may_not_read_its_answers(command):
    assert "only copy" in error_of(command, TRAIN, "-o", "m", "--task", "tag", *QUICKLY)


def test_a_recogniser_may_not_read_its_answers(tmp_path):
    flags = features(tmp_path, "ent_type[0]")
    chunker = spacy.blank("en").add_pipe(
        "crf_chunker", config={"set_ents": True, "features": str(flags[1])}
    )
    with pytest.raises(CrfChunkError, match="only copy"):
        chunker.fit(sample_docs(count=5))


@pytest.mark.parametrize("template", ["ent_type[0]", "dep[0]"])
def test_earlier_components_feed_training_and_scoring(tmp_path, template):
    base = spacy.blank("en")
    base.add_pipe("entity_ruler").add_patterns([{"label": "X", "pattern": [{"IS_TITLE": True}]}])
    base.add_pipe("name_subjects")
    base.to_disk("base")
    sentences = [("Ada met Bo", "B-NP O B-NP"), ("then Cy ran", "O B-NP O")] * 10
    corpus, flags = write_columns(tmp_path / "names.txt", *sentences), features(tmp_path, template)
    assert "corpus lacks" in error_of("train", corpus, "-o", "m", *flags)
    assert json_of("tune", corpus, "--init", "base", *flags)["dev_f"] == 1
    status, _, messages = run("train", corpus, "-o", "m", "--init", "base", *flags)
    assert status == 0 and "warning" not in messages
    assert json_of("evaluate", "m", corpus)["f"] == 1
    nlp = spacy.load("m")
    assert texts(nlp("so Di saw Ed").noun_chunks) == ["Di", "Ed"]
    with pytest.raises(CrfChunkError, match="component that sets it"):
        nlp("so Di saw Ed", disable=base.pipe_names)


def test_words_may_have_no_morphological_features(tmp_path):
    status, _, messages = run("train", "tree.conllu", "-o", "m", *features(tmp_path, "morph[0]"))
    assert status == 0 and "morph, which no earlier component sets" in messages
    assert json_of("evaluate", "m", "tree.conllu")["gold"] == 1


@pytest.mark.parametrize(("column", "other"), [("fine", "universal"), ("universal", "fine")])
def test_a_continued_tagger_keeps_its_tag_set(column, other):
    train = "train", "tree.conllu", "--task", "tag"
    output_of(*train, "-o", "first", "--tag-column", column)
    output_of(*train, "-o", "second", "--init", "first")
    first, second = (spacy.load(name).get_pipe("crf_tagger") for name in ("first", "second"))
    assert first.labels == second.labels
    error = error_of(*train, "-o", "third", "--init", "first", "--tag-column", other)
    assert f"learned {column} tags" in error


def test_types_choose_among_chunkers():
    nlp = trained(types=["NP"])
    verbs = trained(types=["VP"])
    nlp.to_disk("nouns")
    verbs.to_disk("verbs")
    second = nlp.add_pipe("crf_chunker", "verbs", config={"spans_key": "verbs", "types": ["VP"]})
    second.from_bytes(verbs.get_pipe("crf_chunker").to_bytes())
    nlp.to_disk("both")
    alone = json_of("evaluate", "verbs", TEST)
    assert json_of("evaluate", "both", TEST, "--types", "VP") == alone and alone["f"] > 0
    assert "[VP approved]" in output_of("chunk", "-m", "both", "--types", "vp", "She approved it.")
    assert "every VP counts as missed" in run("evaluate", "nouns", TEST, "--types", "VP")[2]


def test_spacy_train_is_told_when_rules_cannot_tokenize(tmp_path):
    (tmp_path / "tree.conllu").write_text(TREEBANK.replace("\t_\n", "\tSpaceAfter=No\n"))
    with pytest.warns(CrfChunkWarning, match="trains a segmenter"):
        Corpus(tmp_path / "tree.conllu", gold_tags=True)(spacy.blank("xx"))
