"""Chunks through retokenizing, merging and every way of copying a Doc."""

import multiprocessing
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from copy import copy as shallow_copy

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span, SpanGroup
from support import texts, trained

from spacy_crfchunk import CrfChunkError, install_noun_chunks

TEXT = "The committee approved a new budget on Monday."
NOUNS = ["The committee", "a new budget", "Monday"]


@pytest.fixture(scope="module")
def nlp():
    return trained(count=None, store_scores=True)


COPIES = {
    "bytes": lambda doc: Doc(doc.vocab).from_bytes(doc.to_bytes()),
    "docbin": lambda doc: next(DocBin(docs=[doc], store_user_data=True).get_docs(doc.vocab)),
    "pickle": lambda doc: pickle.loads(pickle.dumps(doc)),
    "copy": Doc.copy,
    "from_docs": lambda doc: Doc.from_docs([doc]),
}


def retokenize(doc):
    """Leaves the number of tokens as it was."""
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2])
        retokenizer.split(doc[7], ["Mon", "day"], heads=[(doc[7], 0), (doc[7], 0)])
    return doc


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_chunks_and_scores_survive(nlp, copy):
    doc = nlp(TEXT)
    other = copy(doc)
    assert texts(other.noun_chunks) == NOUNS
    assert [s._.chunk_score for s in other.noun_chunks] == [
        s._.chunk_score for s in doc.noun_chunks
    ]
    assert texts(retokenize(other).noun_chunks) == NOUNS
    copied_late = copy(retokenize(doc))
    assert texts(copied_late.spans["chunks"]) == texts(doc.spans["chunks"])


def test_joined_docs(nlp):
    docs = [nlp(TEXT), nlp(TEXT)]
    joined = Doc.from_docs(docs)
    assert texts(joined.noun_chunks) == NOUNS * 2
    assert list(joined.noun_chunks)[3]._.chunk_score == docs[1][0]._.chunk._.chunk_score


def test_a_fresh_vocab(nlp):
    vocab = spacy.blank("en").vocab
    install_noun_chunks(vocab)
    doc = next(DocBin(docs=[nlp(TEXT)]).get_docs(vocab))
    assert texts(doc.noun_chunks) == NOUNS
    with pytest.raises(CrfChunkError, match="store_scores"):
        _ = doc[0]._.chunk._.chunk_score


def test_the_group_itself_is_right_after_retokenizing(nlp):
    doc = nlp(TEXT)
    before = texts(doc.spans["chunks"])
    assert texts(retokenize(doc).spans["chunks"]) == before
    assert doc[7]._.chunk.text == "Monday"


def test_an_entity_merged_across_chunks_makes_one_noun_chunk(nlp):
    doc = nlp(TEXT)
    doc.ents = [Span(doc, 5, 8, "EVENT")]
    spacy.pipeline.merge_entities(doc)
    assert texts(doc.spans["chunks"]) == ["The committee", "approved", "a new budget on Monday"]
    assert texts(doc.noun_chunks) == ["The committee", "a new budget on Monday"]


def test_merge_chunks_takes_the_head_nouns_tags_and_keeps_entities(nlp):
    merge = spacy.blank("en").add_pipe("merge_chunks")
    doc = nlp(TEXT)
    for token, tag in zip(
        doc, ["DT", "NN", "VBD", "DT", "JJ", "NNS", "IN", "NNP", "."], strict=True
    ):
        token.tag_ = tag
    doc.ents = [Span(doc, 1, 2, "ORG", kb_id="Q1", span_id="board"), Span(doc, 7, 8, "DATE")]
    merge(doc)
    assert [(token.text, token.tag_) for token in doc[:3]] == [
        ("The committee", "NN"),
        ("approved", "VBD"),
        ("a new budget", "NNS"),
    ]
    assert [(e.text, e.label_, e.kb_id_, e.id_) for e in doc.ents] == [
        ("The committee", "ORG", "Q1", "board"),
        ("Monday", "DATE", "", ""),
    ]
    assert texts(doc.noun_chunks) == NOUNS
    with pytest.raises(CrfChunkError, match="after a crf_chunker"):
        merge(nlp.make_doc(TEXT))


def test_merge_chunks_keeps_sentence_boundaries(nlp):
    piped = spacy.blank("en")
    piped.add_pipe("sentencizer")
    piped.add_pipe("crf_chunker", source=nlp)
    piped.add_pipe("merge_chunks")
    assert texts(piped(f"{TEXT} {TEXT}").sents) == [TEXT, TEXT]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_n_process_after_training_on_threads(tmp_path, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    script = tmp_path / "script.py"
    script.write_text(f"""
import multiprocessing, sys
sys.path[:0] = {sys.path!r}
if __name__ == "__main__":
    from support import texts, trained
    multiprocessing.set_start_method({method!r})
    nlp = trained(count=None, threads=2, types=["NP"])
    for doc in nlp.pipe([{TEXT!r}] * 6, n_process=2, batch_size=2):
        print(texts(doc.noun_chunks), 0 < doc[0]._.chunk._.chunk_score < 1)
""")
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert result.stdout.splitlines() == [f"{NOUNS} True"] * 6, result.stderr


READINGS = {
    "item": lambda groups: groups["chunks"],
    "get": lambda groups: groups.get("chunks"),
    "pop": lambda groups: groups.pop("chunks"),
    "values": lambda groups: next(iter(groups.values())),
    "data": lambda groups: groups.data["chunks"],
    "copy": lambda groups: shallow_copy(groups)["chunks"],
}


@pytest.mark.parametrize("read", READINGS.values(), ids=READINGS)
def test_a_group_is_whole_however_it_is_first_read(read):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    doc = nlp(TEXT)
    assert texts(doc.noun_chunks) == NOUNS
    group = read(doc.spans)
    assert (type(group), group.name, texts(group)) == (SpanGroup, "chunks", NOUNS)
    assert group.attrs["heads"] == [4, 29, 39]
    assert len(read(nlp(TEXT).spans)) == 3  # though its Doc is gone
    assert texts(retokenize(nlp(TEXT)).noun_chunks) == NOUNS


def test_threads_that_first_read_a_group_at_once_get_the_same_one():
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker")
    doc, start = nlp(Doc(nlp.vocab, TEXT.split() * 10_000)), threading.Barrier(2)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: (start.wait(), doc.spans["chunks"])[1], range(2))
    assert first is second
