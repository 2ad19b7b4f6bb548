import random
from dataclasses import replace

import pytest
import spacy

from spacy_crfchunk.chain.model.storage import model_from_bytes, model_to_bytes
from spacy_crfchunk.corpus import Chunk, Sentence, to_doc
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import read_templates
from spacy_crfchunk.teaching.pupil import TrainingSet, pupil_settings, train_pupil

SETTINGS = pupil_settings({"threads": 1})
VOCAB = spacy.blank("en").vocab


def read(model, words):
    reader = DocReader(model.structure.attributes, Lexicon.from_tables(model.tables))
    return reader([to_doc(Sentence(words), VOCAB)])


def chunks_of(model, words):
    return model.tags.decode(model.predict(read(model, words)))


def word(text, is_noun):
    chunks = [Chunk(0, 1, "NP")] * is_noun
    return Sentence([text], pos=["NOUN" if is_noun else "VERB"], chunks=chunks)


def test_a_saved_pupil_finds_chunks_and_heads_among_words_that_only_the_list_has(make_sentences):
    listed = {"zork": "NOUN", "blue": "ADJ", "saw": "VERB"}
    word_list = [Sentence([text], pos=[tag]) for text, tag in listed.items()] * 3
    model = train_pupil([TrainingSet(make_sentences(100))], SETTINGS, word_list=word_list)
    model = model_from_bytes(model_to_bytes(model), "the pupil")
    tags = model.predict(read(model, ["the", "zork", "blue", "saw", "a", "blue", "zork", "."]))
    chunks = model.tags.decode(tags)
    assert chunks[:, :2].tolist() == [[0, 3], [4, 7]]
    assert model.tags.heads(tags, chunks).tolist() == [1, 6]


@pytest.mark.parametrize(("weight", "found"), [(0.1, 1), (1.0, 0)])
def test_taught_sentences_count_by_their_weight(weight, found):
    training_sets = [
        TrainingSet([word("run", True)] * 9),
        TrainingSet([word("run", False)] * 30, weight),
    ]
    assert len(chunks_of(train_pupil(training_sets, SETTINGS), ["run"])) == found


def test_the_tag_of_a_word_seen_once_earns_its_class_no_trust():
    rng = random.Random(0)
    names = {"".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=8)) for _ in range(400)}
    gold = [word(name, rng.random() < 0.6) for name in sorted(names)]
    templates = read_templates(["bias", "lex_class[0]"], "test")
    model = train_pupil([TrainingSet(gold)], SETTINGS, templates=templates)
    # Trained on its own answers, the model would be sure that a listed verb is no chunk.
    verb = next(sentence for sentence in gold if not sentence.chunks)
    assert Lexicon.from_tables(model.tables).word_class(verb.words[0]).startswith("VERB")
    chunk = chunks_of(model, ["unseen"])
    assert model.probabilities(read(model, verb.words), chunk)[0] > 0.3


def test_probabilities_follow_the_gold_and_not_the_surer_teacher():
    gold = [word("run", i % 5 > 0) for i in range(200)]
    training_sets = [TrainingSet(gold), TrainingSet([word("run", True)] * 800)]
    model = train_pupil(training_sets, SETTINGS, dev=gold)
    (probability,) = model.probabilities(read(model, ["run"]), chunks_of(model, ["run"]))
    assert probability == pytest.approx(0.8, abs=0.02)


def test_a_pupil_learns_tags(make_sentences):
    settings = pupil_settings({"threads": 1, "task": "tag", "tag_column": "universal"})
    gold = [replace(sentence, chunks=None) for sentence in make_sentences(60)]
    model = train_pupil([TrainingSet(gold)], settings)
    kinds = chunks_of(model, gold[0].words)[:, 2]
    assert [model.tags.types[kind] for kind in kinds] == gold[0].pos
