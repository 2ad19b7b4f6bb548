"""Sentences, lemmas and trees are trained and scored as chunks are, in a language with no model."""

import random

import pytest
import spacy
from commands import error_of, json_of, output_of, run
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin
from spacy.training.converters import conllu_to_docs

from spacy_crfchunk import CrfChunkWarning
from spacy_crfchunk.errors import CorpusError

NOUNS, VERBS = ["lup", "urs", "equ", "serv", "amic", "domin"], ["am", "voc", "laud", "port"]
ROW = "{}\t{}\t{}\t{}\t_\t_\t{}\t{}\t_\t_\n"


def conllu(*rows):
    return "".join(ROW.format(i, *row) for i, row in enumerate(rows, start=1)) + "\n"


def latin(chance):
    """The ending of a noun shows its role, whichever of the two comes first."""
    roles = chance.sample([("us", "nsubj"), ("um", "obj")], 2)
    rows, verb = [], chance.choice(VERBS)
    for (ending, relation), stem in zip(roles, chance.choices(NOUNS, k=2), strict=True):
        rows += [(f"bon{ending}", "bonus", "ADJ", len(rows) + 2, "amod")]
        rows += [(stem + ending, f"{stem}us", "NOUN", 5, relation)]
    return conllu(
        *rows, (f"{verb}at", f"{verb}o", "VERB", 0, "root"), (".", ".", "PUNCT", 5, "punct")
    )


@pytest.fixture(scope="module")
def treebank(tmp_path_factory):
    path, chance = tmp_path_factory.mktemp("latin") / "trees.conllu", random.Random(0)
    path.write_text("".join(latin(chance) for _ in range(80)))
    return path


@pytest.fixture(scope="module")
def whole(treebank):
    folder = treebank.with_name("whole")
    output_of("train", treebank, "-o", folder, "--task", "all", "--lang", "la", "--threads", 1)
    return folder


def assert_knows_latin(nlp):
    doc = nlp("bonum lupum bonus amicus portat . bonus ursus bonum asinum amat .")
    assert [len(sentence) for sentence in doc.sents] == [6, 6]
    assert [(c.root.lemma_, c.root.dep_, c.root.head.lemma_) for c in doc.noun_chunks] == [
        ("lupus", "obj", "porto"),
        ("amicus", "nsubj", "porto"),
        ("ursus", "nsubj", "amo"),
        ("asinus", "obj", "amo"),  # which the treebank lacks
    ]


def test_a_whole_pipeline_is_trained_by_one_command(whole):
    assert_knows_latin(spacy.load(whole))


@pytest.mark.parametrize(
    ("task", "measure"), [("sentences", "f"), ("lemma", "accuracy"), ("parse", "las")]
)
def test_each_step_is_trained_continued_and_scored(treebank, whole, tmp_path, task, measure):
    new, continued = tmp_path / "new", tmp_path / "continued"
    output_of("train", treebank, "-o", new, "--task", task, "--lang", "la", "--dev", treebank)
    output_of("train", treebank, "-o", continued, "--task", task, "--init", whole)
    for model in new, continued:
        assert json_of("evaluate", model, treebank, "--task", task, "--raw")[measure] == 1


def test_scores_count_what_is_wrong(tmp_path):
    rows = [("a", "a", "NOUN", 2, "nsubj"), ("b", "b", "VERB", 0, "root")]
    (gold := tmp_path / "gold.conllu").write_text(
        conllu(*rows, ("c", "c", "NOUN", 2, "obj"), ("d", "d", "ADJ", 3, "amod"))
    )
    (found := tmp_path / "found.conllu").write_text(
        conllu(*rows, ("c", "x", "NOUN", 2, "obl"), ("d", "d", "ADJ", 2, "amod"))
    )
    assert json_of("evaluate", found, gold, "--task", "parse") == {"uas": 0.75, "las": 0.5}
    assert json_of("evaluate", found, gold, "--task", "lemma") == {"accuracy": 0.75}


def test_spacy_train_learns_every_step_from_a_docbin(treebank, tmp_path):
    output_of("convert", treebank, corpus := tmp_path / "trees.spacy")
    nlp = spacy.blank("la")
    for step in "crf_senter", "crf_tagger", "crf_lemmatizer", "crf_chunker", "chunk_parser":
        nlp.add_pipe(step, config={"tag_column": "universal"} if step == "crf_tagger" else {})
    config = nlp.config
    config["corpora"] = {
        name: {"@readers": "crfchunk.Corpus.v1", "path": str(corpus), "gold_tags": False}
        for name in ("train", "dev")
    }
    config["training"].update(max_steps=15, eval_frequency=14)
    config.to_disk(tmp_path / "config.cfg")
    train(tmp_path / "config.cfg", tmp_path / "out")
    trained = spacy.load(tmp_path / "out" / "model-last")
    assert_knows_latin(trained)
    assert [trained.meta["performance"][k] for k in ("sents_f", "lemma_acc", "dep_las")] == [1] * 3


def test_the_underscore_that_spacy_convert_leaves_is_no_lemma(whole, tmp_path):
    def converted(*lemmas):
        rows = [("lupum", lemma, "NOUN", 0, "root") for lemma in lemmas]
        docs = list(conllu_to_docs("".join(map(conllu, rows)), no_print=True))
        DocBin(docs=docs).to_disk(path := tmp_path / "converted.spacy")
        return docs, path

    lemmatizer = spacy.blank("la").add_pipe("crf_lemmatizer")
    docs, path = converted("_", "_")
    assert "has no lemmas" in error_of("train", path, "-o", tmp_path / "m", "--task", "lemma")
    with pytest.raises(CorpusError, match="no example has lemmas"):
        lemmatizer.fit(docs)

    docs, path = converted("_", "_", "lupus")
    assert json_of("evaluate", whole, path, "--task", "lemma") == {"accuracy": 1}
    lemmatizer.fit(docs)
    assert lemmatizer(Doc(lemmatizer.vocab, ["lupum"], tags=["NOUN"]))[0].lemma_ == "lupus"


def test_a_word_that_the_tokenizer_cuts_is_not_reported_as_lacking_its_lemma(treebank, tmp_path):
    glued = conllu(("lupum", "lupus", "NOUN", 0, "root"), (".", ".", "PUNCT", 1, "punct"))
    glued = glued.replace("root\t_\t_", "root\t_\tSpaceAfter=No")
    cut = conllu(("(1)", "(1)", "NUM", 0, "root"))
    (path := tmp_path / "cut.conllu").write_text(treebank.read_text() + glued + cut)
    status, _, said = run("train", path, "-o", tmp_path / "m", "--task", "lemma", "--lang", "la")
    assert status == 0 and "left out" not in said


def test_gold_that_the_parser_cannot_derive_is_counted(treebank, tmp_path):
    def tree(*heads):
        return conllu(*(("lupus", "lupus", "NOUN", h, "nmod" if h else "root") for h in heads))

    odd = tmp_path / "odd.conllu"
    odd.write_text(treebank.read_text() + tree(3, 4, 0, 3) + tree(0, 0) + tree(0, 3, 2))
    status, _, said = run("train", odd, "-o", tmp_path / "m", "--task", "parse", "--lang", "la")
    assert status == 0 and "1 of 81 trees have crossing arcs" in said
    assert "several roots" in said and "cycle" in said


def test_a_doc_with_a_cycle_is_left_out_with_a_warning(tmp_path):
    nlp = spacy.blank("la")
    docs = [
        Doc(nlp.vocab, list("abc"), tags=list("XYZ"), heads=heads, deps=["x", "ROOT", "y"])
        for heads in ([1, 1, 1], [1, 1, 1], [2, 1, 0])
    ]
    parser = nlp.add_pipe("chunk_parser")
    with pytest.warns(CrfChunkWarning, match="sentences were left out.* a cycle"):
        parser.fit(docs)
    doc = parser(Doc(nlp.vocab, list("abc"), tags=list("XYZ"), sent_starts=[True, False, False]))
    assert [(token.head.i, token.dep_) for token in doc] == [(1, "x"), (1, "ROOT"), (1, "y")]

    DocBin(docs=[nlp.make_doc("a b")]).to_disk(bare := tmp_path / "bare.spacy")
    assert "has no dependency trees" in error_of(
        "train", bare, "-o", tmp_path / "m", "--task", "parse"
    )
