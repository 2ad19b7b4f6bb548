"""`crf_morphologizer`: its search against enumeration, and what it learns, writes and saves."""

import pickle
from itertools import product

import numpy as np
import pytest
import spacy
from commands import json_of, output_of
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.chain.model.storage import read_bytes
from spacy_crfchunk.errors import CorpusError, ModelError
from spacy_crfchunk.linear.container import pack, unpack
from spacy_crfchunk.tasks.morph.bundles import Bundles, choose_bundles, features_in
from spacy_crfchunk.tasks.morph.morph_model import MorphModel

# A noun's ending gives its number, and only the word before it gives its case.
CASES, NUMBERS = {"ad": "Acc", "ex": "Abl"}, {"a": "Sing", "es": "Plur"}
PHRASES = [
    ([word, stem + ending], ["", f"Case={CASES[word]}|Number={NUMBERS[ending]}"])
    for stem, word, ending in product(["vill", "silv", "port", "terr", "aqu"], CASES, NUMBERS)
]


def tagged(nlp, words, morphs=None):
    return Doc(nlp.vocab, words, tags=["ADP", "NOUN", "_SP", "NEW"][: len(words)], morphs=morphs)


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("xx")
    nlp.add_pipe("crf_morphologizer").fit([tagged(nlp, *phrase) for phrase in PHRASES])
    return nlp


def morphs_of(doc):
    return [str(token.morph) for token in doc]


@pytest.mark.parametrize("seed", range(20))
def test_the_best_of_a_tags_bundles_is_chosen(seed):
    chance, features = np.random.default_rng(seed), list("abcdef")
    by_tag = {
        tag: ["|".join(f for f in features if chance.random() < 0.4) or "_" for _ in range(5)]
        for tag in "XY"
    }
    options, tags = [*by_tag.values(), ["_"]], chance.integers(0, 3, 12)
    scores, chosen = chance.normal(size=(12, 8)).astype(np.float32), np.empty(12, np.int64)
    choose_bundles(Bundles.of(by_tag, features), tags, scores, chosen)
    names = [name for some in options for name in some]
    assert [names[i] for i in chosen] == [
        max(options[tag], key=lambda b: sum(row[features.index(f)] for f in features_in(b)))
        for tag, row in zip(tags, scores, strict=True)
    ]


def test_an_unseen_word_gets_features_from_its_ending_and_its_neighbour(nlp):
    doc = nlp(tagged(nlp, ["ex", "insules", "\n", "?"]))
    assert morphs_of(doc) == ["", "Case=Abl|Number=Plur", "", ""]
    assert doc.has_annotation("MORPH", require_complete=True)
    assert doc[1].morph.get("Case") == ["Abl"]
    assert len(nlp("")) == 0


def test_features_that_a_token_has_are_kept_unless_it_may_overwrite(nlp):
    def given(nlp):
        doc = tagged(nlp, ["ad", "villa"])
        doc[0].set_morph("Foreign=Yes")
        return doc

    assert morphs_of(nlp(given(nlp))) == ["Foreign=Yes", "Case=Acc|Number=Sing"]
    other = spacy.blank("xx")
    component = other.add_pipe("crf_morphologizer", config={"overwrite": True})
    component.from_bytes(nlp.get_pipe("crf_morphologizer").to_bytes())
    assert morphs_of(other(given(other))) == ["", "Case=Acc|Number=Sing"]


def test_it_saves_pickles_and_scores(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        found = copy(tagged(copy, ["ad", "aques"]))
        gold = tagged(copy, ["ad", "aques"], ["", "Case=Abl|Number=Plur"])
        assert morphs_of(found) == ["", "Case=Acc|Number=Plur"]
        assert copy.get_pipe("crf_morphologizer").score([Example(found, gold)]) == {
            "morph_acc": 0.5
        }


def test_continuing_adds_bundles_and_keeps_the_old(nlp):
    nlp = pickle.loads(pickle.dumps(nlp))
    new = [tagged(nlp, ["in", f"{stem}ae"], ["", "Case=Loc"]) for stem in ("Rom", "Capu", "vill")]
    nlp.get_pipe("crf_morphologizer").fit(new, resume=True)
    assert morphs_of(nlp(tagged(nlp, ["in", "silvae"])))[1] == "Case=Loc"
    assert morphs_of(nlp(tagged(nlp, ["ex", "silves"])))[1] == "Case=Abl|Number=Plur"


def test_gold_with_no_feature_is_refused():
    nlp = spacy.blank("xx")
    with pytest.raises(CorpusError, match="No word has a morphological feature"):
        nlp.add_pipe("crf_morphologizer").fit([tagged(nlp, ["ad", "villa"], ["", ""])])


@pytest.mark.parametrize(
    "damage",
    [
        {"bundles": {"NOUN": []}},
        {"bundles": {"NOUN": ["Case=Voc"]}},
        {"bundles": ["NOUN"]},
        {"features": []},
        {"templates": ["word[0]"]},
        {"meta": None},
    ],
)
def test_a_damaged_file_is_refused(nlp, damage):
    header, arrays = unpack(nlp.get_pipe("crf_morphologizer").predictors()[0].to_bytes())
    with pytest.raises(ModelError, match=r"model\.crf"):
        read_bytes(pack(header | damage, arrays, deflate=True), "model.crf", MorphModel.read)


def test_the_command_line_trains_and_scores_it(tmp_path):
    rows = (
        f"1\t{a}\t_\tADP\t_\t_\t2\tcase\t_\t_\n2\t{b}\t_\tNOUN\t_\t{morph}\t0\troot\t_\t_\n\n"
        for (a, b), (_, morph) in PHRASES
    )
    (corpus := tmp_path / "trees.conllu").write_text("".join(rows))
    output_of("train", corpus, "-o", tmp_path / "m", "--task", "morph", "--lang", "xx")
    assert json_of("evaluate", tmp_path / "m", corpus, "--task", "morph", "--raw") == {
        "accuracy": 1
    }
