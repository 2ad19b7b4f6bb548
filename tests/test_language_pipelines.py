"""`load` in every language: what it writes, that it needs nothing more, and how good it is."""

import pickle
import re
import subprocess
import sys

import pytest
import spacy
from commands import output_of
from spacy.tokens import Doc
from support import ROOT

from experiments.languages.figures import measure, model_files
from recipes.languages.gold import CODES
from spacy_crfchunk import load
from spacy_crfchunk.pretrained import FOLDER
from spacy_crfchunk.pretrained.languages import LANGUAGES

RELATIONS = """ROOT acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep
    det discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl
    orphan parataxis punct reparandum vocative xcomp"""


def roles(doc):
    return [(c.root.lemma_, c.root.dep_, c.root.head.lemma_) for c in doc.noun_chunks]


def analysis(doc):
    return [(t.text, t.pos_, str(t.morph), t.lemma_, t.dep_, t.head.i) for t in doc]


@pytest.mark.parametrize("code", CODES)
def test_every_language_annotates_odd_text_whole(code):
    nlp, listed = load(code), (FOLDER / "common_words.txt").read_text("utf-8")
    words = re.search(rf"^{code} (.*)", listed, re.MULTILINE)[1].split()
    text = f"\n {' '.join(words[:30])}. ({' '.join(words[-30:]).title()})  3,5 % 😀\n\n- x\n"
    doc, empty = nlp.pipe([text, ""])
    assert doc.text == text and len(empty) == 0
    for attribute in "POS", "LEMMA", "DEP", "SENT_START":
        assert doc.has_annotation(attribute, require_complete=True)
    assert doc.has_annotation("MORPH") == LANGUAGES[code].has_features
    assert {label.partition(":")[0] for label in nlp.get_pipe("chunk_parser").labels} <= {
        *RELATIONS.split()
    }
    assert [sum(t.dep_ == "ROOT" for t in s) for s in doc.sents] == [1] * len(list(doc.sents))
    for chunk in doc.noun_chunks:
        assert [t for t in chunk if t.head not in chunk or t.head == t] == [chunk.root]


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("de", "Die Kinder lesen neue Romane.", ["Kind", "lesen", "Roman"]),
        ("fr", "Les enfants mangent les pommes.", ["enfant", "manger", "pomme"]),
        ("es", "Los niños compraron dos libros.", ["niño", "comprar", "libro"]),
        ("ru", "Студенты читают новую книгу.", ["студент", "читать", "книга"]),
        ("fi", "Hallitus hyväksyi uuden lain.", ["hallitus", "hyväksyä", "laki"]),
        ("ja", "学生が本を読んだ。", ["学生", "読む", "本"]),
        ("zh", "政府建立了大学。", ["政府", "建立", "大学"]),
    ],
)
def test_subject_and_object_are_found(code, text, expected):
    subject, verb, thing = expected
    assert roles(load(code)(text)) == [(subject, "nsubj", verb), (thing, "obj", verb)]


def test_features_are_set_and_a_name_hangs_from_its_first_word():
    doc = load("de")("Anna Berger hilft den Kindern.")
    assert doc[4].morph.get("Case") == ["Dat"] and doc[4].morph.get("Number") == ["Plur"]
    assert [(t.dep_, t.head.text) for t in doc[:2]] == [("nsubj", "hilft"), ("flat", "Anna")]


@pytest.mark.parametrize(
    ("code", "text"), [("de", "Der Hund schläft."), ("zh", "我们喜欢图书馆。")]
)
def test_a_pipeline_saves_and_pickles(code, text, tmp_path):
    (nlp := load(code)).to_disk(tmp_path)
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        assert analysis(copy(text)) == analysis(nlp(text))


def test_a_step_alone_gets_what_it_needs_from_the_others():
    text = "Студенты читают новую книгу."
    nlp, whole = spacy.blank("ru"), load("ru")(text)
    nlp.add_pipe("chunk_parser")
    assert [(str(t.morph), t.dep_) for t in nlp(text)] == [(str(t.morph), t.dep_) for t in whole]
    assert "crf_morphologizer" not in load("ru", exclude="morphologizer").pipe_names


def test_the_tagger_works_alone_on_chinese_characters():
    nlp = spacy.blank("zh")
    nlp.add_pipe("crf_tagger")
    assert [token.pos_ for token in nlp("我们喜欢音乐。")] == [
        *["PRON", "PRON", "VERB", "VERB", "NOUN", "NOUN", "PUNCT"]
    ]


def test_a_bundled_parser_is_continued_on_trees_with_no_features():
    nlp = load("de")
    tree = {"heads": [1, 2, 2], "deps": ["det", "nsubj", "ROOT"]}
    gold = Doc(nlp.vocab, ["Der", "Hund", "bellt"], **tree)
    nlp.get_pipe("chunk_parser").fit([gold], resume=True)
    assert [token.dep_ for token in nlp("Anna Berger singt.")][:2] == ["nsubj", "flat"]


def test_no_other_library_is_needed_and_no_weights_load_early():
    script = """if True:
        import sys
        for name in "jieba sudachipy pyvi pythainlp natto mecab_ko pymorphy3 torch".split():
            sys.modules[name] = None
        opened = []
        sys.addaudithook(lambda event, args: event == "open" and opened.append(str(args[0])))
        import spacy_crfchunk
        for code in "zh", "ja", "ko", "th", "vi", "uk":
            opened.clear()
            assert spacy_crfchunk.load(code)("a b").has_annotation("DEP")
            files = [path.replace("\\\\", "/").rpartition("/")[2] for path in opened]
            assert {name[:2] for name in files if name.endswith(".crf")} == {code}
    """
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_command_line_segments_thai():
    assert "[NP รัฐบาล]" in output_of("chunk", "--lang", "th", "รัฐบาลได้ประกาศนโยบายใหม่")


def test_most_hard_sentences_are_wholly_right():
    lines = (ROOT / "tests" / "languages-cases.tsv").read_text("utf-8").splitlines()
    cases = [line.split("\t") for line in lines]
    pipelines, right = {code: load(code) for code in dict(cases)}, 0
    for code, marked in cases:
        doc = pipelines[code](re.sub(r"[\[\]]", "", marked))
        right += [chunk.text for chunk in doc.noun_chunks] == re.findall(r"\[(.*?)\]", marked)
    assert right >= 12


def test_all_weights_fit_in_the_wheel():
    assert all(len(model_files(code)) >= 5 for code in CODES)
    assert sum(path.stat().st_size for path in FOLDER.glob("*.crf")) < 99e6


@pytest.mark.parametrize("code", ["de", "gl", "zh"])
def test_a_card_has_the_figures_of_its_weights(code, corpora):
    card = (FOLDER / f"{code}.md").read_text("utf-8")
    shown = [float(figure) for figure in re.findall(r"\| (\d+\.\d) \|$", card, re.MULTILINE)]
    measured = [figure for figure in measure(code).by_step.values() if figure is not None]
    assert shown == pytest.approx(measured, abs=0.3)
