"""Proposals, their features and their counts, against direct computation."""

from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest
from support import sample_docs, trainer_for

from spacy_crfchunk.chain.model.model import TagChoices
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.papers.gao.chunkings import ATTRIBUTES, UnitAttributes, choose_sources
from spacy_crfchunk.papers.gao.jackknife import FOLDS, jackknife, proposed_by
from spacy_crfchunk.papers.gao.proposals import LONGEST, propose
from spacy_crfchunk.papers.gao.reranker import Reranker


def describe_units(tag_set, tags, words, classes):
    units = []
    for tag, word, word_class in zip(tags, words, classes, strict=True):
        if not tag_set.grammar.continues[tag]:
            units.append((tag_set.tags[tag][1], [], []))
        units[-1][1].append(word)
        units[-1][2].append(word_class)
    labels = [kind or classes[0] for kind, _, classes in units]
    for i, (kind, words, classes) in enumerate(units):
        yield {
            "type": kind,
            "label": labels[i],
            "marker": kind or words[0],
            "size": min(len(words), 8),
            "first": words[0],
            "last": words[-1],
            "first_class": classes[0],
            "last_class": classes[-1],
            "words": tuple(words),
            "classes": tuple(classes),
            "pattern": tuple(name for name, _ in groupby(classes)),
            "earlier": min(labels[:i].count(labels[i]), 2),
            "later": min(labels[i + 1 :].count(labels[i]), 2),
        }


def test_units_are_alike_just_when_their_descriptions_are(trainer):
    model, batch = trainer.model(), trainer.problem.dataset.select(np.arange(25)).batch
    words, classes = (batch.values[model.structure.attributes.index(a)] for a in ("plain", "tag"))
    (proposals,) = propose(model, batch, 8, 20.0)
    units, tokens = UnitAttributes(proposals, model.tags, words, classes), proposals.tokens
    described = [
        unit
        for i, j in pairwise(proposals.bounds)
        for unit in describe_units(
            model.tags,
            proposals.tags[i:j],
            words[tokens[i:j]].tolist(),
            classes[tokens[i:j]].tolist(),
        )
    ]
    assert set(ATTRIBUTES) == set(described[0])
    for name in ATTRIBUTES:
        ours, theirs = getattr(units, name).tolist(), [unit[name] for unit in described]
        assert 1 < len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))


@pytest.mark.parametrize(
    ("attributes", "sources"),
    [
        (["plain", "suffix2", "tag", "word"], ["plain", "tag"]),
        (["shape", "suffix2", "word"], ["word", "suffix2"]),
        (["col2", "col3"], ["col2", "col3"]),
        (["tag"], ["tag", "tag"]),
    ],
)
def test_sources_are_what_the_model_reads(attributes, sources):
    assert choose_sources(attributes) == sources


def test_lists_hold_the_best_taggings_within_the_beam(trainer):
    model, batch = trainer.model(), trainer.problem.dataset.batch
    wanted = [
        (tags.tolist(), pytest.approx(p - each.scores[0]))
        for each in model.n_best(batch, 6)
        for tags, p in zip(*each, strict=True)
        if each.scores[0] - p <= 4
    ]
    found = [
        (block.tags[i:j].tolist(), p)
        for block in propose(model, batch, 6, 4.0)
        for (i, j), p in zip(pairwise(block.bounds), block.log_probabilities, strict=True)
    ]
    assert found == wanted
    assert len(batch.bounds) < len(found) < 6 * (len(batch.bounds) - 1)


def test_training_rows_score_as_the_stored_reranker_does(trainer, reranking):
    model, encoder = trainer.model(), reranking.encoder
    dataset = trainer_for(sample_docs("test"), features="rich").problem.dataset
    proposed = proposed_by(model, dataset)
    lists = encoder.encode(proposed)
    weights = np.random.default_rng(0).choice(np.float32([-0.5, 0, 0.25]), lists.width)
    weights[0] = 0.7
    reranker = Reranker.of(encoder.reranker(weights).stored({}))
    (block,) = proposed.blocks
    keys, bounds = reranker.make_keys(dataset.batch, block)
    weight_of = Counter(dict(zip(encoder.keys.tolist(), weights[1:].tolist(), strict=True)))
    direct = 0.7 * block.log_probabilities + [
        sum(weight_of[key] for key in keys[:, i:j].reshape(-1).tolist())
        for i, j in pairwise(bounds)
    ]
    np.testing.assert_allclose(reranker.scores(dataset.batch, block), direct, atol=1e-4)
    relative = direct - direct[lists.bounds[:-1]].repeat(lists.sizes)
    np.testing.assert_allclose(lists.features.times(weights), relative, atol=1e-4)
    chosen = model.tags.decode(reranker.predict(dataset.batch))
    assert lists.f_score(weights) == proposed.dataset.f_score(chosen)
    assert lists.f_score(weights) != lists.f_score(lists.base_weights())


def test_unknown_labels_count_neither_way(trainer, reranking):
    model = trainer.model()
    dataset = trainer_for(sample_docs("test"), features="rich").problem.dataset
    dataset = dataset.forgetting(np.arange(len(dataset.chunks)) % 3 == 0)
    proposed = proposed_by(model, dataset)
    lists = reranking.encoder.encode(proposed)
    chosen = model.tags.decode(model.predict(dataset.batch))
    assert lists.f_score(lists.base_weights()) == proposed.dataset.f_score(chosen)


def test_jackknifed_lists_come_from_models_that_never_saw_them(trainer, reranking):
    model, train = trainer.model(), trainer.problem.dataset
    folds = list(jackknife(model, trainer.settings, train))
    assert len(folds) == FOLDS
    joined = Batch.join([fold.dataset.batch for fold in folds])
    np.testing.assert_array_equal(joined.values, train.batch.values)
    lists = reranking.encoder.training
    seen = train.f_score(model.tags.decode(model.predict(train.batch)))
    assert lists.f_score(lists.base_weights()) < seen - 0.03


def test_no_chunker_sees_the_held_out_part(trainer, monkeypatch):
    train, seen = trainer.problem.dataset.select(np.arange(16)), []
    select = Dataset.select

    def note(dataset, sequences):
        seen.extend([set(sequences.tolist())] * (dataset is train))
        return select(dataset, sequences)

    monkeypatch.setattr(Dataset, "select", note)
    parts = list(jackknife(trainer.model(), trainer.settings, train, hold_out=True))
    trained_on, chunked = seen[::2], seen[1::2]
    assert len(parts) == FOLDS + 1 and chunked[-1] == {14, 15}
    assert trained_on == [set(range(14)) - part for part in chunked]


@pytest.mark.parametrize("config", [{}, {"scheme": "bio", "order": 2}, {"model": "semicrf"}])
def test_a_long_sequence_is_ranked_in_pieces_that_join(config):
    trainer = trainer_for(sample_docs(count=60), types=["NP"], max_iter=10, **config).train()
    model, values = trainer.model(), trainer.problem.dataset.batch.values
    batch = Batch(values, np.array([0, 9, values.shape[1]]))
    sets = np.array([np.ones(len(model.tags), bool), model.tags.type_of < 0])
    allowed = TagChoices(sets, (np.arange(len(batch)) % 17 == 0).astype(np.int32))
    tags, sizes = np.full(len(batch), -1), []
    for block in propose(model, batch, 5, 50.0, allowed):
        assert sets[allowed.choices[block.tokens], block.tags].all()
        sizes += np.diff(block.bounds).tolist()
        tags[block.tokens] = block.tags  # each list's last, and worst, candidate
    assert max(sizes) <= LONGEST < len(batch) / 4
    assert tags.min() >= 0 and (tags != model.predict(batch, allowed)).any()
    assert model.tags.grammar.follows[tags[:-1], tags[1:]].all()


def test_one_huge_chunk_is_its_own_only_candidate(trainer):
    model, values = trainer.model(), trainer.problem.dataset.batch.values
    batch = Batch(values, np.array([0, values.shape[1]]))
    tags = model.tags.encode(np.array([[0, len(batch), 0]]), len(batch))
    (block,) = propose(model, batch, 5, 50.0, TagChoices(np.eye(len(model.tags), dtype=bool), tags))
    np.testing.assert_array_equal(block.tags, tags)
