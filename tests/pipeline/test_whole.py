"""`load("en")`: what it writes on a Doc, and that it behaves as any `Language` does."""

import pickle
import random
import subprocess
import sys

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span

import spacy_crfchunk
from spacy_crfchunk.errors import ModelError

STEPS = ["crf_senter", "crf_tagger", "crf_lemmatizer", "crf_chunker", "chunk_parser"]
TEXT = "The children were feeding my friend's geese. Dr. Smith bought a house in Paris."
PIECES = [
    *[
        "The",
        "dogs",
        "ran",
        "to",
        "a",
        "big",
        "house",
        ",",
        ".",
        "?",
        "(",
        ")",
        "and",
        "Ann",
        "'s",
        "I",
        "\x1b[1m",
        "✅",
    ],
    "\n",
    "\n\n",
    " ",
]


@pytest.fixture(scope="module")
def nlp():
    return spacy_crfchunk.load("en")


def analysis(doc):
    tokens = [(t.tag_, t.pos_, t.lemma_, t.dep_, t.head.i, t.is_sent_start) for t in doc]
    return tokens, [(chunk.start, chunk.end, chunk.root.i) for chunk in doc.noun_chunks]


def test_it_writes_what_spacys_components_would(nlp):
    doc = nlp(TEXT)
    assert nlp.pipe_names == STEPS and isinstance(nlp, spacy.Language)
    assert [len(sentence) for sentence in doc.sents] == [9, 8]
    assert [(c.text, c.root.lemma_, c.root.dep_, c.root.head.lemma_) for c in doc.noun_chunks] == [
        ("The children", "child", "nsubj", "feed"),
        ("my friend's geese", "goose", "dobj", "feed"),
        ("Dr. Smith", "Smith", "nsubj", "buy"),
        ("a house", "house", "dobj", "buy"),
        ("Paris", "Paris", "pobj", "in"),
    ]
    assert [t.dep_ for t in doc[2:9]] == ["aux", "ROOT", "poss", "poss", "case", "dobj", "punct"]
    assert (doc[1].tag_, doc[1].pos_, str(doc[1].morph)) == ("NNS", "NOUN", "Number=Plur")


def test_any_text_gets_real_trees_around_its_chunks_and_keeps_given_sentences(nlp):
    chance, docs, given = random.Random(0), [], []
    for size in [0, 1, 1, 1, *range(40), *range(40)]:
        starts = [None, *chance.choices([None] * 6 + [True, False], k=size)][:size]
        docs.append(Doc(nlp.vocab, chance.choices(PIECES, k=size), sent_starts=starts))
        given.append(starts)
    for doc, starts in zip(nlp.pipe(docs), given, strict=True):
        assert all(start in (None, t.is_sent_start) for start, t in zip(starts, doc, strict=True))
        for sentence in doc.sents:
            assert [t for t in sentence if t.dep_ == "ROOT"] == [sentence.root]
            assert list(sentence.root.subtree) == list(sentence)
        for chunk in doc.noun_chunks:
            assert all(t == chunk.root or chunk.start <= t.head.i < chunk.end for t in chunk)
        assert all(t.dep_ and t.lemma_ and t.tag_ for t in doc)


def test_the_parser_leaves_the_chunks_and_their_heads_as_they_are(nlp):
    with nlp.select_pipes(disable="chunk_parser"):
        chunks = analysis(nlp(TEXT))[1]
    assert analysis(nlp(TEXT))[1] == chunks


def test_a_doc_is_analysed_alike_alone_in_a_batch_and_a_second_time(nlp):
    texts = [TEXT, "", "  Stir the sauce.\n\nServe it", "\n", "Who left?"]
    alone = [analysis(nlp(text)) for text in texts]
    assert list(map(analysis, nlp.pipe(texts))) == alone
    assert [analysis(nlp(nlp(text))) for text in texts] == alone


@pytest.mark.parametrize(
    ("step", "attribute"),
    [("crf_senter", "SENT_START"), ("crf_lemmatizer", "LEMMA"), ("chunk_parser", ["HEAD", "DEP"])],
)
def test_each_step_works_alone(nlp, step, attribute):
    alone = spacy.blank("en")
    alone.add_pipe(step)
    assert (alone(TEXT).to_array(attribute) == nlp(TEXT).to_array(attribute)).all()


def test_the_chunks_that_the_parser_supplies_are_read_in_another_process(nlp):
    """There the pipeline has supplied none itself. Its vocab is all that `n_process` uses."""
    other = spacy.blank("en")
    other.add_pipe("chunk_parser")
    doc = nlp(TEXT)
    doc.spans["chunks"] = list(doc.spans["chunks"])[1:]  # not what spaCy would find in the tree
    assert analysis(Doc(other.vocab).from_bytes(doc.to_bytes())) == analysis(doc)


@pytest.mark.parametrize(("start", "end", "root"), [(4, 6, "friend"), (3, 8, "geese")])
def test_a_chunk_that_is_replaced_in_place_hangs_under_its_noun(nlp, start, end, root):
    doc = nlp(TEXT, disable=["chunk_parser"])
    doc.spans["chunks"][1] = Span(doc, start, end, "NP")
    chunk = list(nlp.get_pipe("chunk_parser")(doc).noun_chunks)[1]
    assert chunk.root.text == root and set(chunk) <= set(chunk.root.subtree)


@pytest.mark.parametrize("step", ["crf_senter", "crf_lemmatizer", "chunk_parser"])
def test_a_language_without_the_model_is_told_how_to_train_one(step):
    nlp = spacy.blank("eu")
    nlp.add_pipe(step)
    with pytest.raises(ModelError, match=r"crfchunk train .* --lang eu --task"):
        nlp("Gallia est divisa.")


def test_lemmas_that_were_set_are_kept_unless_overwrite_is(nlp):
    for overwrite, wanted in (False, "kid"), (True, "child"):
        other = spacy.blank("en")
        other.add_pipe("crf_lemmatizer", config={"overwrite": overwrite})
        doc = other.make_doc("The children ran")
        doc[1].lemma_ = "kid"
        assert [token.lemma_ for token in other(doc)] == ["the", wanted, "run"]


def test_components_are_left_out_or_disabled_by_our_names_or_spacys():
    nlp = spacy_crfchunk.load("en", exclude="lemmatizer", disable=["ner", "chunk_parser"])
    assert nlp.pipe_names == ["crf_senter", "crf_tagger", "crf_chunker"]
    assert not nlp(TEXT).has_annotation("DEP") and len(list(nlp(TEXT).noun_chunks)) == 5
    nlp.enable_pipe("chunk_parser")
    assert nlp(TEXT).has_annotation("DEP") and not nlp(TEXT).has_annotation("LEMMA")
    with pytest.raises(ModelError, match=r"no whole pipeline for 'tlh', only for .*en"):
        spacy_crfchunk.load("tlh")


def test_it_is_saved_pickled_and_run_in_processes(nlp, tmp_path):
    wanted = analysis(nlp(TEXT))
    nlp.to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        assert analysis(copy(TEXT)) == wanted
    assert list(map(analysis, nlp.pipe([TEXT] * 3, n_process=2, batch_size=1))) == [wanted] * 3
    (doc,) = DocBin().from_bytes(DocBin(docs=[nlp(TEXT)]).to_bytes()).get_docs(nlp.vocab)
    assert analysis(doc) == wanted


def test_strings_outlive_a_memory_zone():
    nlp = spacy_crfchunk.load("en")
    for _ in range(2):
        with nlp.memory_zone():
            found = [(t.lemma_, t.dep_) for t in nlp("The wombats were digging")]
        assert found[1] == ("wombat", "nsubj")


def test_one_steps_file_is_refused_by_another(nlp):
    for source, target in ("crf_senter", "chunk_parser"), ("chunk_parser", "crf_lemmatizer"):
        with pytest.raises(ModelError, match="another kind of component"):
            spacy.blank("en").add_pipe(target).from_bytes(nlp.get_pipe(source).to_bytes())


def test_the_chunker_alone_loads_none_of_this():
    program = (
        "import spacy, sys; nlp = spacy.blank('en'); nlp.add_pipe('crf_chunker'); nlp('A dog');"
        "print(*(m for m in sys.modules if m.startswith('spacy_crfchunk')))"
    )
    modules = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "pipeline.chunker" in modules
    assert not any(name in modules for name in (".tree", "lemma", "sentences", "parse", "online"))
