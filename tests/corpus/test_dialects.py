"""The habits of particular corpora and tools, each of which could be misread."""

import random
from pathlib import Path

import pytest

from spacy_crfchunk.corpus import (
    Chunk,
    ReadOptions,
    chunks_to_tags,
    format_brackets,
    read_predictions,
)
from spacy_crfchunk.errors import CorpusError

pytestmark = pytest.mark.filterwarnings("error::spacy_crfchunk.errors.CrfChunkWarning")

CASES = {
    "bracketed-leaves.bracket": [
        "[NP Petani muda] [VP menanam] [NP padi] .",
        "[NP Kami] [VP menjual] [NP beras merah] .",
    ],
    "character-positions.conll": ["我在 [GPE 北京] 上班"],
    "doccano-utf16.jsonl": ["😀😀😀😀 [PER Ann] met [PER Bob] and Sue at noon"],
    "label-first.txt": ["[NP The boat] left [NP the pier]", "[NP She] waved"],
    "opennlp-names.train": [
        "[person Ida Moss] joined [organization Norbay Ltd] in May .",
        "The firm grew .",
    ],
    "section-markers.tsv": ["Storm hits [LOC Varde]", "[PER Noor Hale] spoke"],
}


def shown(sentences):
    return [format_brackets(sentence).strip() for sentence in sentences]


@pytest.mark.parametrize("name", CASES)
def test_cases(told, name):
    sentences, warnings, log = told(Path(__file__).with_name("cases") / name)
    assert shown(sentences) == CASES[name]
    assert len(warnings) == ("utf16" in name) and "It starts" in log


@pytest.mark.parametrize("first", [0, 1])
def test_characters_lose_their_positions(read, first):
    rng = random.Random(first)
    for _ in range(30):
        words = ["北京", *rng.choices(["在", "图书馆", "2010", "0", "，", "哈" * 12, "QQ号"], k=6)]
        tokens = [f"{c}{i}" for word in words for i, c in enumerate(word, first)]
        chunks = [Chunk(1, rng.randint(2, len(tokens)), "LOC")]  # it starts inside a word
        rows = zip(tokens, chunks_to_tags(chunks, len(tokens)), strict=True)
        content = "".join(f"{token}\t{label}\n" for token, label in rows)
        (sentence,) = read(content)
        assert (sentence.words, sentence.chunks) == (list("".join(words)), chunks)
        assert sentence.text == "".join(words)
        assert read(content, task="segment")[0].words == words


def test_positions_in_other_formats(read, save):
    record = '{"tokens": ["北0", "京1"], "tags": ["B-X", "I-X"]}'
    for content in "北0|B-X 京1|I-X\n", record:
        assert read(content)[0].text == "北京"
    scored = save("北0 B-X B-X\n京1 I-X O\n")
    ((gold, predicted),) = read_predictions(scored, ReadOptions())
    assert (gold.text, gold.chunks, predicted) == ("北京", [(0, 2, "X")], [(0, 1, "X")])


@pytest.mark.parametrize("words", ["x0 x1 x2", "10 11 20", "第1 名 是 A0", "周3 周5 周1", "α0 α1"])
def test_words_that_end_in_digits_keep_them(read, words):
    assert read("".join(f"{word}\tB-X\n" for word in words.split()))[0].words == words.split()


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(NP (NN (beras merah)))", "[NP beras merah]"),
        ("(NP (NNP (PT Tani Maju)) (Z (.)))", "[NP PT Tani Maju] ."),
        ("7a\t(S  (NP-SBJ  (*)) (VP  (VB\t  (ukur)) (NP (CD (0)) (*U*))))", "[VP ukur] [NP 0]"),
        ("(S (VP (VB (tahu)) (SBAR (0) (S (*T*-1)))) (SYM (*)))", "[VP tahu] *"),
        ("(S\n  (NP (NN (padi)) (JJ muda))\n  (VP (VB (tumbuh))))", "[NP padi muda] [VP tumbuh]"),
        ("(S (NP (DT the) (JJ new) (NN (rice))) (VP (VBD grew)))", "[NP the new rice] [VP grew]"),
        ("(S (NP (NN (padi))) (VP (tumbuh)))", "[NP padi] [VP tumbuh]"),
    ],
)
def test_leaves_with_brackets_of_their_own(read, tree, expected):
    assert shown(read(tree)) == [expected]


def test_each_word_of_a_leaf_takes_its_tag(read):
    (sentence,) = read("(NP (NN (beras merah)) (JJ (enak)))")
    assert (sentence.words, sentence.tags) == (["beras", "merah", "enak"], ["NN", "NN", "JJ"])


def test_a_leaf_that_lacks_its_tag_is_reported(told, save):
    sentences, (warning,), _ = told(save("(NP (DT the) (new) (NN rice))"))
    assert shown(sentences) == ["[NP the rice]"] and "'new'" in warning


@pytest.mark.parametrize("mark", ["<BODY>", "</s>", '<doc id="1">', "<doc id=1>", "<p/>"])
@pytest.mark.parametrize(
    "layout", ["{m}\na\tB-X\n{m}\t\nb\tB-X\n{m}", "{m}\na B-X\n{m}\nb B-X", "a,B-X\n{m},\nb,B-X"]
)
def test_a_section_mark_is_a_boundary(read, mark, layout):
    assert shown(read(layout.format(m=mark))) == ["[X a]", "[X b]"]


def test_section_marks_between_lines_of_tokens(read):
    assert shown(read("<s>\na|B-X b|O\n</s>\n")) == ["[X a] b"]
    assert shown(read("<s>\na/DT b/NN\n</s>\n", task="tag")) == ["a b"]


def test_a_labelled_token_in_angle_brackets_is_a_token(read):
    assert read("<URL>\tB-X\n<\tO\n<b>\tO\n")[0].words == ["<URL>", "<", "<b>"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("<START> Ida Moss <END> left .", "[NP Ida Moss] left ."),
        ("<START:a> Ida <END> <START:b> Moss <END>", "[a Ida] [b Moss]"),
        ("See <START:place>Varde\xa0<END>, a < b", "See [place Varde] , a < b"),
    ],
)
def test_opennlp_names(read, line, expected):
    assert shown(read(f"No name here .\n\n{line}\n")) == ["No name here .", expected]


@pytest.mark.parametrize("line", ["<START:a> Ida", "Ida <END>", "<START:a Ida <END>"])
def test_an_unpaired_opennlp_mark_is_refused(read, line):
    with pytest.raises(CorpusError, match=r"line 2: .*<START"):
        read(f"<START> a <END>\n{line}\n")


@pytest.mark.parametrize("labels", ["I I O I", "B I O B", "B E O S", "b i o b", "B_NP I_NP O B_NP"])
@pytest.mark.parametrize("row", ["{0}\t{1}", "{0} {1} {2}", "{0},{1},{2}"])
def test_labels_come_first(read, labels, row):
    cells = zip(
        labels.split(), ["The", "boat", "hit", "I"], ["DT", "NN", "VBD", "PRP"], strict=True
    )
    assert shown(read("\n".join(row.format(*each) for each in cells))) == [
        "[NP The boat] hit [NP I]"
    ]


def test_a_first_row_with_a_bare_label_is_no_title(read):
    assert shown(read("The DT I\nboat NN I\nleft VBD O\n")) == ["[NP The boat] left"]


def test_words_that_look_like_labels_stay_words(read):
    assert read("I\tB-NP\nO\tO\n")[0].words == ["I", "O"]
    assert read("I\tPRP\nI\tPRP\n", task="tag")[0].words == ["I", "I"]
