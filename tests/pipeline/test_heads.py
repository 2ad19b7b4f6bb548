"""`chunk.root` with no parser, and the other things that code written for the parser expects."""

import itertools
import pickle
import random
import subprocess
import sys
import warnings

import pytest
import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc, DocBin, Span
from spacy.tokens._dict_proxies import SpanGroups
from support import texts

from spacy_crfchunk import CrfChunkWarning
from spacy_crfchunk.corpus import Chunk, Sentence, to_doc
from spacy_crfchunk.tasks.chunk.heads import head_by_rule

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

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


def test_a_sourced_chunker_serves_the_docs_that_come_back_from_other_processes(nlp):
    other = spacy.blank("xx")
    other.add_pipe("crf_chunker", source=nlp)
    (doc,) = other.pipe([TEXT], n_process=2)
    assert roots(doc.noun_chunks) == ["gato", "pescado"]


def test_heads_survive_filtering_trimming_and_retokenizing(nlp):
    doc = nlp(TEXT)
    doc.spans["chunks"] = list(doc.spans["chunks"])[:1]
    assert roots([doc.spans["chunks"][0], doc[1:3]]) == ["gato", "gato"]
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
    assert roots(doc.noun_chunks) == [head]


def test_a_model_without_heads_follows_the_rule():
    chance, nlp = random.Random(0), spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"pretrained": "tagless", "types": "all"})
    words = chance.choices(["the", "old", "mayor", "'s", "her", "%", " ", "ran", "-"], k=600)
    tags = chance.choices(["", "", "DT", "NNS", "PRP", "PRP$", "WP$"], k=600)
    pos = chance.choices(["", "", "", "NOUN", "PRON", "ADJ"], k=600)
    for i in (i for i, word in enumerate(words) if word.isspace()):
        tags[i], pos[i] = "_SP", "SPACE"
    doc = nlp(Doc(nlp.vocab, words, tags=tags, pos=pos))
    chunks = doc.spans["chunks"]
    assert [chunk.root.i for chunk in chunks] == [head_by_rule(chunk).i for chunk in chunks]
    assert sum(chunk.root.i < chunk.end - 1 for chunk in chunks) > 10


def test_a_chunk_that_a_user_widens_keeps_its_head(nlp):
    doc = nlp(TEXT)
    doc.spans["chunks"] = [Span(doc, 3, 6, "NP")]
    assert roots(doc.spans["chunks"]) == ["pescado"]


def test_joined_docs_keep_their_roots():
    nlp = spacy.blank("fr")
    nlp.add_pipe("crf_chunker")
    joined = Doc.from_docs(list(nlp.pipe(["Il habite une maison blanche."] * 2)))
    assert roots(joined.spans["chunks"]) == roots(joined.noun_chunks) == ["Il", "maison"] * 2


def test_a_docbin_has_its_roots_in_a_process_that_has_no_chunker(nlp, tmp_path):
    DocBin(docs=[nlp(TEXT)]).to_disk(tmp_path / "docs.spacy")
    code = (
        "from spacy.tokens import DocBin; from spacy.vocab import Vocab; "
        "(doc,) = DocBin().from_disk('docs.spacy').get_docs(Vocab()); "
        "print(*[chunk.root for chunk in doc.spans['chunks']])"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed.split() == ["gato", "pescado"]


def test_spacy_is_left_as_it_was(nlp):
    filters = list(warnings.filters)
    spacy.blank("en").add_pipe("crf_chunker")
    doc = nlp(TEXT)
    assert roots(doc.noun_chunks) and warnings.filters == filters
    assert not (doc.user_hooks or doc.user_span_hooks or doc.user_token_hooks)
    assert not any(
        hasattr(f, "__wrapped__") for f in (nlp._link_components, SpanGroups.__setitem__)
    )


def test_sentences_stay_and_any_span_becomes_a_doc(nlp):
    doc = nlp(f"{TEXT}. {TEXT}.")
    assert [len(sentence) for sentence in doc.sents] == [7, 7]
    for start, end in itertools.combinations(range(8), 2):
        part = doc[start:end].as_doc()
        assert texts(part) == texts(doc[start:end]) and not part.has_annotation("DEP")


def test_a_parse_that_is_written_later_changes_the_roots_but_no_chunk(nlp):
    doc = nlp(TEXT)
    parsed = Doc(nlp.vocab, TEXT.split(), heads=[2, 2, 3, 3, 5, 3], deps=["dep"] * 6)
    doc.from_array(["HEAD", "DEP"], parsed.to_array(["HEAD", "DEP"]))
    for each in doc, *(copy(doc) for copy in COPIES.values()):
        assert texts(each.noun_chunks) == ["el gato negro", "pescado fresco"]
        assert [token.head.i for token in each] == [2, 2, 3, 3, 5, 3]


@pytest.mark.parametrize("first", [True, False])
def test_the_heads_of_two_chunkers_share_a_doc(first):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    nlp.add_pipe(
        "crf_chunker", "verbs", first=first or None, config={"types": "VP", "spans_key": "vp"}
    )
    doc = nlp("She has been reading page 12.")
    assert roots([*doc.spans["chunks"], *doc.spans["vp"]]) == ["She", "page", "reading"]


def test_a_dropped_chunk_leaves_no_head():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config={"types": "VP"})
    assert nlp("The old cat has slept.").to_array("HEAD").tolist() == [0, 0, 0, 1, 0, 0]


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
