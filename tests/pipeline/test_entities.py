import json

import pytest
import spacy
from commands import run
from spacy.tokens import Doc, Span
from spacy.training import Example
from support import extents

from spacy_crfchunk import CrfChunkWarning

SENTENCES = [
    "Ana/B-PER Muñoz/I-PER vive/O en/O Cádiz/B-LOC ./O",
    "Luis/B-PER trabaja/O en/O León/B-LOC ./O",
    "En/O Cádiz/B-LOC vive/O Luis/B-PER ./O",
    "Hoy/O nadie/O trabaja/O ./O",
]
TEXT = "Ana Muñoz vive en León."
FOUND = [(0, 2, "PER"), (4, 5, "LOC")]
CONFIG = {"set_ents": True, "features": "entities", "threads": 1}


def gold_docs(nlp):
    columns = (zip(*(t.split("/") for t in line.split()), strict=True) for line in SENTENCES)
    return [Doc(nlp.vocab, list(words), ents=list(labels)) for words, labels in columns]


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("es")
    nlp.add_pipe("crf_chunker", config=CONFIG).fit(gold_docs(nlp))
    return nlp


def test_it_learns_from_doc_ents_and_writes_them(nlp):
    doc = nlp(TEXT)
    assert extents(doc.ents) == extents(doc.spans["chunks"]) == FOUND
    assert [token.ent_iob_ for token in doc] == list("BIOOBO")
    assert extents(nlp(doc).ents) == FOUND


def test_a_text_with_no_entities_is_annotated_all_the_same(nlp):
    doc = nlp("Hoy nadie trabaja.")
    assert not doc.ents and doc.has_annotation("ENT_IOB")
    assert not nlp("").ents


def test_entities_already_there_stay_whole(nlp):
    doc = nlp.make_doc(TEXT)
    doc.ents = [Span(doc, 1, 3, "BAND", kb_id="Q1", span_id="band")]
    doc = nlp(doc)
    assert extents(doc.ents) == [(1, 3, "BAND"), FOUND[1]]
    assert (doc.ents[0].kb_id_, doc.ents[0].id_) == ("Q1", "band")
    assert extents(doc.spans["chunks"]) == FOUND


def test_a_token_blocked_from_entities_stays_blocked(nlp):
    doc = nlp.make_doc(TEXT)
    doc.set_ents([], blocked=[doc[4:5]], default="unmodified")
    assert extents(nlp(doc).ents) == FOUND[:1]


def test_tokens_with_missing_annotation_are_not_learned_as_outside():
    nlp = spacy.blank("es")
    partial = [nlp.make_doc(TEXT) for _ in range(10)]
    for doc in partial:
        doc.set_ents([Span(doc, *FOUND[0])], default="missing")
    nlp.add_pipe("crf_chunker", config=CONFIG).fit(gold_docs(nlp) + partial)
    assert extents(nlp(TEXT).ents) == FOUND


def test_it_is_scored_against_doc_ents(nlp):
    examples = [Example(Doc(nlp.vocab, [t.text for t in doc]), doc) for doc in gold_docs(nlp)]
    assert nlp.evaluate(examples)["spans_chunks_f"] == 1


def test_under_its_own_key_it_learns_entities_and_leaves_chunks_alone():
    nlp = spacy.blank("es")
    docs = [*gold_docs(nlp), nlp.make_doc(TEXT)]
    for doc in docs:
        doc.spans["chunks"] = [Span(doc, 0, 1, "NP")]
    nlp.add_pipe("crf_chunker", config=CONFIG | {"spans_key": "entities"}).fit(docs[:-1])
    doc = nlp(docs[-1])
    assert extents(doc.ents) == FOUND
    assert extents(doc.spans["chunks"]) == [(0, 1, "NP")]


@pytest.mark.filterwarnings("ignore::spacy_crfchunk.errors.CrfChunkWarning")
@pytest.mark.parametrize("features", ["s1", "s2", "s3", "entities"])
def test_the_command_trains_on_a_file_in_the_style_of_conll_2002(tmp_path, features):
    corpus, output = tmp_path / "esp.train", tmp_path / "recogniser"
    lines = "\n\n".join(["-DOCSTART-/O", *SENTENCES * 3]).replace(" ", "\n").replace("/", " ")
    corpus.write_text(lines, "latin-1")
    flags = "--lang", "es", "--features", features, "--set-ents", "--threads", 1
    assert not run("train", corpus, "-o", output, *flags)[0]
    assert extents(spacy.load(output)(TEXT).ents) == FOUND
    assert json.loads(run("evaluate", output, corpus, "--json")[1])["f"] == 1


def test_it_finds_entities_in_spanish_news(corpora, tmp_path):
    folder = corpora / "conll2002"
    flags = "--lang", "es", "--features", "s3", "--set-ents", "--threads", 1, "--max-iter", 30
    assert not run("train", folder / "esp.testa", "-o", tmp_path / "ner", *flags)[0]
    scores = json.loads(run("evaluate", tmp_path / "ner", folder / "esp.testb", "--json")[1])
    assert set(scores["per_type"]) == {"LOC", "MISC", "ORG", "PER"}
    assert scores["f"] > 0.6


def test_gold_is_each_docs_group_or_else_its_entities():
    nlp = spacy.blank("en")
    recogniser = nlp.add_pipe("crf_chunker", config={"set_ents": True, "max_iter": 2})
    by_ents, by_group = nlp.make_doc("See Lisbon"), nlp.make_doc("Ask Ann")
    by_ents.ents, by_group.spans["chunks"] = (
        [Span(by_ents, 1, 2, "LOC")],
        [Span(by_group, 1, 2, "PER")],
    )
    recogniser.fit([by_ents, by_group])
    assert recogniser.labels == ("LOC", "PER")
    by_group.ents = [Span(by_group, 1, 2, "ORG")]
    with pytest.warns(CrfChunkWarning, match="In 1 gold Docs, doc.ents differ"):
        recogniser.fit([by_ents, by_group])
