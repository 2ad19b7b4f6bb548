from dataclasses import replace

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from support import extents, sample_docs, texts, trained, trainer_for

from spacy_crfchunk import CrfChunkError, CrfChunkWarning
from spacy_crfchunk.chain.training import memory
from spacy_crfchunk.corpus import read_docs
from spacy_crfchunk.settings import OPTIMIZERS
from spacy_crfchunk.tasks.inputs import unchunked

CONFIG = {"features": "words", "types": ["NP"], "threads": 1}


def examples_for(nlp, name="train", count=None):
    return [
        Example(unchunked(doc, gold_tags=False), doc) for doc in sample_docs(name, count, nlp.vocab)
    ]


def annotated(vocab, text, *spans, **attributes):
    doc = Doc(vocab, words=text.split(), **attributes)
    doc.spans["chunks"] = [Span(doc, *span) for span in spans]
    return doc


def test_updates_reach_the_model_that_fit_does():
    nlp = spacy.blank("en")
    chunker, examples = (
        nlp.add_pipe("crf_chunker", config={"max_iter": 6, **CONFIG}),
        examples_for(nlp, count=40),
    )
    nlp.initialize(lambda: examples)
    losses = [nlp.update(examples[i : i + 2])["crf_chunker"] for i in range(8)]
    assert losses[0] > losses[4] > losses[5] == losses[7]
    stepped = chunker.to_bytes()
    chunker.fit(examples)
    assert chunker.to_bytes() == stepped


def test_an_update_with_unseen_examples_learns_them():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"features": "words"})
    examples = examples_for(nlp, count=20)
    nlp.initialize(lambda: examples)
    nlp.update(examples)
    gold = annotated(nlp.vocab, "zip zap zop", (0, 3, "NOISE"))
    new = [Example(unchunked(gold), gold)]
    with pytest.warns(CrfChunkWarning, match="had not seen"):
        nlp.update(new)
    for _ in range(25):
        nlp.update(new)
    doc = nlp("zip zap zop")
    assert extents(doc.spans["chunks"]) == [(0, 3, "NOISE")]


def test_fit_takes_tags_from_the_components_before_it():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_tagger", config={"max_iter": 15}).fit(sample_docs())
    chunker = nlp.add_pipe("crf_chunker", config={"features": "paper", "types": ["NP"]})
    untagged = [
        annotated(nlp.vocab, doc.text, *extents(doc.spans["chunks"])) for doc in sample_docs()
    ]
    chunker.fit(untagged)
    assert texts(nlp("The committee approved a new budget.").noun_chunks) == [
        "The committee",
        "a new budget",
    ]
    assert not untagged[0].has_annotation("TAG")


@pytest.mark.parametrize("config", [{}, {"order": 2, "scheme": "bio"}], ids=str)
def test_resuming_adds_words_and_types_and_keeps_the_rest(config):
    nlp = trained(count=None, **config)
    before = nlp.evaluate(examples_for(nlp, "test"))["spans_chunks_f"]
    new = [
        annotated(nlp.vocab, "We heard zip zap .", (0, 1, "NP"), (1, 2, "VP"), (2, 4, "NOISE"))
    ] * 5
    with pytest.warns(CrfChunkWarning, match="has no ADJP"):
        nlp.get_pipe("crf_chunker").fit(new, resume=True)
    doc = nlp("We heard zip zap.")
    assert (2, 4, "NOISE") in extents(doc.spans["chunks"])
    assert nlp.evaluate(examples_for(nlp, "test"))["spans_chunks_f"] > before - 0.05


@pytest.mark.parametrize("scheme", ["bio", "bioes"])
def test_unknown_labels_are_not_outside(tmp_path, scheme):
    """`cats` is seen thrice with no label and once as a noun phrase."""
    path = tmp_path / "partial.txt"
    path.write_text(
        "cats B-NP\nsleep O\n\n" + "cats ?\nsleep O\n\n" * 3 + "big B-NP\nold ?\ndogs I-NP\n"
    )
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"scheme": scheme, "sigma": 5.0, **CONFIG}).fit(
        read_docs(path, nlp.vocab)
    )
    doc = nlp("cats sleep")
    assert texts(doc.noun_chunks) == ["cats"]
    assert doc[0]._.chunk._.chunk_score > 0.9
    assert all(token._.chunk for token in nlp("big old dogs"))
    with pytest.raises(CrfChunkError, match="needs every token's label"):
        trainer_for(read_docs(path, nlp.vocab), optimizer="gis").train()


def test_gold_that_cannot_be_learned_is_reported():
    vocab = spacy.blank("en").vocab
    with pytest.warns(CrfChunkWarning, match="1 gold spans .* overlap .* 'b'"):
        trainer_for([annotated(vocab, "a b c", (0, 2, "NP"), (1, 2, "NP"))])
    with pytest.warns(CrfChunkWarning, match="cross a sentence boundary"):
        trainer_for(
            [annotated(vocab, "a b c", (0, 2, "NP"), (2, 3, "NP"), sent_starts=[True, True, False])]
        )
    with pytest.warns(
        CrfChunkWarning, match=r"1 of 2 gold chunks are longer than max_length \(2\)"
    ):
        trainer_for(
            [annotated(vocab, "a b c d", (0, 3, "NP"), (3, 4, "NP"))], model="semicrf", max_length=2
        )
    with pytest.warns(CrfChunkWarning, match="1 of 2 examples have no annotation"):
        trainer_for([annotated(vocab, "a", (0, 1, "NP")), Doc(vocab, words=["b"])])
    with pytest.raises(CrfChunkError, match="no chunk of type VP"):
        trainer_for([annotated(vocab, "a", (0, 1, "NP"))], types=["VP"])
    with pytest.raises(CrfChunkError, match="has no label"):
        trainer_for([annotated(vocab, "a", (0, 1))])


@pytest.mark.parametrize(
    "config",
    [{}, {"order": 2}, {"model": "semicrf", "max_length": 1}, {"optimizer": "perceptron"}],
    ids=str,
)
def test_one_token_is_enough_to_train_on(config):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config=config).fit([annotated(nlp.vocab, "cats", (0, 1, "NP"))])
    assert texts(nlp("cats").noun_chunks) == ["cats"]


def test_too_big_for_memory_is_refused_with_what_would_fit(monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 3e8)
    with pytest.raises(CrfChunkError, match=r"need about \d.* GB.*would fit: --support supported"):
        trainer_for(sample_docs(), order=2, support="complete")


def test_memory_is_not_asked_for_weights_that_twins_share(monkeypatch):
    config = {"order": 2, "support": "complete", "scheme": "bio"}
    weights = int(trainer_for(sample_docs(), **config).problem.parameters.sharers.sum())
    unshared = memory._PROCESS_BYTES + 4 * weights * OPTIMIZERS["lbfgs"].vectors
    monkeypatch.setattr(memory, "memory_limit", lambda: unshared)
    trainer_for(sample_docs(), **config)
    with pytest.raises(CrfChunkError, match=r"would fit: .*complete --optimizer perceptron"):
        trainer_for(sample_docs(), optimizer="owlqn", **config)


def test_too_many_labels_are_refused():
    vocab = spacy.blank("en").vocab
    docs = [annotated(vocab, "a", (0, 1, f"T{i}")) for i in range(300)]
    with pytest.raises(CrfChunkError, match="limit is 1,000"):
        trainer_for(docs)
    with pytest.raises(CrfChunkError, match="Use order 1"):
        trainer_for(docs[:200], order=2)


def test_the_bundled_model_still_runs_on_raw_text_after_resuming():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"types": ["NP"], "max_iter": 3}).fit(
        sample_docs(count=5), resume=True
    )
    assert texts(nlp("The cat sat.").noun_chunks) == ["The cat"]


def test_a_continued_model_keeps_the_conventions_of_its_base():
    chunker = spacy.blank("en").add_pipe("crf_chunker", config={**CONFIG, "max_iter": 3})
    chunker.fit(sample_docs(count=5))
    model = chunker.predictors()[0].model
    conventions = {"balanced": True, "joins_possessives": True}
    chunker.use_model(replace(model, meta=model.meta | conventions))
    chunker.fit(sample_docs(count=5), resume=True)
    assert conventions.items() <= chunker.predictors()[0].model.meta.items()


def test_a_second_chunker_does_not_learn_the_first_ones_output():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    second = nlp.add_pipe("crf_chunker", "food", config={"spans_key": "food", "pretrained": None})
    with nlp.select_pipes(disable=["food"]):
        gold, other = nlp("Stir the sauce"), nlp("The cat sat.")
    gold.spans["food"] = [Span(gold, 1, 3, "FOOD")]
    with pytest.warns(CrfChunkWarning, match="1 of 2 examples"):
        second.fit([gold, other])
    assert second.labels == ("FOOD",)


def test_training_another_component_leaves_a_working_chunker_alone():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    with pytest.warns(CrfChunkWarning, match="stays as it is"):
        nlp.update([Example.from_dict(nlp.make_doc("Cats sleep."), {"cats": {"A": 1}})])
    assert texts(nlp("The cat sat.").noun_chunks) == ["The cat"]


def test_useless_settings_and_data_are_not_passed_over():
    chunker = spacy.blank("en").add_pipe("crf_chunker", config={"l1": 1e5})
    with pytest.warns(CrfChunkWarning, match="every weight is zero"):
        chunker.fit(sample_docs(count=5))
    with pytest.raises(CrfChunkError, match="to score on"):
        chunker.fit(sample_docs(count=5), dev=[Doc(chunker.vocab, words=["a"])])


@pytest.mark.parametrize(
    "config",
    [{"order": 2.0}, {"order": True}, {"types": 5}, {"types": []}, {"features": ["word[0]"]}],
    ids=str,
)
def test_a_config_value_of_the_wrong_type_is_refused(config):
    with pytest.raises(CrfChunkError, match=next(iter(config))):
        spacy.blank("en").add_pipe("crf_chunker", config=config)


@pytest.mark.filterwarnings("error::spacy_crfchunk.errors.CrfChunkWarning")
def test_updating_after_initializing_with_no_examples():
    nlp = spacy.blank("en")
    chunker = nlp.add_pipe("crf_chunker")
    nlp.initialize()
    nlp.update([Example.from_dict(nlp.make_doc("Stir it"), {"spans": {"chunks": [(0, 4, "ACT")]}})])
    assert chunker.labels == ("ACT",)
