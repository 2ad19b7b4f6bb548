import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
import spacy
import srsly
from commands import run
from spacy.tokens import Doc
from spacy.training import Example
from support import sample_docs

from spacy_crfchunk.chain.model.storage import model_from_bytes, model_to_bytes
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning, ModelError

# Context alone decides, so only a dictionary can keep "dog" from being a verb after "to".
CONTEXT = "bias\nword[-1]\n"
NOUNS = ["the/DT dog/NN"] * 3 + ["the/DT cat/NN"] * 2
VERBS = ["to/TO run/VB", "to/TO eat/VB", "to/TO sit/VB"]


def tagged(nlp, lines):
    pairs = ([token.split("/") for token in line.split()] for line in lines)
    return [Doc(nlp.vocab, [word for word, _ in p], tags=[tag for _, tag in p]) for p in pairs]


def pipeline(lines=(), **config):
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("crf_tagger", config={"threads": 1, **config})
    if lines:
        tagger.fit(tagged(nlp, lines))
    return nlp, tagger


def tags(nlp, text):
    return " ".join(token.tag_ for token in nlp(text))


@pytest.fixture
def context(tmp_path):
    (tmp_path / "context.txt").write_text(CONTEXT)
    return str(tmp_path / "context.txt")


@pytest.mark.parametrize(
    "config",
    [{}, {"tag_dictionary": 5}, {"features": "gao", "model": "memm", "order": 2, "max_iter": 15}],
)
def test_it_tags_unseen_sentences(config):
    nlp, tagger = pipeline(**config)
    tagger.fit(sample_docs(vocab=nlp.vocab))
    gold = sample_docs("test", vocab=nlp.vocab)
    examples = [Example(Doc(nlp.vocab, [t.text for t in doc]), doc) for doc in gold]
    assert nlp.evaluate(examples)["tag_acc"] > 0.75


def test_l1_makes_the_local_tagger_smaller():
    sizes = []
    for penalty in {"sigma": 3}, {"l1": 0.3}:
        nlp, tagger = pipeline(features="gao", model="memm", order=2, max_iter=40, **penalty)
        tagger.fit(sample_docs(count=40, vocab=nlp.vocab))
        assert tags(nlp, "the") == "DT"
        sizes.append(tagger.predictors()[0].model.weight_count)
    assert sizes[1] < sizes[0] / 5


def test_whitespace_and_empty_docs():
    nlp, tagger = pipeline(NOUNS + VERBS, tag_dictionary=2)
    docs = list(nlp.pipe(["", "\n", "the  dog\n", "to run"]))
    found = [[token.tag_ for token in doc] for doc in docs]
    assert found == [[], ["_SP"], ["DT", "_SP", "NN", "_SP"], ["TO", "VB"]]
    assert tagger.predict([]) == []


@pytest.mark.parametrize(("overwrite", "expected"), [(False, "DT X"), (True, "DT NN")])
def test_existing_tags_stay_unless_overwritten(overwrite, expected):
    nlp, _ = pipeline(NOUNS + VERBS, overwrite=overwrite)
    assert tags(nlp, Doc(nlp.vocab, ["the", "dog"], tags=["", "X"])) == expected


def test_a_doc_of_another_vocab_can_name_its_tags():
    _, tagger = pipeline(NOUNS + VERBS)
    assert tags(tagger, spacy.blank("en")("the dog")) == "DT NN"


@pytest.mark.parametrize(
    ("threshold", "dog", "cat"),
    [(0, "VB", "VB"), (3, "NN", "VB"), (2, "NN", "NN"), (99, "VB", "VB")],
)
def test_the_dictionary_binds_words_seen_often_enough(context, threshold, dog, cat):
    nlp, _ = pipeline(NOUNS + VERBS, features=context, tag_dictionary=threshold)
    assert tags(nlp, "to dog") == f"TO {dog}"
    assert tags(nlp, "to cat") == f"TO {cat}"
    assert tags(nlp, "to fly") == "TO VB"
    assert {doc[1].tag_ for doc in nlp.pipe(["to dog"] * 20)} == {dog}


def test_an_untagged_token_does_not_count_in_the_dictionary(context):
    nlp, _ = pipeline([*NOUNS, *VERBS, "the/DT cat/"], features=context, tag_dictionary=3)
    assert tags(nlp, "to cat") == "TO VB"


def test_the_dictionary_is_saved(context, tmp_path):
    nlp, tagger = pipeline(NOUNS + VERBS, features=context, tag_dictionary=3)
    nlp.to_disk(tmp_path / "tagger")
    assert tags(spacy.load(tmp_path / "tagger"), "to dog") == "TO NN"
    assert tags(pickle.loads(pickle.dumps(tagger)), nlp.make_doc("to dog")) == "TO NN"


def test_continuing_adds_to_the_dictionary_and_training_anew_replaces_it(context):
    old = pipeline(NOUNS + VERBS, features=context, tag_dictionary=3)[1].to_bytes()
    nlp, tagger = pipeline()
    more = ["very/RB dog/JJ"] * 3 + ["very/RB cat/JJ"]
    tagger.from_bytes(old).fit(tagged(nlp, more), resume=True)
    for word in "dog", "cat":  # only the two texts together have "cat" three times
        assert tags(nlp, f"the {word}") == "DT NN"
        assert tags(nlp, f"very {word}") == "RB JJ"
        assert "VB" not in tags(nlp, f"to {word}")

    nlp, tagger = pipeline(features=context, tag_dictionary=3)
    tagger.from_bytes(old).fit(tagged(nlp, [*VERBS, "the/DT cow/NN"]))
    assert tags(nlp, "to dog") == "TO VB"


def test_a_tagger_of_pairs_is_continued_with_pairs_and_keeps_its_morphs():
    nlp, tagger = pipeline()
    tagger.fit([Doc(nlp.vocab, ["it", "is"], tags=["PRP PRON", "VBZ AUX"])])
    model = tagger.predictors()[0].model
    tagger.use_model(replace(model, meta=model.meta | {"morphs": {"VBZ": "Tense=Pres"}}))
    with pytest.raises(CorpusError, match="no pos_"):
        tagger.fit(tagged(nlp, ["it/PRP runs/VBZ"]), resume=True)

    more = Doc(nlp.vocab, ["it", "runs"], tags=["PRP", "VBZ"], pos=["PRON", "VERB"])
    tagger.fit([more] * 3, resume=True)
    assert tagger.predictors()[0].model.tags.types == ("PRP PRON", "VBZ AUX", "VBZ VERB")
    verb = nlp("it runs")[1]
    assert (verb.tag_, verb.pos_, str(verb.morph)) == ("VBZ", "VERB", "Tense=Pres")


def test_continuing_can_drop_a_dictionary_but_not_start_one(context):
    old = pipeline(NOUNS + VERBS, features=context, tag_dictionary=3)[1].to_bytes()
    nlp, tagger = pipeline(tag_dictionary=0)
    tagger.from_bytes(old).fit(tagged(nlp, VERBS), resume=True)
    assert tags(nlp, "to dog") == "TO VB"

    nlp, continued = pipeline(tag_dictionary=1)
    with pytest.warns(CrfChunkWarning, match="has no tag dictionary"):
        continued.from_bytes(tagger.to_bytes()).fit(tagged(nlp, ["to/TO dog/VB"]), resume=True)
    assert tags(nlp, "the dog") == "DT NN"


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("tags", lambda table: table + np.uint16(4)),
        ("counts", lambda table: table[1:]),
        ("words", lambda table: table.astype(np.float32)),
        ("threshold", np.zeros_like),
    ],
)
def test_a_damaged_dictionary_is_refused_and_the_old_model_stays(context, name, spoil):
    nlp, tagger = pipeline(NOUNS + VERBS, features=context, tag_dictionary=3)
    model = model_from_bytes(srsly.msgpack_loads(tagger.to_bytes())[0], "test")
    key = f"dictionary.{name}"
    spoiled = replace(model, tables=model.tables | {key: spoil(model.tables[key])})
    with pytest.raises(ModelError, match=r"is damaged: .*dictionary"):
        tagger.from_bytes(srsly.msgpack_dumps([model_to_bytes(spoiled)]))
    assert tags(nlp, "to dog") == "TO NN"


@pytest.mark.parametrize(
    ("column", "expected"),
    [("fine", [("DT", ""), ("NNS", "")]), ("universal", [("DET", "DET"), ("NOUN", "NOUN")])],
)
def test_the_command_learns_either_column_of_a_treebank(tmp_path, column, expected):
    rows = ["1 The the DET DT _ 2 det _ _", "2 owls owl NOUN NNS _ 0 root _ _", "", ""]
    corpus, output = tmp_path / "trees.conllu", tmp_path / "tagger"
    corpus.write_text("\n".join(rows).replace(" ", "\t") * 3)
    flags = "--task", "tag", "--tag-column", column, "--tag-dictionary", 2, "--threads", 1
    assert not run("train", corpus, "-o", output, *flags)[0]
    assert [(t.tag_, t.pos_) for t in spacy.load(output)("The owls")] == expected
    assert json.loads(run("evaluate", output, corpus, "--json")[1])["accuracy"] == 1


def test_a_label_may_set_a_fine_tag_a_universal_one_and_features():
    nlp = spacy.blank("xx")
    tagger = nlp.add_pipe("crf_tagger")
    tagger.fit(
        [Doc(nlp.vocab, words=["cats", "are", "here"], tags=["NNS NOUN", "VBP AUX", "RB ADV"])]
    )
    model = tagger.predictors()[0].model
    tagger.use_model(replace(model, meta=model.meta | {"morphs": {"NNS": "Number=Plur"}}))
    doc = tagger(spacy.blank("xx")("cats are\nhere"))
    assert [(token.tag_, token.pos_, str(token.morph)) for token in doc] == [
        ("NNS", "NOUN", "Number=Plur"),
        ("VBP", "AUX", ""),
        ("_SP", "SPACE", ""),
        ("RB", "ADV", ""),
    ]
