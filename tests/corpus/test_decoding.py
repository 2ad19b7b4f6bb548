import gzip
import io
import os
import sys

import pytest

from spacy_crfchunk.corpus import decoding, detect_format, open_text, read_sentences
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Мама мыла раму", "cp1251"),
        ("我们喜欢读书", "gb18030"),
        ("日本語", "cp932"),
        ("東京 B-LOC", "cp932"),
        ("Tokyo 駅", "cp932"),
        ("Nora と Ivo", "cp932"),
        ("中国", "gb18030"),
        ("서울", "cp949"),
        ("Zażółć gęślą jaźń", "cp1250"),
        ("un café très serré", "mac-roman"),
    ],
)
def test_other_code_pages_are_not_guessed(save, text, encoding):
    path = save(text.encode(encoding))
    with pytest.raises(CorpusError, match="--encoding"):
        list(open_text(path))
    assert list(open_text(path, encoding)) == [text]


@pytest.mark.parametrize("text", ["él", "Ann ’s", "général", "l’élève", "är än", "Größe", "ação"])
def test_western_words_whose_bytes_pair_up_are_not_east_asian(save, text):
    with pytest.warns(CrfChunkWarning, match="Windows-1252"):
        assert list(open_text(save(text.encode("cp1252")))) == [text]


def test_windows_1252_is_found_after_any_amount_of_ascii(save):
    last = "“Größe” – l’été à 20° ¿qué? 5 €"
    with pytest.warns(CrfChunkWarning, match="Windows-1252"):
        assert list(open_text(save(b"a\n" * 100_000 + last.encode("cp1252"))))[-1] == last


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("é\n".encode() + b"caf\xe9\n", "line 2: not valid UTF-8"),
        (gzip.compress(b"a\n" * 100, mtime=0)[:-9], "truncated gzip"),
        (b"PK\x03\x04...", "spreadsheet"),
        (b"abc\0\0def", "NUL"),
    ],
)
def test_damaged_files(save, content, message):
    with pytest.raises(CorpusError, match=message):
        list(open_text(save(content)))


def test_missing_file_and_unknown_encoding(save, tmp_path):
    with pytest.raises(CorpusError, match="No such file"):
        list(read_sentences(tmp_path / "absent"))
    with pytest.raises(CorpusError, match="--encoding hex is unknown"):
        list(open_text(save("a"), "hex"))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_do_not_depend_on_where_blocks_end(end):
    lines = ["é", "", "b\u2028c", "", "", "d"]
    data = end.join(lines).encode()
    for size in range(1, 6):
        blocks = [data[i : i + size] for i in range(0, len(data), size)]
        assert list(decoding.decode_lines(blocks, "file", None)) == lines


def test_line_length_is_limited(save, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE_LENGTH", 100_000)
    with pytest.raises(CorpusError, match="line 2: longer than 100,000"):
        list(open_text(save("a\n" + "b" * 200_000)))


def test_a_json_export_may_be_one_line_of_any_length(read, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE_LENGTH", 100_000)
    assert len(read("[" + '{"tokens":["a"],"labels":["B-NP"]},' * 4000 + "]")) == 4000


def test_a_pipe_is_neither_waited_for_nor_robbed_by_detection(monkeypatch):
    reader, writer = os.pipe()
    with os.fdopen(reader) as stdin, os.fdopen(writer, "wb", buffering=0) as out:
        monkeypatch.setattr(sys, "stdin", stdin)
        out.write(b"Hi\n")
        assert detect_format("-") == "text"
        lines = open_text("-")
        assert next(lines) == "Hi"
        out.write(b"there\n")
        assert next(lines) == "there"


def test_a_long_compressed_corpus_on_standard_input(monkeypatch):
    data = gzip.compress("é NN B-NP\n\n".encode("utf-16") * 20_000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert detect_format("-") == "conll"
    assert sum(sentence.words == ["é"] for sentence in read_sentences("-")) == 20_000


@pytest.mark.parametrize(
    "prose",
    [
        "",
        "Hello world\n",
        "Cats sleep.\nDogs bark.\nBirds sing.\n",
        "So do I\nAnd so did I\n",
        "Plan B\n",
        "Well, yes, I think so.\nNo, no, not at all.\n",
        "(See (a) and (b).)\n",
        "[1] A note and/or two.\n",
        "# Title\n\nSome text follows here.\n",
        "{braces} are fine\n",
        "BREAKING NEWS\nMARKETS FALL\n",
        "I sent e-mail\n",
        "name\tremark\nAnn\tlikes the red car\n",
    ],
)
def test_prose_is_no_corpus(save, prose):
    assert detect_format(save(prose)) == "text"
