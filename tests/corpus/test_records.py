import json
import random
from dataclasses import replace

import pytest
import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk import corpus
from spacy_crfchunk.corpus import Chunk, ReadOptions, Sentence
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning

pytestmark = pytest.mark.filterwarnings("error::spacy_crfchunk.errors.CrfChunkWarning")

TEXT = "The cat sat"
WORDS = TEXT.split()


@pytest.fixture(scope="module")
def vocab():
    return spacy.blank("en").vocab


@pytest.mark.parametrize(
    "record",
    [
        {"text": TEXT, "spans": [{"start": 0, "end": 7, "label": "NP"}]},
        {"text": TEXT, "spans": [{"start": 0.0, "end": 8.0, "label": "np"}]},
        {"text": TEXT, "label": [[0, 7, "NP"]]},
        {"text": TEXT, "ents": [], "spans": {"chunks": [{"start": 0, "end": 7}]}},
        [TEXT, {"entities": [[0, 7, "NP"]]}],
        {"tokens": WORDS, "tags": ["B-NP", "I-NP", "O"]},
        {"words": WORDS, "tags": ["DT", "NN", "VBD"], "labels": ["B-NP", "L-NP", "O"]},
    ],
)
@pytest.mark.parametrize("as_array", [False, True])
def test_record_shapes(read, record, as_array):
    content = json.dumps([record] * 2, indent=1) if as_array else (json.dumps(record) + "\n") * 2
    assert [(s.words, s.chunks) for s in read(content)] == [(WORDS, [(0, 2, "NP")])] * 2


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({"tokens": WORDS, "ner_tags": [1, 2, 0]}, "class numbers"),
        ({"tokens": WORDS, "labels": ["O"]}, "1 items for 3 tokens"),
        ({"text": TEXT, "spans": [[0, 70, "NP"]]}, "end <= 11"),
        ({"text": TEXT, "spans": [{"start": 4, "end": 6, "text": "cat"}]}, "points at 'ca'"),
        ({"text": "\ud800", "spans": []}, "surrogate"),
    ],
)
def test_bad_records(read, record, message):
    with pytest.raises(CorpusError, match=f"line 2: .*{message}"):
        read("\n" + json.dumps(record))


def test_spans_that_overlap_or_cut_a_token_are_reported(read):
    content = json.dumps({"text": TEXT, "spans": [[4, 7, "NP"], [0, 7, "NP"], [8, 10, "VP"]]})
    with pytest.warns(CrfChunkWarning) as caught:
        (sentence,) = read(content)
    assert (sentence.chunks, sentence.unknown) == ([(0, 2, "NP")], [2])
    assert "cuts a token ('sa')" in str(caught[0].message)
    assert "overlapping or empty span (NP 'cat')" in str(caught[1].message)
    with pytest.raises(CorpusError, match="cuts a token"):
        read(content, strict=True)


AWKWARD = [
    *["\n", " ", "\t", "\r\n", "\xa0", "\u2028", "\ufeff", "\x1a", "a b", "#", "#tag", "_", "?"],
    *["-DOCSTART-", "\\", "\\n", "\\u{20}", '"', '""""', '"a,b"', ",", ";", "(", "{", "O", "B-NP"],
    *["word", "1", "2", "é", "a/b"],
]


@pytest.mark.parametrize("write", [corpus.format_conll, corpus.format_jsonl])
@pytest.mark.parametrize("tagged", [False, True])
def test_what_is_written_reads_back(read, write, tagged):
    rng = random.Random(0)
    for _ in range(300):
        sentences = []
        for length in rng.choices(range(1, 5), k=rng.randint(1, 2)):
            sentence = Sentence(rng.choices(AWKWARD, k=length))
            sentence.chunks = [Chunk(0, rng.randint(1, length), "NP")] * rng.randint(0, 1)
            sentence.tags = rng.choices(["_SP", "#", "NN", "_"], k=length) if tagged else None
            if write is corpus.format_jsonl:
                sentence.spaces = rng.choices([False, True], k=length)
                sentence.heads = [end - 1 for _, end, _ in sentence.chunks] or None
            sentences.append(sentence)
        found = read("".join(map(write, sentences)), require_chunks=False)
        assert [replace(each, heads=each.heads or None) for each in found] == sentences


@pytest.mark.parametrize("write", [corpus.format_conll, corpus.format_jsonl])
def test_unknown_labels_read_back(read, write):
    (sentence,) = read("a B-NP\nb ?\nc I-NP\nd B-VP\n")
    (again,) = read(write(sentence))
    assert (again.chunks, again.partial) == ([(3, 4, "VP")], ["B-NP", None, "I-NP", "B-VP"])


def test_scores_are_written():
    sentence = Sentence(["Hi", ",", "Ann", "!"], [False, True, False, False])
    sentence.chunks = [Chunk(2, 3, "NP")]
    span = {"start": 4, "end": 7, "label": "NP", "text": "Ann", "score": 0.5}
    assert json.loads(corpus.format_jsonl(sentence, [0.5]))["spans"] == [span]
    assert corpus.format_brackets(sentence, [0.5]) == "Hi, [NP:0.50 Ann] !\n"


def test_docs_survive_a_docbin(save, vocab, tmp_path):
    path = save("a DET x B-NP\nb NOUN y ?\nc SYM z ?\nd VERB z B-VP\n")
    corpus.write_docbin(corpus.read_docs(path, vocab, ReadOptions(label_last=True)), tmp_path / "d")
    (doc,) = corpus.read_docs(tmp_path / "d", spacy.blank("en").vocab)
    assert [t.tag_ for t in doc] == [t.pos_ for t in doc] == ["DET", "NOUN", "SYM", "VERB"]
    assert [sent.text for sent in doc.sents] == ["a b c d"]
    assert [(span.text, span.label_) for span in doc.spans[corpus.CHUNKS_KEY]] == [("d", "VP")]
    assert [span.text for span in doc.spans[corpus.UNKNOWN_KEY]] == ["b c"]
    assert list(doc.user_data[corpus.PARTIAL_KEY]) == ["B-NP", None, None, "B-VP"]
    assert list(doc.user_data[corpus.COLUMNS_KEY]["2"]) == ["x", "y", "z", "z"]


def test_unknown_labels_of_docs_that_were_annotated_by_hand(vocab):
    doc = Doc(vocab, list("abcd"), ents=["B-X", "O", None, None])
    doc.spans["sc"] = [doc[0:2]]
    assert corpus.partial_labels(doc, "sc") is None
    doc.spans["sc"], doc.spans["sc_unknown"] = [Span(doc, 0, 2, "NP")], [doc[1:3]]
    assert corpus.partial_labels(doc, "sc") == ["B-NP", "E-NP", None, "O"]
    assert corpus.partial_labels(doc, "ents") == ["S-X", "O", None, None]


TREE = "(S (NP (NP (NNP Ann) (POS 's)) (NN car)) (VP (VBZ is) (NP (NP (NNP Ivo) (POS 's)))))"


@pytest.mark.parametrize(
    ("options", "heads"),
    [
        ({"types": ("VP",)}, ["is"]),
        ({"join_possessives": True}, ["car", "is", "Ivo"]),
        ({"join_possessives": True, "types": ("NP",)}, ["car", "Ivo"]),
    ],
)
def test_heads_follow_their_chunks_through_every_format(read, vocab, tmp_path, options, heads):
    (whole,) = read(TREE)
    corpus.write_docbin([corpus.to_doc(whole, vocab)], tmp_path / "d.spacy")
    for content in TREE, corpus.format_jsonl(whole), (tmp_path / "d.spacy").read_bytes():
        (sentence,) = read(content, **options)
        assert [sentence.words[i] for i in sentence.heads] == heads
        assert [len(sentence.heads_in(chunk)) for chunk in sentence.chunks] == [1] * len(heads)


def test_a_spans_head_is_written():
    sentence = Sentence(WORDS, chunks=[Chunk(0, 2, "NP")], heads=[1])
    (span,) = json.loads(corpus.format_jsonl(sentence))["spans"]
    assert span["head"] == {"text": "cat", "start": 4, "end": 7}


def test_to_doc_and_back(vocab):
    sentence = Sentence(
        ["Cats", "nap"],
        [True, False],
        ["NNS", "VBP"],
        ["NOUN", "VERB"],
        ["cat", "nap"],
        ["Number=Plur", ""],
        [Chunk(0, 1, "NP")],
        sent_starts=(0, 1),
    )
    assert corpus.from_doc(corpus.to_doc(sentence, vocab)) == sentence


def test_docbin_groups_and_entities(vocab, tmp_path):
    doc = Doc(vocab, WORDS, ents=["B-PET", "I-PET", "O"], heads=[1, 2, 2], deps=["a", "b", "ROOT"])
    doc.spans["sc"] = [Span(doc, 2, 3, "ACT")]
    corpus.write_docbin([doc], path := tmp_path / "d.spacy")
    with pytest.warns(CrfChunkWarning, match="entities are read"):
        (read,) = corpus.read_docs(path, vocab)
    assert (read.spans["chunks"][0].label_, read[0].head.i) == ("PET", 1)
    (sentence,) = corpus.read_sentences(path, ReadOptions(spans_key="sc"))
    assert sentence.chunks == [(2, 3, "ACT")]
