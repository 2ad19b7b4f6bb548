import random
import textwrap

import pytest
from spacy.lang.en import English

from spacy_crfchunk.commands.batch.input_kind import input_format
from spacy_crfchunk.commands.batch.json_items import json_items
from spacy_crfchunk.commands.batch.prose import UNITS, pieces_of, texts_of
from spacy_crfchunk.corpus import ReadOptions
from spacy_crfchunk.corpus.context import Context
from spacy_crfchunk.errors import CrfChunkWarning


def divided(text, unit="auto"):
    return list(texts_of(text.split("\n"), unit, English.Defaults.tokenizer_exceptions))


@pytest.mark.parametrize(
    "texts",
    [
        ["It rained.", "“Did it?”", "He paid 12.", "雨が降った。", 'She said "no . "'],
        [
            "We met Mr.\nSmith of the U.S.\nNavy and J.\nDoe.",
            "Then we all left for the long weekend.",
        ],
        ["1.\nFirst things"],
        ["A full line that goes on and\non until its sentence ends.\nAnother follows."],
        ["Headline\nA first sentence that is much longer than it.", "A second."],
    ],
)
def test_where_texts_end(texts):
    assert divided("\n".join(texts)) == texts


def test_paragraphs_end_only_at_blank_lines():
    assert divided("One.\nTwo.\n \n\nThree", "paragraph") == ["One.\nTwo.", "Three"]


@pytest.mark.parametrize("seed", range(8))
def test_wrapping_never_cuts_a_sentence_and_nothing_is_lost(seed):
    rng = random.Random(seed)
    words = [*rng.choices(["end.", "Dr.", "U.S.", "a", "longer", "words,"], k=5000), "end."]
    text = textwrap.fill(" ".join(words), rng.randint(10, 100))
    assert all(each.endswith("end.") for each in divided(text))
    assert all("\n".join(divided(text, unit)) == text for unit in UNITS)
    limit = rng.randint(1, 200)
    pieces = list(pieces_of(text, limit))
    assert "".join(pieces) == text and max(map(len, pieces)) <= limit


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("line", ["no stop at all", "A sentence."])
def test_a_stream_without_blank_lines_is_not_held(unit, line):
    lines = iter([line] * 20_000)
    next(texts_of(lines, unit, ()))
    assert next(lines, None) == line


def test_a_long_text_is_cut_after_a_sentence_or_else_a_word():
    assert list(pieces_of("One two. Three four five six", 16)) == [
        *("One two. ", "Three four five ", "six")
    ]


def detected(tmp_path, text):
    (tmp_path / "input").write_text(text, "utf-8")
    return input_format(tmp_path / "input", ReadOptions())


@pytest.mark.parametrize(
    "text",
    [
        "Plan B\nVitamin B\n",
        "I like NASA\nWe love IBM\n",
        "I sent e-mail\nWe got e-mail\n",
        "Take I-95\nFly B-52\n",
        "and/or he/she\n",
        "https://example.org/a/b\nhttps://example.org/a/c\n",
        "Hello, world\nGoodbye, world\n",
        "gold tokens\n",
        'Set these.\nThey are few.\n```json\n{"debug": true}\n```\n',
        "yes|no this|that\n",
        "Yes !\nWhat ?\n",
        "".join(f"The cat sat on mat number {i}.\n" for i in range(100)),
        "".join(f"{i}\tThe cat sat.\n" for i in range(100)),
        "(See below.) It is (A) or (B).\n",
        "# Notes\n\n{braces} and [brackets]\n",
    ],
)
def test_prose_is_not_a_corpus(tmp_path, text):
    assert detected(tmp_path, text) == "text"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("The DT\ncat NN\n. .\n", "conll"),
        ("Кот NOUN\nспит VERB\n", "conll"),
        ("The B-NP\ncat I-NP\n", "conll"),
        ("Rome B-LOC\nfell O\n", "conll"),
        ("Go\tO\n", "conll"),
        ("The B\ncat I\nsat O\n", "conll"),
        ("el\tda0\ngato\tncm\ncome\tvmi\n\n" * 10, "conll"),
        ("The/DT cat/NN sat/VBD\n", "tagged"),
        ("(S (NP (DT The) (NN cat)))\n", "penn"),
        ('{"text": "The cat"}\n', "jsonl"),
        ('```json\n{"text": "The cat"}\n```\n', "jsonl"),
        ('Here they are:\n\n```\n{"text": "The cat"}\n```\nAnything else?\n', "jsonl"),
        ("The|B-NP cat|I-NP\n", "iob"),
        ("word,pos,chunk\n", "conll"),
    ],
)
def test_a_corpus_is_not_prose(tmp_path, text, name):
    assert detected(tmp_path, text) == name


def test_exports_give_their_texts_to_be_chunked():
    lines = [
        '{"id": 7, "data": {"body": "Hi there"}, "annotations": []}',
        '{"tokens": ["a", "", "b"], "pos_tags": [3, 1, 4], "ner_tags": [0, 0, 1]}',
    ]
    task, row = json_items(iter(lines), Context(ReadOptions()))
    assert task == ("Hi there", {"row": 1, "id": 7})
    assert (row.content.words, row.content.tags) == (["a", "b"], None)


def test_a_doubtful_file_is_prose_with_a_warning(tmp_path):
    with pytest.warns(CrfChunkWarning, match="--input-format conll"):
        assert detected(tmp_path, "el da0\ngato ncm\ncome vmi\n\n" * 10) == "text"
