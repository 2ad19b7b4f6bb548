"""A plain corpus must give exactly the Docs, datasets and models that `read_docs` leads to."""

import json
import random

import pytest
import spacy
from support import SAMPLE

from spacy_crfchunk.commands.building import train_pipeline
from spacy_crfchunk.commands.training import prepare
from spacy_crfchunk.corpus import ReadOptions, from_doc, plain, read_docs
from spacy_crfchunk.corpus.docs import describe_docs
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.corpus.reading import read_corpus
from spacy_crfchunk.errors import CrfChunkError
from spacy_crfchunk.features.template_sets import set_names
from spacy_crfchunk.tasks import fitting
from spacy_crfchunk.tasks.chunk.gold import ChunkTask
from spacy_crfchunk.tasks.recipe import Recipe
from spacy_crfchunk.tasks.tag.gold_tags import TagTask

TRAIN = str(SAMPLE / "train.txt")
# spaCy keeps some of these as symbols, whose ids are not hashes.
WORDS = [
    "The",
    "the",
    "rooks",
    "12",
    "O'Neil",
    "ID",
    "NOUN",
    "nsubj",
    "POS",
    "é",
    "猫",
    "-",
    "#",
    "(",
    "a\u200db",
]
TAGS = ["DT", "NN", "NNS", "POS", "SYM", ","]
LABELS = ["O", "B-NP", "B-VP", "B-ORG", "B-Thing", "B-thing"]
OWN_FEATURES = ["bias", "tag.prefix1[0] suffix2[1] word[0]", "is_stop[0] idx[0]", "spacy[0] tag[0]"]
PLAIN_RECORD = {"tokens": ["a", "cat"], "tags": ["DT", "NN"], "chunk_tags": ["B-NP", "I-NP"]}


@pytest.fixture
def nlp():
    return spacy.blank("en")


def random_corpus(path, seed, tagged=True):
    rng, lines = random.Random(seed), []
    for _ in range(40):
        label = "O"
        for _ in range(rng.randint(1, 9)):
            label = rng.choice([*LABELS, *3 * [label.replace("B-", "I-")]])
            lines.append(" ".join([rng.choice(WORDS), *[rng.choice(TAGS)] * tagged, label]))
        lines.append("")
    path.write_text("\n".join(lines), "utf-8")
    return path, ReadOptions(columns="word,tag,chunk" if tagged else "word,chunk")


def outcome(task, given, docs):
    """All of the dataset, or the error that takes its place."""
    try:
        data = fitting.Fitting(task, given, docs).train
    except CrfChunkError as error:
        return str(error)
    arrays = *vars(data.batch).values(), data.chunks
    return [(a.dtype, a.tolist()) for a in arrays], data.types, data.hints, data.heads


@pytest.mark.parametrize("tagged", [True, False])
def test_it_is_the_same_sequence_of_docs(tmp_path, nlp, tagged):
    path, options = random_corpus(tmp_path / "corpus.txt", 0, tagged)
    corpus, docs = read_corpus(path, nlp.vocab, options), read_docs(path, nlp.vocab, options)
    assert isinstance(corpus, PlainCorpus)
    assert list(map(from_doc, corpus)) == list(map(from_doc, docs))
    assert list(map(from_doc, corpus[-9::2])) == list(map(from_doc, docs[-9::2]))
    assert from_doc(corpus[-1]) == from_doc(docs[-1])
    assert corpus.describe() == describe_docs(docs)


@pytest.mark.parametrize("tagged", [True, False])
@pytest.mark.parametrize(("seed", "features"), list(enumerate([None, *set_names(), *OWN_FEATURES])))
def test_it_gives_the_same_dataset(tmp_path, nlp, monkeypatch, seed, features, tagged):
    monkeypatch.setattr(fitting, "SAMPLE", 3)
    path, options = random_corpus(tmp_path / "corpus.txt", seed, tagged)
    if features in OWN_FEATURES:
        (tmp_path / "own.txt").write_text(features)
        features = str(tmp_path / "own.txt")
    corpus, docs = read_corpus(path, nlp.vocab, options), read_docs(path, nlp.vocab, options)
    assert isinstance(corpus, PlainCorpus)
    tasks = [
        (ChunkTask, {"model": "semicrf"}),
        (lambda: ChunkTask(types=["Thing", "NP", "PP"]), {}),
        (lambda: ChunkTask(types=["PP"]), {}),
        (lambda: ChunkTask("mine", entities=True), {}),
        (TagTask, {"task": "tag"}),
        (lambda: TagTask("POS"), {"task": "tag"}),
    ]
    for task, given in tasks:
        given = given | {"features": features}
        assert outcome(task(), given, corpus) == outcome(task(), given, docs)


@pytest.mark.parametrize(
    "change",
    [
        {"tokens": ["a", "New York"]},
        {"tokens": ["a", "\u00a0"]},
        {"tags": ["DET", "NOUN"]},
        {"tags": ["DT", ""]},
        {"tags": None},
        {"chunk_tags": ["B-NP", "?"]},
        {"spaces": [False, False]},
        {"lemmas": ["a", "cat"]},
    ],
    ids=str,
)
def test_one_sentence_with_more_to_hold_turns_all_into_docs(tmp_path, nlp, change):
    path, options = tmp_path / "corpus.jsonl", ReadOptions()
    odd = {key: value for key, value in (PLAIN_RECORD | change).items() if value}
    for middle, kind in (PLAIN_RECORD, PlainCorpus), (odd, list):
        path.write_text("\n".join(map(json.dumps, [PLAIN_RECORD, middle, PLAIN_RECORD])))
        corpus, docs = read_corpus(path, nlp.vocab, options), read_docs(path, nlp.vocab, options)
        assert type(corpus) is kind
        assert list(map(from_doc, corpus)) == list(map(from_doc, docs))


def test_a_whole_pipeline_is_the_same_and_needs_only_the_first_docs(monkeypatch):
    recipe, models = Recipe(given={"max_iter": 3, "threads": 1}), []
    made, make = set(), plain.to_doc
    monkeypatch.setattr(plain, "to_doc", lambda s, vocab: made.add(s.text) or make(s, vocab))
    for as_docs in False, True:
        nlp, recipe, docs, _ = prepare(recipe, TRAIN, None, {})
        train_pipeline(nlp, recipe, read_docs(TRAIN, nlp.vocab) if as_docs else docs)
        models.append([pipe.to_bytes() for _, pipe in nlp.pipeline])
        assert all(string in nlp.vocab.strings for string in ("NP", "NNS"))
    assert models[0] == models[1]
    assert len(models[0]) == 2
    assert 0 < len(made) < len(docs)


@pytest.mark.filterwarnings("ignore::spacy_crfchunk.CrfChunkWarning")
def test_a_segmenter_learns_from_all_of_it():
    recipe, files = Recipe(given={"task": "segment", "max_iter": 2, "threads": 1}), []
    for read in read_corpus, read_docs:
        nlp = spacy.blank("en")
        train_pipeline(nlp, recipe, read(TRAIN, nlp.vocab, ReadOptions()))
        files.append(nlp.tokenizer.to_bytes())
    assert files[0] == files[1]


def test_a_pipeline_that_may_retag_the_corpus_gets_docs_that_last(tmp_path, nlp):
    nlp.add_pipe("crf_tagger")
    nlp.to_disk(tmp_path)
    _, _, docs, _ = prepare(Recipe(given={}, init=str(tmp_path)), TRAIN, None, {})
    assert docs[0] is docs[0]
