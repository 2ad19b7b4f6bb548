"""A damaged file gives Docs or a CorpusError, never another exception."""

import gzip
import random

import pytest
from spacy.tokens import DocBin
from spacy.vocab import Vocab

from spacy_crfchunk import corpus
from spacy_crfchunk.errors import CorpusError

SENTENCE = corpus.Sentence(["A", "cat"], tags=["DT", "NN"], chunks=[corpus.Chunk(0, 2, "NP")])
COLUMNS = "-DOCSTART- -X- O\n\nThe DT B-NP\ncafé NN I-NP\n's POS ?\n\n# # B-NP\nran VBD O\n"
SEEDS = {
    "conll": COLUMNS.encode(),
    "csv": b'sentence,word,pos,chunk\n1,a,DT,B-NP\n1,",",x,O\n2,b,NN,S-NP\n',
    "predictions": b"a DT B-NP B-NP\nb NN I-NP O\n",
    "utf-16": COLUMNS.encode("utf-16"),
    "gzip": gzip.compress(COLUMNS.encode(), mtime=0),
    "conllu": (
        b"1-2 du _ _ _ _ _ _ _ _\n1 de de ADP _ _ 3 case _ _\n2 le le DET _ A=B 3 det _ _\n"
        b"3 lait lait NOUN N _ 0 root _ SpaceAfter=No\n3.1 x _ _ _ _ _ _ _ _\n"
    ).replace(b" ", b"\t"),
    "penn": b"( (S (NP (NP (NN a) (POS 's)) (NN b))\n(VP (VB c) (S (NP (-NONE- *))))) )\n",
    "leaves": b"1\t(S (NP (*)) (VP (VB (a b)) (NP (CD (0)) (*U*))) (Z (.)))\n",
    "opennlp": b"<START:x> a b <END> c <START> d <END>\n\ne .\n",
    "positions": "<A>\t\n北0\tB-X\n京1\tI-X\n10\tO\n".encode(),
    "units": (
        '{"text":"😀 é b","tokens":[{"start":0,"end":2},{"start":3,"end":4},{"start":5,"end":6}],'
        '"spans":[[3,4,"é","X"],{"start":5,"end":6,"head":{"start":5}}]}'
    ).encode(),
    "offsets": corpus.format_jsonl(SENTENCE).encode(),
    "lists": b'{"tokens": ["a", "b"], "pos":["X","X"], "morphs": ["A=B", ""], "tags": ["B", null]}',
    "iob": b"A|DT|B-NP cat|NN|I-NP\n||SYM|O ran|VBD|B-VP\n",
    "characters": "図\tk\tB\n書\tk\tE\nで\th\tS\n".encode(),
    "quoted": b'"a\tb"\tB-NP\n"c\nd"\tI-NP\n \tO\ne\tO\n"\tO\n',
    "plus": (
        b"# global.columns = ID FORM NE A:MWE MISC\n"
        + b"1 a B-X 1:V _\n2 b * 1;2:W NE=B-Y\n".replace(b" ", b"\t")
    ),
    "label studio": (
        b'[{"data":{"t":"a b"},"annotations":[{"result":[{"value":'
        b'{"start":0,"end":1,"text":"a","labels":["X"]}}]}]}]'
    ),
    "prodigy": (
        b'```\n{"text":"a b","_view_id":"ner","spans":[{"start":0,"end":1,"head":{"start":0}}]}'
    ),
    "numbers": b'{"tokens": ["a", "", "b"], "pos_tags": [1, 1, 0], "ner_tags": [1, 2, -100]}',
    "brat": b"T1\tX 0 3\tAnn\nT2\tY 4 7;8 11\tsaw Ivo\nR1\tZ Arg1:T1 Arg2:T2\n",
    "tagged": "我们/r 读/v [书/n 报/n]nt\n".encode(),
    "docbin": DocBin(docs=[corpus.to_doc(SENTENCE, Vocab())]).to_bytes(),
}
PIECES = [
    *(bytes([byte]) for byte in b'\n\r\t ()[]{}",#_?-/019\\\0\xff'),
    *(b"", b"", b"null", b"[]", b"\\u{0}", b"B-"),
]


def mutate(data, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([rng.choice(PIECES), rng.choice(PIECES), data[other : other + 9]])
        data = data[:start] + piece + data[start + rng.choice([0, 1, 1, 2, 4, 999]) :]
    return data


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", SEEDS)
def test_mutated_files(save, name):
    rng, vocab, outcomes = random.Random(name), Vocab(), set()
    save("Ann saw\nIvo", "brat.txt")
    for _ in range(200):
        path = save(mutate(SEEDS[name], rng), "brat.ann" if name == "brat" else "corpus")
        options = corpus.ReadOptions(
            task=rng.choice(["chunk", "tag", "segment"]),
            format=rng.choice([None] * 20 + list(corpus.FORMATS)),
            label_last=rng.random() < 0.1,
            join_possessives=True,
            label_names="O,B-X,I-X",
        )
        try:
            if name == "predictions":
                corpus.has_predictions(path)
                list(corpus.read_predictions(path, options))
            for doc in corpus.read_docs(path, vocab, options):
                assert len(doc) and not corpus.resolve_overlaps(doc.spans.get("chunks", ()))[1]
            outcomes.add("read")
        except CorpusError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
