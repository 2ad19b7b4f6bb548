"""A finished Doc depends on nothing that runs later, and a component knows where it stands."""

import copy
import gc
import json
import pickle
import subprocess
import sys
import warnings

import pytest
import spacy
from spacy.cli.find_threshold import find_threshold
from spacy.tokens import Doc, DocBin, Span
from spacy.training import Example
from support import SAMPLE, sample_docs, texts, trained

from spacy_crfchunk import CrfChunkWarning, install_noun_chunks
from spacy_crfchunk.pipeline.examples import Corpus
from spacy_crfchunk.tasks.inputs import unchunked

TEXT = "The committee approved a new budget on Monday."
NOUNS = ["The committee", "a new budget", "Monday"]
QUICKLY = {"max_iter": 5, "threads": 1}


def python(code, data=b""):
    result = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True)
    assert result.returncode == 0, result.stderr.decode()
    return json.loads(result.stdout)


def scores(doc):
    return [span._.chunk_score for span in doc.spans["chunks"]]


def on_the_same_vocab(nlp, config):
    other = spacy.blank("en", vocab=nlp.vocab)
    return other, other.add_pipe("crf_chunker", config=config)


def in_its_place(nlp, config):
    return nlp, nlp.replace_pipe("crf_chunker", "crf_chunker", config=config)


@pytest.mark.parametrize("types", ["NP", "VP"])
@pytest.mark.parametrize("add_another", [on_the_same_vocab, in_its_place])
def test_a_later_chunker_changes_no_finished_doc(add_another, types):
    nlp = trained(count=None, types=["NP"])
    expected, doc = scores(nlp(TEXT)), nlp(TEXT)
    saved = doc.to_bytes()
    other, chunker = add_another(nlp, {"types": types, "features": "words", **QUICKLY})
    chunker.fit(sample_docs(count=3))
    other(TEXT)
    gc.collect()
    for each in doc.copy(), Doc(nlp.vocab).from_bytes(saved), doc:
        assert texts(each.noun_chunks) == NOUNS
        assert scores(each) == expected


def test_training_changes_no_finished_doc():
    nlp = trained()
    expected, doc = scores(nlp(TEXT)), nlp(TEXT)
    nlp.get_pipe("crf_chunker").fit(sample_docs(count=3))
    assert scores(doc) == expected != scores(nlp(TEXT))


def test_tokens_keep_their_chunks_when_spans_are_added():
    nlp = trained(count=None, types=["NP"])
    ruler = nlp.add_pipe("span_ruler", config={"spans_key": "chunks", "overwrite": False})
    ruler.add_patterns([{"label": "ACT", "pattern": "approved"}])
    doc = nlp(TEXT)
    assert doc[2]._.chunk.label_ == "ACT"
    doc.spans["chunks"].append(Span(doc, 0, 1, "NP"))
    doc.spans["chunks"].append(Span(doc, 6, 7, "PP"))
    found = [token._.chunk and token._.chunk.text for token in doc]
    assert found == [NOUNS[0]] * 2 + ["approved"] + [NOUNS[1]] * 3 + ["on", "Monday", None]
    doc.spans["chunks"][0] = Span(doc, 0, 1, "NP")
    assert (doc[0]._.chunk.text, doc[1]._.chunk) == ("The", None)
    doc.spans["chunks"][1] = Span(doc, 8, 9, "STOP")
    assert doc[8]._.chunk.text == "."


def test_joined_docs_keep_their_noun_chunks_whatever_runs_later():
    nlp = trained(count=None, types=["NP"])
    joined = Doc.from_docs([nlp(TEXT)])
    nlp.replace_pipe("crf_chunker", "crf_chunker", config={"types": ["VP"]})
    assert texts(joined.noun_chunks) == NOUNS


def test_the_group_that_a_user_installs_is_the_one_that_is_read():
    doc = trained()(TEXT)
    doc.spans["gold"] = [Span(doc, 1, 2, "NP")]
    vocab = spacy.blank("en").vocab
    install_noun_chunks(vocab, "gold")
    (loaded,) = DocBin(docs=[doc]).get_docs(vocab)
    assert texts(loaded.noun_chunks) == ["committee"] and loaded[0]._.chunk is None

    verbs = trained(types=["VP"])
    install_noun_chunks(verbs.vocab)
    doc = verbs(TEXT)
    doc.spans["chunks"] = [Span(doc, 0, 2, "NP")]
    assert texts(doc.noun_chunks) == NOUNS[:1]


def tagged_pipeline():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_tagger", "tags", config=QUICKLY).fit(sample_docs(count=20))
    nlp.add_pipe("crf_chunker", "phrases", config=QUICKLY)
    return nlp


def sourced_behind_a_tagger(nlp):
    source = spacy.blank("en")
    source.add_pipe("crf_chunker", config=QUICKLY)
    nlp.remove_pipe("phrases")
    return nlp.add_pipe("crf_chunker", "phrases", source=source), source


CHUNKERS = {
    "copied": lambda nlp: (copy.deepcopy(nlp.get_pipe("phrases")), nlp),
    "in a copied pipeline": lambda nlp: ((new := copy.deepcopy(nlp)).get_pipe("phrases"), new),
    "in a pickled pipeline": lambda nlp: (
        (new := pickle.loads(pickle.dumps(nlp))).get_pipe("phrases"),
        new,
    ),
    "sourced": sourced_behind_a_tagger,
}


@pytest.mark.parametrize("obtain", CHUNKERS.values(), ids=CHUNKERS)
def test_a_chunker_keeps_its_name_and_learns_from_the_tagger_before_it(obtain):
    nlp = tagged_pipeline()
    chunker, _kept_alive = obtain(nlp)
    untagged = []
    for gold in sample_docs(count=20):
        untagged.append(doc := Doc(chunker.vocab, words=texts(gold)))
        doc.spans["chunks"] = [Span(doc, s.start, s.end, s.label_) for s in gold.spans["chunks"]]
    chunker.fit(untagged)
    assert chunker.name == "phrases"
    assert chunker.predictors()[0].model.meta["settings"]["features"] == "rich"


def test_a_doc_unpickled_in_a_new_process_has_its_extensions_and_roots():
    code = """
import json, pickle, sys
doc = pickle.load(sys.stdin.buffer)
print(json.dumps([doc[1]._.chunk.text, doc[1]._.chunk_iob, doc[1]._.chunk.root.text]))
"""
    assert python(code, pickle.dumps(trained()(TEXT))) == ["The committee", "I-NP", "committee"]


def test_tags_are_written_by_the_model_that_predicted_them():
    nlp = tagged_pipeline()
    tagger, docs = nlp.get_pipe("tags"), [nlp.make_doc(TEXT)]
    expected = [token.tag_ for token in tagger(nlp.make_doc(TEXT))]
    predictions = tagger.predict(docs)
    tagger.fit([Doc(nlp.vocab, words=["a"], tags=["X"])])
    tagger.set_annotations(docs, predictions)
    assert [token.tag_ for token in docs[0]] == expected


def test_the_corpus_reader_keeps_no_doc_past_a_memory_zone():
    nlp, corpus = spacy.blank("en"), Corpus(SAMPLE / "test.txt", gold_tags=True)
    with nlp.memory_zone():
        expected = [example.reference.text for example in corpus(nlp)]
    assert [example.reference.text for example in corpus(nlp)] == expected


def test_spacy_finds_a_threshold(tmp_path):
    trained().to_disk(tmp_path / "nlp")
    DocBin(docs=sample_docs("test", 20)).to_disk(tmp_path / "dev.spacy")
    arguments = tmp_path / "nlp", tmp_path / "dev.spacy", "crf_chunker", "threshold"
    _, best, by_threshold = find_threshold(*arguments, "spans_chunks_f", n_trials=3)
    assert best > 0.5 > by_threshold[1.0]


def test_a_scorer_in_the_config_replaces_the_built_in_one():
    def scored_types(**config):
        nlp = spacy.blank("en")
        nlp.add_pipe("crf_chunker", config=config)
        examples = [Example(unchunked(doc), doc) for doc in sample_docs(count=3, vocab=nlp.vocab)]
        return set(nlp.evaluate(examples)["spans_chunks_per_type"])

    assert scored_types() == {"NP"} < scored_types(scorer={"@scorers": "spacy.spancat_scorer.v1"})


@pytest.mark.parametrize("set_ents", [False, True])
def test_analyze_pipes_knows_whether_entities_are_set(set_ents):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"set_ents": set_ents})
    assert ("doc.ents" in nlp.analyze_pipes()["summary"]["crf_chunker"]["assigns"]) == set_ents
    assert nlp.get_factory_meta("crf_chunker").assigns == ["doc.spans"]


@pytest.mark.parametrize("lang", ["en", "xx"])
def test_labels_are_known_after_initialize(lang):
    nlp = spacy.blank(lang)
    tagger, chunker = nlp.add_pipe("crf_tagger"), nlp.add_pipe("crf_chunker")
    gold = Doc(nlp.vocab, words=["Stir", "it"], tags=["VB", "PRP"])
    gold.spans["chunks"] = [Span(gold, 0, 1, "ACT")]
    nlp.initialize(lambda: [Example(unchunked(gold), gold)])
    assert (tagger.labels, chunker.labels) == (("PRP", "VB"), ("ACT",))


def test_naming_a_default_that_tightens_the_tolerance_is_pointed_out():
    def fit(**config):
        spacy.blank("en").add_pipe("crf_chunker", config=config).fit(sample_docs(count=2))

    with pytest.warns(CrfChunkWarning, match="Naming sigma.*0.001, not 0.05"):
        fit(sigma=1.0)
    with warnings.catch_warnings():
        warnings.simplefilter("error", CrfChunkWarning)
        fit(sigma=2.0)
        fit(sigma=1.0, tolerance=0.05)


def test_chunking_imports_little_and_nothing_that_trains_or_reads_corpora():
    modules = python("""
import json, sys, spacy
nlp = spacy.blank("en")
nlp.add_pipe("crf_chunker")
[chunk.root for chunk in nlp("The cat (a tabby) sat on the mat.").noun_chunks]
print(json.dumps([name for name in sys.modules if name.startswith("spacy_crfchunk")]))
""")
    unwanted = "training", "teaching", "formats", "rules", "fitting", "papers", "semimarkov"
    assert [name for name in modules if set(unwanted) & set(name.split("."))] == []
    assert len(modules) <= 65
