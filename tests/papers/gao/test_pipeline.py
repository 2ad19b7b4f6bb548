"""The re-ranker as a user meets it."""

from dataclasses import replace

import numpy as np
import pytest
import spacy
from commands import run
from spacy.tokens import Doc
from support import ROOT, SAMPLE, extents, sample_docs, trained

from spacy_crfchunk.chain.model.storage import model_to_bytes
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning, ModelError, SettingsError
from spacy_crfchunk.papers.gao import reranking as training
from spacy_crfchunk.papers.gao.estimators import ESTIMATORS, Choice
from spacy_crfchunk.papers.gao.reranker import Reranker
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder

pytestmark = pytest.mark.filterwarnings("ignore:The re-ranker lowers")


def load(model):
    return ChunkFinder.from_bytes(model_to_bytes(model), "m.crf")


def finder_of(nlp):
    return nlp.get_pipe("crf_chunker").predictors()[-1]


@pytest.fixture(scope="module")
def contrary(reranking):
    """A model whose re-ranker chooses the least probable candidate."""
    weights = -reranking.encoder.training.base_weights()
    weights[1] = 1e-6
    return reranking.encoder.reranker(weights).stored({})


@pytest.mark.parametrize("name", ESTIMATORS)
def test_each_estimator_is_saved_with_the_model(trainer, reranking, name):
    model, batch = reranking.train(name), trainer.problem.dataset.batch
    assert ESTIMATORS[name].hyperparameter in model.meta["reranker"]["training"]
    before, after = Reranker.of(model), load(model).decoder
    assert len(before.keys) and before.weights.all()
    np.testing.assert_array_equal(after.weights, before.weights)
    np.testing.assert_array_equal(after.predict(batch), before.predict(batch))


def test_a_model_with_no_reranker_decodes_by_itself(trainer):
    finder = load(trainer.model())
    assert finder.decoder is finder.model


def test_the_chunker_uses_its_reranker_and_keeps_spans_whole(trainer, contrary):
    def chunks(model, **config):
        chunker = spacy.blank("en").add_pipe("crf_chunker", config=config)
        chunker.use_model(load(model).model)
        docs = sample_docs("test", vocab=chunker.vocab)
        for doc in docs:
            doc.spans["names"] = [doc[1:3]]
        return [extents(doc.spans["chunks"]) for doc in chunker.pipe(docs)]

    def cuts_a_name(found):
        return any(2 in (start, end) for doc in found for start, end, _ in doc)

    assert chunks(contrary) != chunks(trainer.model())
    assert cuts_a_name(chunks(contrary))
    assert not cuts_a_name(chunks(contrary, keep_whole="names"))


@pytest.mark.parametrize("config", [{"scheme": "bio"}, {"model": "semicrf"}, {"model": "memm"}])
def test_it_trains_with_no_tags_and_takes_any_text(config):
    nlp = trained(40, types=["NP"], rerank="perceptron", max_iter=15, **config)
    assert isinstance(finder_of(nlp).decoder, Reranker)
    empty, blank, long = nlp.pipe(["", " \n", "The company sold a new plant . " * 300])
    assert not empty.spans["chunks"] and not blank.spans["chunks"]
    assert not nlp("").spans["chunks"]
    assert sum(span.text == "a new plant" for span in long.spans["chunks"]) == 300


def test_the_accurate_config_trains_a_pipeline_for_raw_text(tmp_path):
    corpora = [SAMPLE / "train.txt", "--dev", SAMPLE / "test.txt"]
    flags = ["--config", ROOT / "configs" / "accurate.cfg", "--types", "NP", "--threads", 1]
    status, _, messages = run("train", *corpora, "-o", tmp_path / "out", *flags)
    assert status == 0
    assert "re-ranker: making candidate lists, part 5 of 5" in messages
    nlp = spacy.load(tmp_path / "out")
    assert isinstance(finder_of(nlp).decoder, Reranker)
    assert "a new plant" in [span.text for span in nlp("They sold a new plant.").noun_chunks]


def test_a_reranker_that_does_harm_is_reported(reranking, monkeypatch):
    monkeypatch.setattr(training, "choose", lambda *_: Choice(0.1, 1, held_out_f=0.5))
    with pytest.warns(CrfChunkWarning, match=r"lowers F on held-out text, from .* to 50\.00"):
        reranking.train("perceptron")


def test_too_few_sentences_are_refused():
    assert isinstance(finder_of(trained(6, rerank="maxent-l2")).decoder, Reranker)
    with pytest.raises(CorpusError, match=r"at least 6 sentences .* there are 3"):
        trained(3, rerank="maxent-l2")


def test_features_that_read_nothing_are_refused(tmp_path):
    (tmp_path / "bias.txt").write_text("bias\n")
    with pytest.raises(SettingsError, match="read the tokens"):
        trained(10, rerank="maxent-l2", features=str(tmp_path / "bias.txt"))


def test_it_trains_on_texts_with_no_sentence_boundaries():
    nlp = spacy.blank("en")
    whole = Doc.from_docs(sample_docs(count=60, vocab=nlp.vocab), attrs=["TAG"])
    texts = [whole.copy() for _ in range(6)]
    assert not whole.has_annotation("SENT_START")
    config = {"rerank": "boosting", "types": ["NP"], "max_iter": 5, "threads": 1}
    nlp.add_pipe("crf_chunker", config=config).fit(texts)
    assert finder_of(nlp).model.meta["reranker"]["training"]["f"] > 0.9


@pytest.mark.parametrize(
    "change",
    [
        {"templates": "type[0]"},
        {"templates": []},
        {"templates": ["bias"]},
        {"templates": ["_words[0]"]},
        {"templates": ["type[first]"]},
        {"sources": ["plain"]},
        {"sources": ["plain", "lemma"]},
        {"sources": [[], []]},
        {"candidates": 0},
        {"candidates": 10**9},
        {"candidates": 2.5},
        {"beam": -1.0},
        {"beam": None},
    ],
)
def test_a_damaged_description_is_refused(contrary, change):
    meta = contrary.meta | {"reranker": contrary.meta["reranker"] | change}
    with pytest.raises(ModelError, match=r"m\.crf is damaged: .*re-ranker"):
        load(replace(contrary, meta=meta))


def test_damaged_arrays_are_refused(trainer, contrary):
    keys, weights = contrary.tables["reranker.keys"], contrary.tables["reranker.weights"]
    changes = [
        {"meta": trainer.model().meta},
        {"tables": {}},
        {"tables": {"reranker.keys": keys, "reranker.weights": weights[1:]}},
        {"tables": {"reranker.keys": keys, "reranker.weights": weights * np.nan}},
        {"tables": {"reranker.keys": keys.astype(np.int64), "reranker.weights": weights}},
    ]
    for change in changes:
        with pytest.raises(ModelError, match=r"m\.crf is damaged: .*re-?ranker"):
            load(replace(contrary, **change))
