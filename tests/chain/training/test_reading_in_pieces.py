"""Fitting reads a corpus a piece at a time, and keeps no Doc."""

import gc

import pytest
import spacy
from spacy.tokens import Doc, Span
from support import sample_docs

from spacy_crfchunk.chain.model.storage import model_to_bytes
from spacy_crfchunk.commands.building import train_pipeline
from spacy_crfchunk.errors import CrfChunkWarning
from spacy_crfchunk.tasks import fitting
from spacy_crfchunk.tasks.chunk.gold import ChunkTask
from spacy_crfchunk.tasks.recipe import Recipe
from spacy_crfchunk.tasks.tag.gold_tags import TagTask
from spacy_crfchunk.tasks.task import TokenTask

QUICK = {"threads": 1, "max_iter": 2}


@pytest.mark.parametrize(
    ("task", "given"), [(ChunkTask, {}), (TagTask, {"task": "tag", "tag_dictionary": 2})]
)
def test_the_size_of_the_pieces_changes_nothing(task, given, monkeypatch):
    docs, files = sample_docs(count=30), []
    for size in 1000, 1:
        monkeypatch.setattr(TokenTask, "docs_at_once", size)
        run = fitting.Fitting(task(), QUICK | given, iter(docs))
        run.trainer.train()
        files.append(model_to_bytes(run.model()))
    assert files[0] == files[1]


def test_omissions_are_counted_over_all_pieces(monkeypatch):
    monkeypatch.setattr(TokenTask, "docs_at_once", 2)
    docs = sample_docs(count=5)
    for doc in docs:
        doc.spans["chunks"] = [Span(doc, 0, 2, "NP"), Span(doc, 1, 2, "NP")]
    with pytest.warns(CrfChunkWarning, match="5 gold spans are empty or overlap") as warnings:
        fitting.Fitting(ChunkTask(), QUICK, docs)
    assert len(warnings) == 1


@pytest.mark.parametrize("keep_docs", [True, False])
def test_docs_that_are_not_kept_are_gone_when_the_optimizer_runs(keep_docs, monkeypatch):
    monkeypatch.setattr("spacy_crfchunk.commands.building.SAMPLE", 3)
    nlp, alive = spacy.blank("en"), []
    docs, make_trainer = sample_docs(count=30, vocab=nlp.vocab), fitting.Trainer

    def counting(*arguments):
        gc.collect()
        alive.append(sum(type(o) is Doc and o.vocab is nlp.vocab for o in gc.get_objects()))
        return make_trainer(*arguments)

    monkeypatch.setattr(fitting, "Trainer", counting)
    train_pipeline(nlp, Recipe(given=QUICK, tagger="none"), docs, keep_docs=keep_docs)
    assert (alive, len(docs)) == (([30], 30) if keep_docs else ([3], 0))


def test_a_huge_tag_set_gets_an_estimate_before_any_training():
    vocab = spacy.blank("en").vocab
    doc = Doc(vocab, words=["a"] * 200, tags=[f"T{i}" for i in range(200)])
    with pytest.warns(CrfChunkWarning, match=r"200 tags\. An iteration will take roughly"):
        fitting.Fitting(TagTask(), {"task": "tag"}, [doc])
