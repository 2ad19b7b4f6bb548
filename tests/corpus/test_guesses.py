"""Column files that could be misread, and what the reader says of them."""

import csv
import io
import random

import pytest

from spacy_crfchunk.commands.predictions import PredictionFile
from spacy_crfchunk.commands.systems import scorer_for
from spacy_crfchunk.corpus import ReadOptions
from spacy_crfchunk.errors import CorpusError

WORDS = [["Nora", "left", "Oslo", "."], ["We", "met", "Ivo", "today"]]
TAGS = [["NNP", "VBD", "NNP", "."], ["PRP", "VBD", "NNP", "NN"]]
LABELS = [["B-PER", "O", "B-LOC", "O"], ["O", "O", "B-PER", "O"]]
CHUNKS = [[(0, 1, "PER"), (2, 3, "LOC")], [(2, 3, "PER")]]


def table(row):
    """`row` makes a token's cells from its number, word, tag and label."""
    blocks = (zip("1234", *each, strict=True) for each in zip(WORDS, TAGS, LABELS, strict=True))
    return "\n".join("".join("\t".join(row(*t)) + "\n" for t in block) for block in blocks)


def test_a_guess_is_told_with_the_counts_the_types_and_the_first_sentence(told, save):
    path = save(table(lambda n, word, tag, label: (word, tag, label)))
    _, warnings, log = told(path)
    assert not warnings
    assert log == (
        f"Read {path} with the columns word,tag,chunk: 2 texts, 8 tokens, 3 chunks (2 PER, 1 LOC)."
        " It starts: [PER Nora/NNP] left/VBD [LOC Oslo/NNP] ./."
    )
    assert told(path, columns="word,tag,chunk")[1:] == ([], "")


@pytest.mark.parametrize(
    "about",
    [
        lambda word, label: "-" if label == "O" else "coder1",
        lambda word, label: "coder1",
        lambda word, label: "NIL" if label == "O" else f"Q{len(word)}",
        lambda word, label: "other" if label == "O" else label[2:].lower(),
        lambda word, label: "0" if label == "O" else "1",
        lambda word, label: label[2:] or "O",
        lambda word, label: f"0.{len(word)}",
    ],
)
@pytest.mark.parametrize("has_tags", [False, True])
@pytest.mark.parametrize("place", [1, 2])
def test_a_column_about_the_labels_is_no_tag(told, save, about, has_tags, place):
    def row(number, word, tag, label):
        cells = [word, label]
        cells.insert(place, about(word, label))
        return [number, *cells] + [tag] * has_tags

    sentences, (warning,), _ = told(save(table(row)))
    assert [(s.words, s.chunks) for s in sentences] == list(zip(WORDS, CHUNKS, strict=True))
    assert [s.tags for s in sentences] == (TAGS if has_tags else [None, None])
    assert "read the columns as _,word," in warning


def test_a_tag_before_its_word(told, save):
    sentences, (warning,), _ = told(save(table(lambda n, word, tag, label: (tag, word, label))))
    assert [(s.words, s.tags) for s in sentences] == list(zip(WORDS, TAGS, strict=True))
    assert "tag,word,chunk" in warning
    rows = (f"{('ncm', 'vmi')[i % 2]} palabra{chr(97 + i)} B-NP\n" for i in range(24))
    assert told(save("".join(rows)))[0][0].words[0] == "palabraa"


def test_labels_or_irregular_ids_before_the_words(told, save):
    assert told(save("B-PER\tNora\nO\tleft\n"))[0][0].words == ["Nora", "left"]
    rows = (f"{i * i % 5} palabra{chr(97 + i)} NN B-NP\n" for i in range(24))
    (sentence,), *_ = told(save("".join(rows)))
    assert (sentence.words[0], sentence.tags[0]) == ("palabraa", "NN")


@pytest.mark.parametrize(
    "cell", ["B-PER,B-PER,B-ORG", "B-LOC,O", "O,B-LOC", "B-PER|B-ORG", "B-PER;O", "B-PER+I-ORG"]
)
@pytest.mark.parametrize("rest", ["left\tO\n", "left\t{}\n"])
def test_a_cell_with_several_labels_is_refused(read, cell, rest):
    with pytest.raises(CorpusError, match=r"line 1: .* holds several labels") as error:
        read(f"Nora\t{cell}\n" + rest.format(cell))
    assert cell in str(error.value)


def test_a_type_may_hold_a_sign(read):
    assert [c.label for c in read("a B-I/O\nb B-R&D\nc B-C++\n")[0].chunks] == ["I/O", "R&D", "C++"]


@pytest.mark.parametrize(
    "content",
    [
        " \tO\nNew\tB-LOC\n\tI-LOC\nYork\tI-LOC\nis\tO\n\n\tO\n",
        "  B-LOC\nNew I-LOC\nYork I-LOC\nis O\n",
        "New NNP B-LOC\nYork NNP I-LOC\n  _SP O\nis VBZ O\n",
        "New,B-LOC\nYork,I-LOC\n,O\nis,O\n",
        "1\tNew\tB-LOC\n2\t \tI-LOC\n3\tYork\tI-LOC\n4\tis\tO\n5\t\tO\n",
        '{"tokens": ["", "New", "York", "is"], "tags": ["B-LOC", "I-LOC", "I-LOC", "O"]}',
        "# global.columns = ID FORM HEAD NE\n"
        "1\tNew\t3\tB-LOC\n2\t \t3\tI-LOC\n3\tYork\t4\tI-LOC\n4\tis\t0\tO\n",
        "New|B-LOC York|I-LOC |O is|O\n",
    ],
)
def test_blank_tokens_are_left_out_with_one_warning(told, save, content):
    (sentence,), (warning,), _ = told(save(content), entities=True)
    assert (sentence.words, sentence.chunks) == (["New", "York", "is"], [(0, 2, "LOC")])
    assert "blank token" in warning
    with pytest.raises(CorpusError, match="blank token"):
        told(save(content), strict=True)


@pytest.mark.filterwarnings("ignore:.*blank token")
@pytest.mark.parametrize("delimiter", "\t,;")
def test_quoted_cells_may_hold_separators_and_line_breaks(read, delimiter):
    rng, cells = random.Random(0), ["a\tb", "a\nb", "\n", "\t", "a\n\nb", '"', "a,b;c", 'a"b']
    for _ in range(60):
        words = [*rng.choices(cells, k=2), "plain", "words", "here", "too"]
        rng.shuffle(words)
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter).writerows([word, "B-NP"] for word in words)
        expected = [word for word in words if delimiter == "\t" or word != "\t"]
        assert [sentence.words for sentence in read(out.getvalue())] == [expected]


def test_a_note_may_go_on_below_its_row(told, save):
    (sentence,), *_ = told(save('word\tlabel\tnote\na\tB-NP\t"one\ntwo"\nb\tO\tfine\nc\tO\tok\n'))
    assert sentence.words == ["a", "b", "c"]


def test_bare_quotation_marks_swallow_no_rows(read):
    assert read('"\tO\na\tB-NP\n"\tO\n')[0].words == ['"', "a", '"']
    with pytest.raises(CorpusError, match="line 2: expected 2 columns"):
        read('b\tO\n"\na\tB-NP\n"\tO\n')


@pytest.mark.parametrize("header", ["Word\tLabel\n", "id,token,ner_tags\n\n", "Token POS Chunk"])
@pytest.mark.parametrize("task", ["chunk", "tag", "segment"])
def test_a_header_alone_is_no_token(read, header, task):
    with pytest.raises(CorpusError, match="empty but for its header"):
        read(header, task=task)


def characters(*label_columns):
    rows = zip("図書館で読む", "kkkhkh", *label_columns, strict=True)
    return "".join("\t".join(row) + "\n" for row in rows)


@pytest.mark.filterwarnings("ignore:.*read the columns as")
@pytest.mark.parametrize(
    "content",
    [
        characters("BIIBBI"),
        characters("BMESBE"),
        characters("bmesbe"),
        characters(["B-LOC", "I-LOC", "I-LOC", "O", "O", "O"], "BMESBE"),
        characters(["B-N", "I-N", "I-N", "B-P", "B-V", "I-V"]),
        '{"tokens": ["図", "書", "館", "で", "読", "む"], "tags": ["B", "M", "E", "S", "B", "E"]}',
    ],
)
def test_labelled_characters_are_joined_into_words(read, content):
    (sentence,) = read(content, task="segment")
    assert (sentence.words, sentence.text) == (["図書館", "で", "読む"], "図書館で読む")


def test_characters_do_not_pass_for_words(read, told, save):
    with pytest.raises(CorpusError, match=r"labels \(LOC\) do not mark words"):
        read(characters(["B-LOC", "I-LOC", "I-LOC", "O", "O", "O"]), task="segment")
    assert "every word is one character" in told(save(characters("100110")), task="segment")[1][-1]
    assert read("The B-NP\ncat I-NP\nsat B-VP\n", task="segment")[0].words == ["The", "cat", "sat"]


def test_a_segmenters_output_is_not_scored_as_its_own_gold(save):
    file = PredictionFile(str(save(characters("BIIBBI", "BIBIBI"))), ReadOptions(task="segment"))
    (text,) = file.align(file.gold, scorer_for("segment"))
    assert [chunk[:2] for chunk in text.gold] == [(0, 3), (3, 4), (4, 6)]
    assert [chunk[:2] for chunk in text.predicted] == [(0, 2), (2, 4), (4, 6)]


@pytest.mark.parametrize(
    ("other", "is_held_out"),
    [
        *((name, True) for name in ("test.txt", "eng.testa", "x-ud-dev.txt", "valid/1.txt")),
        *((name, False) for name in ("latest.txt", "devices.txt", "train2.txt")),
    ],
)
def test_a_folders_files_are_listed_and_held_out_ones_named(told, save, other, is_held_out):
    folder = save("a B-NP\n", "all/train.txt").parent
    save("b B-NP\n", f"all/{other}")
    _, warnings, log = told(folder)
    assert "Read 2 files" in log and "train.txt" in log and other.rpartition("/")[2] in log
    assert ["test or development set" in each for each in warnings] == [True] * is_held_out
