"""`chunk.root` with no parser, and the other things that code written for the parser expects."""

import pickle

import pytest
import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc, DocBin, Span
from support import texts

from spacy_crfchunk import CrfChunkWarning
from spacy_crfchunk.corpus import Chunk, Sentence, to_doc

TEXT = "el gato negro come pescado fresco"


@pytest.fixture(scope="module")
def nlp():
    """It has learned heads that no rule about last words would give."""
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer")
    gold = Sentence(TEXT.split(), chunks=[Chunk(0, 3, "NP"), Chunk(4, 6, "NP")], heads=[1, 4])
    nlp.add_pipe("crf_chunker").fit([to_doc(gold, nlp.vocab)] * 5)
    return nlp


def roots(spans):
    return [span.root.text for span in spans]


COPIES = {
    "itself": lambda doc: doc,
    "bytes": lambda doc: Doc(doc.vocab).from_bytes(doc.to_bytes()),
    "docbin": lambda doc: next(DocBin(docs=[doc]).get_docs(doc.vocab)),
    "pickle": lambda doc: pickle.loads(pickle.dumps(doc)),
    "copy": Doc.copy,
}
VIEWS = {
    "spans": lambda doc: doc.spans["chunks"],
    "noun_chunks": lambda doc: doc.noun_chunks,
    "sent.noun_chunks": lambda doc: next(doc.sents).noun_chunks,
}


@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_the_root_is_the_learned_head(nlp, copy, view):
    doc = copy(nlp(TEXT))
    assert roots(view(doc)) == ["gato", "pescado"]
    assert not doc.has_annotation("DEP")
    assert all(token.head == token for token in doc)


def test_roots_come_back_from_other_processes(nlp):
    docs = list(nlp.pipe([TEXT] * 3, n_process=2, batch_size=1))
    assert [roots(doc.spans["chunks"]) for doc in docs] == [["gato", "pescado"]] * 3


def test_heads_survive_filtering_trimming_and_retokenizing(nlp):
    doc = nlp(TEXT)
    doc.spans["chunks"] = list(doc.spans["chunks"])[:1]
    assert roots([doc.spans["chunks"][0], doc[1:3], doc[:]]) == ["gato", "gato", "el"]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2])
    assert roots(doc.noun_chunks) == ["el gato"]


def test_merge_chunks_takes_the_tags_of_the_learned_head(nlp):
    doc = nlp(Doc(nlp.vocab, words=TEXT.split(), tags=list("abcdef")))
    merged = spacy.blank("xx").add_pipe("merge_chunks")(doc)
    assert [token.tag_ for token in merged] == ["b", "d", "e"]


@pytest.mark.parametrize(
    ("words", "tags", "head"),
    [
        ("the old harbour", None, "harbour"),
        ('the " harbour "', None, "harbour"),
        ("the mayor 's", None, "mayor"),
        ("the mayor elect", "DT NN JJ", "mayor"),
        ("her own", "PRP$ JJ", "own"),
    ],
)
def test_other_chunks_get_their_head_by_rule(nlp, words, tags, head):
    doc = Doc(nlp.vocab, words=words.split(), tags=tags and tags.split())
    doc.spans["chunks"] = [Span(doc, 0, len(doc), "NP")]
    assert roots(doc.spans["chunks"]) == [head]


def test_with_a_parse_every_span_has_the_parsers_root(nlp):
    words = [*TEXT.split(), ".", "y", "(", "ya", ")"]
    parse = {"heads": [2, 2, 3, 3, 5, 3, 3, 9, 9, 9, 9], "deps": ["dep"] * 11}
    plain, doc = (Doc(nlp.vocab, words=words, **parse) for _ in range(2))
    nlp.get_pipe("crf_chunker")(doc)
    for start in range(len(doc)):
        for end in range(start + 1, len(doc) + 1):
            assert doc[start:end].root.i == plain[start:end].root.i, (start, end)


def test_the_matcher_can_match_on_chunk_labels(nlp):
    matcher = Matcher(nlp.vocab)
    outside, first = ({"_": {"chunk_iob": label}} for label in ("O", "B-NP"))
    matcher.add("verb and object", [[outside, first, {"_": {"chunk_iob": "I-NP"}, "OP": "+"}]])
    assert texts(matcher(nlp(TEXT), as_spans=True)) == ["come pescado fresco"]


def test_merge_noun_chunks_without_a_parser_is_pointed_out_once(recwarn):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    nlp.add_pipe("merge_noun_chunks")
    nlp(Doc(nlp.vocab, words=["The", "cat"], heads=[1, 1], deps=["det", "ROOT"]))
    assert not recwarn.list
    nlp("The cat sat."), nlp("The dog barked.")
    (warning,) = recwarn.list
    assert warning.category is CrfChunkWarning and "merge_chunks" in str(warning.message)
