"""Floors under the accuracy of the bundled English models.

The two text files beside this one hold model-labelled sentences that no model was trained on.
"""

import re
from pathlib import Path

import pytest
import spacy

from experiments.english import pipeline as measures
from spacy_crfchunk import load
from spacy_crfchunk.corpus import ReadOptions, read_sentences
from spacy_crfchunk.pretrained import FOLDER


def pipeline(component, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe(component, config=config)
    return nlp


def bracketed(name):
    """Each line's text, and the characters of the chunks that its brackets mark."""
    for line in Path(__file__).with_name(name).read_text("utf-8").splitlines():
        marks = enumerate(re.finditer(r"\[.*?]", line))
        extents = {(mark.start() - 2 * i, mark.end() - 2 * i - 2) for i, mark in marks}
        yield re.sub(r"[][]", "", line), extents


def extents_of(doc):
    return {(chunk.start_char, chunk.end_char) for chunk in doc.noun_chunks}


def f_score(nlp, examples):
    pairs = [(extents_of(doc), gold) for doc, gold in nlp.pipe(examples, as_tuples=True)]
    right = sum(len(found & gold) for found, gold in pairs)
    return 200 * right / sum(len(found) + len(gold) for found, gold in pairs)


@pytest.fixture(scope="module")
def chunker():
    return pipeline("crf_chunker")


@pytest.fixture
def web_text(corpora):
    return list(read_sentences(corpora / "ud" / "en_ewt-ud-test.conllu", ReadOptions()))


@pytest.mark.parametrize(
    ("pretrained", "floor"), [("auto", 95), ("tagless", 83)], ids=["default", "conll"]
)
def test_f_on_sentences_of_many_kinds(pretrained, floor):
    nlp = pipeline("crf_chunker", pretrained=pretrained)
    assert f_score(nlp, bracketed("english-sentences.txt")) >= floor


def test_most_hard_sentences_are_wholly_right(chunker):
    cases = bracketed("english-cases.txt")
    assert sum(extents_of(chunker(text)) == gold for text, gold in cases) >= 27


def test_f_on_web_text(chunker, web_text):
    examples = []
    for sentence in web_text:
        offsets = sentence.offsets()
        gold = {(offsets[start][0], offsets[end - 1][1]) for start, end, _ in sentence.chunks}
        examples.append((sentence.text, gold))
    assert f_score(chunker, examples) >= 92.5


@pytest.mark.parametrize(
    "text",
    [
        "{The ferry} left at {dawn}. {Gulls} followed {it} for {an hour}. {Nobody} spoke.",
        "{The committee} has approved {a new\nbudget} for {the public library}.",
        "- {fresh basil}\n- {olive oil}\n- {two ripe tomatoes}",
        "{Milk}\n{Brown rice}\n{Paper towels}\n{Coffee}",
        "{City Council} Approves {New Budget} for {Public Schools}",
        "{i} think {my laptop} is broken can {you} send {me} {the charger}",
        "{She} bought {a state-of-the-art camera} from {a well-known dealer}.",
        "{You} can download {the installer} from https://example.org/files/setup.html.",
    ],
)
def test_pasted_text(chunker, text):
    chunks = chunker(re.sub("[{}]", "", text)).noun_chunks
    assert [chunk.text for chunk in chunks] == re.findall(r"\{([^}]*)}", text)


def test_a_root_is_the_noun_or_the_last_word_of_a_name(chunker):
    doc = chunker("Maria Lopez showed something new to the older students in Room 12.")
    assert [chunk.root.text for chunk in doc.noun_chunks] == [
        "Lopez", "something", "students", "Room",
    ]  # fmt: skip


def test_the_tagger_tells_uses_of_a_word_apart():
    doc = pipeline("crf_tagger")("She has a plan and has asked us to plan the trip to Rome.")
    assert " ".join(token.tag_ for token in doc) == (
        "PRP VBZ DT NN CC VBZ VBN PRP TO VB DT NN IN NNP ."
    )
    assert [token.pos_ for token in doc if token.text == "has"] == ["VERB", "AUX"]


def test_tag_accuracy_on_web_text(web_text):
    tagger, right = pipeline("crf_tagger"), []
    for sentence in web_text:
        found = {token.idx: (token.tag_, token.pos_) for token in tagger(sentence.text)}
        gold = zip(sentence.offsets(), sentence.tags, sentence.pos, strict=True)
        right += [found.get(start) == (tag, pos) for (start, _), tag, pos in gold]
    assert sum(right) / len(right) >= 0.935


@pytest.mark.parametrize(
    ("measure", "floor"),
    [(measures.roles, 87), (measures.boundaries, 86), (measures.lemmas_of("NOUN"), 96)],
    ids=["roles", "sentences", "lemmas"],
)
def test_the_whole_pipeline_on_web_text(web_text, measure, floor):
    assert 100 * measure(load("en"), web_text) >= floor


@pytest.mark.parametrize(
    ("step", "name", "most_bytes"),
    [
        ("crf_senter", "en-senter", 1e6),
        ("crf_tagger", "en-tagger", 3e6),
        ("crf_lemmatizer", "en-lemmatizer", 1e6),
        ("crf_chunker", "en", 4e6),
        ("chunk_parser", "en-parser", 6e6),
    ],
)
def test_a_model_is_small_and_its_card_describes_it(step, name, most_bytes):
    path, model = FOLDER / f"{name}.crf", pipeline(step).get_pipe(step).predictors()[0].model
    assert path.stat().st_size <= most_bytes
    assert f"{model.weight_count:,} weights" in path.with_suffix(".md").read_text("utf-8")
