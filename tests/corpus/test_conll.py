import csv
import gzip
import io
import os

import pytest
from support import make_link

from spacy_crfchunk.corpus import ReadOptions, has_predictions, read_predictions, read_sentences
from spacy_crfchunk.corpus.sources import list_files
from spacy_crfchunk.errors import CorpusError, CrfChunkWarning, SettingsError

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = """\
The DT B-NP
café NN I-NP
paid VBD B-VP
# # B-NP
1,200 CD I-NP
, , O
" `` O
; : O

Zoë NNP B-NP
's POS B-NP
dog NN I-NP
ran VBD B-VP

"""


def annotation(sentences):
    return [(sentence.words, sentence.tags, sentence.chunks) for sentence in sentences]


def exported(delimiter, **dialect):
    out = io.StringIO()
    rows = (line.split() or ["", "", ""] for line in CLEAN.splitlines())
    csv.writer(out, delimiter=delimiter, **dialect).writerows(rows)
    return out.getvalue()


def test_clean_file(read):
    first, second = read(CLEAN)
    assert first.words == ["The", "café", "paid", "#", "1,200", ",", '"', ";"]
    assert first.chunks == [(0, 2, "NP"), (2, 3, "VP"), (3, 5, "NP")]
    assert (second.tags, second.line) == (["NNP", "POS", "NN", "VBD"], 10)


SILENT = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip in two members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "crcrlf": CLEAN.replace("\n", "\r\r\n"),
    "tabs": CLEAN.replace(" ", "\t"),
    "runs of tabs": CLEAN.replace(" ", "\t\t"),
    "runs of spaces": CLEAN.replace(" ", "   "),
    "tabs and spaces": CLEAN.replace(" B-", "\tB-"),
    "trailing spaces": CLEAN.replace("\n", " \t\n"),
    "doubled blank lines": CLEAN.replace("\n\n", "\n\n \n"),
    "no final newline": CLEAN.strip(),
    "lower-case labels": CLEAN.replace("B-NP", "b-np").replace("I-NP", "i-np"),
    "lower-case annotation": "\n".join(
        word + " " + rest.lower() for word, _, rest in (x.partition(" ") for x in CLEAN.split("\n"))
    ),
    "docstart": "-DOCSTART- -X- O\n\n" + CLEAN,
    "docstart without a blank": "-DOCSTART-\n" + CLEAN.replace("\n\nZ", "\n-DOCSTART- -X- O\nZ"),
    "comments": "# two words\n# id = 1\n" + CLEAN.replace("Zoë", "#next\nZoë"),
    "commas": exported(","),
    "semicolons": exported(";"),
    "spreadsheet tabs": exported("\t"),
    "all quoted": exported(",", quoting=csv.QUOTE_ALL),
    "all quoted tabs": exported("\t", quoting=csv.QUOTE_ALL),
}
NOTICED = {
    "cp1252": CLEAN.encode("cp1252"),
    "header": "word pos chunk\n" + CLEAN,
    "title": "My corpus\n\n" + CLEAN,
    "title as wide as the table": "My small corpus\n" + CLEAN,
    "title and header": "Export of 3 May,,\nToken,POS,Label\n" + exported(","),
}


@pytest.mark.parametrize("name", SILENT)
def test_files_as_people_save_them(read, name):
    assert annotation(read(SILENT[name])) == annotation(read(CLEAN))


@pytest.mark.parametrize("name", NOTICED)
def test_assumptions_come_with_a_notice(read, name):
    with pytest.warns(CrfChunkWarning):
        assert annotation(read(NOTICED[name])) == annotation(read(CLEAN))


def test_spaces_stay_in_tokens(read):
    assert read("New York\tB-LOC\nis\tO\n")[0].words == ["New York", "is"]
    assert read("1\xa0000 CD B-NP\ncats NNS I-NP\n")[0].words == ["1\xa0000", "cats"]


def test_types_keep_their_hyphens(read):
    assert read("Up B-creative-work\n")[0].chunks == [(0, 1, "creative-work")]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN.replace("dog NN", "dog"), {}, r"corpus, line 12: expected 3 columns \(word,tag,"),
        (CLEAN.replace("The DT", "The"), {}, "line 1: expected 3 columns"),
        (CLEAN.replace("# #", "#"), {}, "line 4: expected 3 columns"),
        (CLEAN.replace("dog NN I-NP", "dog NN X-NP"), {}, "line 12: 'X-NP' is not a chunk tag"),
        ("\n \n", {}, "is empty"),
        (CLEAN, {"types": ("PP",)}, "no chunk of type PP; --types can choose from NP, VP"),
        ("a DT O\nb NN O\n", {}, "has no chunks"),
        ("a DT\nb NN\n", {}, "no chunk annotation"),
        ("a B-NP\nb O\n", {"task": "tag"}, "no part-of-speech tags"),
        ("It was a dark night, and the rain fell.\n", {}, "looks like plain text"),
    ],
)
def test_errors_name_the_cause(read, content, options, message):
    with pytest.raises(CorpusError, match=message):
        read(content, **options)


@pytest.mark.parametrize("options", [{"columns": "tag,chunk"}, {"format": "x"}, {"np_rule": "x"}])
def test_bad_options(options):
    with pytest.raises(SettingsError):
        ReadOptions(**options)


def test_illegal_sequences_are_counted_in_one_warning(read):
    content = CLEAN + "a DT O\nb NN I-NP\nc VB I-VP\n"
    with pytest.warns(CrfChunkWarning, match="line 16: illegal .* 2 in all") as caught:
        assert read(content)[-1].chunks == [(1, 2, "NP"), (2, 3, "VP")]
    assert len(caught) == 1
    with pytest.raises(CorpusError, match="line 16: illegal"):
        read(content, strict=True)


def test_iob1_is_legal(read):
    (sentence,) = read("a I-NP\nb B-NP\nc O\nd I-NP\n", strict=True)
    assert sentence.chunks == [(0, 1, "NP"), (1, 2, "NP"), (3, 4, "NP")]


CONLL_2003 = "Acme NNP I-NP I-ORG\nrose VBD I-VP O\n"


def test_conll_2003_has_two_label_columns(read, save):
    with pytest.warns(CrfChunkWarning, match="word,tag,chunk,_.*--columns"):
        assert read(CONLL_2003)[0].chunks == [(0, 1, "NP"), (1, 2, "VP")]
    with pytest.warns(CrfChunkWarning, match="word,tag,_,chunk"):
        assert read(CONLL_2003, types=("ORG",))[0].chunks == [(0, 1, "ORG")]
    (sentence,) = read(CONLL_2003, columns="word,tag,_,chunk")
    assert (sentence.chunks, sentence.columns) == ([(0, 1, "ORG")], {2: ["I-NP", "I-VP"]})
    assert not has_predictions(save(CONLL_2003))


@pytest.mark.filterwarnings("ignore:.*read the columns as")
@pytest.mark.parametrize(
    ("row", "has_tags"),
    [
        ("{sentence} {word} {tag} {label}", True),
        ("s{sentence} {token} {word} {tag} {label}", True),
        ("{word} -X- _ {label}", False),
        ("{token} {word} {label} - -", False),
        ("{word} {offset} {label}", False),
        ("{word} {offset} {tag} {label}", True),
    ],
)
def test_ids_offsets_and_fillers_are_neither_words_nor_tags(read, row, has_tags):
    words, tags, labels = ["The", "cat", "sat"], ["DT", "NN", "VBD"], ["B-NP", "I-NP", "O"]
    rows = (
        row.format(
            sentence=s,
            token=t + 1,
            offset=12 * s + 4 * t,
            word=words[t],
            tag=tags[t],
            label=labels[t],
        )
        + "\n" * (t == 2 and "sentence" not in row)
        for s in range(4)
        for t in range(3)
    )
    found = [(each.words, each.tags, each.chunks) for each in read("\n".join(rows))]
    assert found == [(words, tags if has_tags else None, [(0, 2, "NP")])] * 4


def test_an_underscore_that_may_mean_outside_is_reported(read):
    with pytest.warns(CrfChunkWarning, match="no label is O"):
        (sentence,) = read("Cats NNS B-NP\nsat VBD _\n")
    assert sentence.unknown == [1]


def test_crfpp_columns(read):
    (sentence,) = read("a x B-Q 1 B\nb y O 2 I\n", label_last=True)
    assert (sentence.tags, sentence.chunks) == (["x", "y"], [(0, 2, "NP")])
    assert sentence.columns == {2: ["B-Q", "O"], 3: ["1", "2"]}


def test_numbered_tokens_and_sentence_ids(read):
    assert read("1 a DT B-NP\n2 b NN I-NP\n")[0].words == ["a", "b"]
    with pytest.warns(CrfChunkWarning, match="header"):
        sentences = read("Sentence #,Word,POS,Tag\nS1,a,DT,B-x\n,b,NN,O\nS2,c,NN,B-x\n")
    assert [sentence.words for sentence in sentences] == [["a", "b"], ["c"]]


def test_tagged_input_without_chunks(read):
    for options in ({"task": "tag"}, {"require_chunks": False}):
        (sentence,) = read("# newdoc\n# #\ncats NNS\n", **options)
        assert annotation([sentence]) == [(["#", "cats"], ["#", "NNS"], None)]


def test_unknown_labels_invent_no_chunk(read):
    (sentence,) = read("a B-NP\nb ?\nc I-NP\nd O\ne B-NP\nf B-VP\ng _\n")
    assert (sentence.chunks, sentence.unknown) == ([(4, 5, "NP")], [1, 6])
    assert sentence.partial == ["B-NP", None, "I-NP", "O", "B-NP", "B-VP", None]


def test_in_iob1_an_inside_tag_after_an_unknown_one_may_start_a_chunk(read):
    (sentence,) = read("a I-NP\nb O\nc ?\nd I-NP\ne I-NP\n")
    assert sentence.partial == ["B-NP", "O", None, None, "I-NP"]


def test_types_and_possessives(read):
    assert read(CLEAN, types=("np",), join_possessives=True)[1].chunks == [(0, 3, "NP")]
    assert read("a B-NP\nb B-VP\nc ?\n", types=("NP",))[0].partial == ["B-NP", "O", None]


def test_predictions(save):
    path = save("a DT B-NP B-NP\nb NN I-NP B-NP\n")
    ((sentence, predicted),) = read_predictions(path)
    assert has_predictions(path) and not has_predictions(save(CLEAN, "clean"))
    assert (sentence.chunks, predicted) == ([(0, 2, "NP")], [(0, 1, "NP"), (1, 2, "NP")])


def test_a_folders_links_are_followed_or_reported(save, tmp_path):
    save("a B-NP\n", "elsewhere/a.txt")
    (folder := tmp_path / "corpus").mkdir()
    make_link(folder / "link", "../elsewhere")
    assert [sentence.words for sentence in read_sentences(folder)] == [["a"]]
    make_link(folder / "broken", "nowhere")
    with pytest.raises(CorpusError, match=r"Cannot read .*broken"):
        list(read_sentences(folder))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_in_a_folder_is_not_waited_for(save, tmp_path):
    save("a B-NP\n", "a.txt")
    os.mkfifo(tmp_path / "pipe")
    assert list_files(tmp_path) == [tmp_path / "a.txt"]


def test_folders_are_read_in_order_without_their_paperwork(save, tmp_path):
    save("b B-NP\n", "deep/b.txt")
    save("a B-NP\n", "a.txt")
    save("Free to use.", "LICENSE.txt")
    save(b"\0\0\1", ".DS_Store")
    assert [sentence.words for sentence in read_sentences(tmp_path)] == [["a"], ["b"]]


def test_conll_2000(corpora):
    sentences = list(read_sentences(corpora / "conll2000" / "test.txt"))
    assert (len(sentences), sum(len(s.words) for s in sentences)) == (2012, 47377)
    assert sum(chunk.label == "NP" for s in sentences for chunk in s.chunks) == 12422
