import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab
from tagged_docs import tagged

from spacy_crfchunk import CrfChunkError
from spacy_crfchunk.pipeline.term_finder import TermFinder


def forms(text, lang="en", **config):
    doc = tagged(text, lang) if isinstance(text, str) else text
    return [span.id_ for span in TermFinder(doc.vocab, **config)(doc).spans["terms"]]


@pytest.mark.parametrize(
    ("chunk", "expected"),
    [
        ("All/DET my/PRON two/NUM Heat/NOUN pumps/NOUN/pump", ["heat pump"]),
        (
            "several/ADJ other/ADJ very/ADV old/ADJ sales/NOUN/sale teams/NOUN/team",
            ["old sales team"],
        ),
        ("a/DET two/NUM~ -/PUNCT~ stage/NOUN add/VERB~ -/PUNCT~ on/ADP", ["two-stage add-on"]),
        ("^hyper/NOUN~ -/PUNCT~ links/NOUN/link", ["hyper-link"]),
        ("the/DET pump/NOUN~ 's/PART small/ADJ~ ,/PUNCT quiet/ADJ fan/NOUN", ["pump", "quiet fan"]),
        ("Moore/PROPN~ 's/PART laws/NOUN/law", ["Moore's law"]),
        ("the/DET United/PROPN States/PROPN", ["United States"]),
        ("fast/ADJ CPUs/NOUN/cpu", ["fast CPU"]),
        ("iPhone/NOUN DNA/NOUN/dna", ["iPhone DNA"]),
        ("^Windows/PROPN 10/NUM", ["Windows 10"]),
        ("training/NOUN data/NOUN/datum", ["training data"]),
        ("deep/ADJ learning/VERB/learn", ["deep learning"]),
        ("the/DET `/PUNCT~ pip/NOUN x/NOUN~ `/PUNCT command/NOUN", ["command"]),
        *((chunk, []) for chunk in ("it/PRON", "new/ADJ ones/NOUN/one", "5/NUM~ %/NOUN", "x/NOUN")),
        *((chunk, []) for chunk in ("www.example.org/NOUN", "a@example.org/NOUN", "a=b/NOUN")),
    ],
)
def test_a_chunk_is_cut_down_to_its_terms(chunk, expected):
    assert forms(f"[ {chunk} ]") == expected


def test_other_languages_count_by_every_lemma_or_else_by_forms():
    russian = "[ этих/DET/этот тепловых/ADJ/тепловой насосов/NOUN/насос ]"
    assert forms(russian, "ru") == ["тепловой насос"]
    assert forms("[ Die leisen Wärmepumpen ] gefallen [ ihm ]", "de") == ["leisen wärmepumpen"]


def test_stop_words_take_no_part_of_a_word_and_no_german_noun():
    assert forms("[ 这~ 个~ 图~ 书~ 馆~ ] 在~ [ 上~ 海~ ] [ 他~ ]", "zh") == ["图 书 馆", "上 海"]
    assert forms("[ Das Recht ] gilt", "de") == ["recht"]


def test_of_joins_two_terms_and_only_the_first_is_made_singular():
    text = "[ the/DET rates/NOUN/rate ] of/ADP [ sales/NOUN/sale ] of/ADP [ this/DET shop/NOUN ]"
    assert forms(text) == ["rate", "sale", "shop"]
    assert forms(text, join_of=True) == ["rate of sales", "shop"]
    with pytest.raises(CrfChunkError, match="not in fi"):
        forms("[ talo ]", "fi", join_of=True)


def test_nested_terms_keep_names_and_hyphenated_words_whole():
    text = "[ big/ADJ New/PROPN York/PROPN heat/NOUN~ -/PUNCT~ pumps/NOUN/pump ]"
    assert forms(text, nested=True) == [
        *("big New York heat-pump", "big New York"),
        *("New York heat-pump", "New York", "heat-pump"),
    ]


def test_verbs_go_with_their_objects():
    doc = Doc(
        spacy.blank("en").vocab,
        words=["We", "shut", "the", "valves", "and", "fans", "off"],
        lemmas=["we", "shut", "the", "valve", "and", "fan", "off"],
        pos=["PRON", "VERB", "DET", "NOUN", "CCONJ", "NOUN", "ADP"],
        heads=[1, 1, 3, 1, 3, 3, 1],
        deps=["nsubj", "ROOT", "det", "dobj", "cc", "conj", "prt"],
    )
    assert forms(doc, verbs=True) == ["shut off valve", "shut off fan", "valve", "fan"]
    assert [span.label_ for span in doc.spans["terms"]] == ["VP", "VP", "NP", "NP"]
    with pytest.raises(CrfChunkError, match="dependencies"):
        forms("[ fan/NOUN ]", verbs=True)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("ADJ* (NOUN | PROPN)+", ["high rate", "heat loss"]),
        ("NOUN of NOUN{1,2}", ["rate of heat losses"]),
        ([{"POS": "ADJ"}], ["high"]),
        ('[{"LEMMA": "loss"}]', ["loss"]),
    ],
)
def test_patterns_replace_the_chunks(pattern, expected):
    text = "[ High/ADJ rates/NOUN/rate ] of/ADP heat/NOUN losses/NOUN/loss"
    assert forms(text, patterns=[pattern]) == expected


@pytest.mark.parametrize("pattern", ["NN+", "(ADJ NOUN)+", "", "[{", '[{"COLOUR": 1}]', "Noun"])
def test_a_wrong_pattern_is_named(pattern):
    with pytest.raises(CrfChunkError, match="Cannot read the pattern"):
        forms("fan/NOUN", patterns=[pattern])


@pytest.mark.parametrize(
    ("words", "short", "expected"),
    [
        ("new heat recovery unit", "HRU", "heat recovery unit"),
        ("strong adversarial attack", "AA", "adversarial attack"),
        ("plain backpropagation", "BP", "backpropagation"),
        ("food and drug agency", "FDA", "food and drug agency"),
        ("image network", "USA", None),
        ("small tank", "steel", None),
    ],
)
def test_a_defined_abbreviation_has_its_long_form(words, short, expected):
    chunk = " ".join(f"{word}/NOUN" for word in words.split())
    found = forms(f"[ {chunk} ] (/PUNCT~ [ {short}/NOUN~ ] )/PUNCT and/CCONJ [ {short}/NOUN ]")
    assert found == ([expected] * 3 if expected else [words, short, short])


def test_the_component_is_saved_with_its_pipeline_and_its_terms_with_their_doc(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_tagger")
    nlp.add_pipe("chunk_terms", config={"patterns": ["ADJ NOUN+"]})
    nlp.to_disk(tmp_path)
    for each in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        docs = DocBin(docs=each.pipe(["Old bridges are closed to traffic.", "", " "]))
        read = DocBin().from_bytes(docs.to_bytes()).get_docs(Vocab())
        assert [[s.id_ for s in doc.spans["terms"]] for doc in read] == [["old bridges"], [], []]


def test_a_pipeline_that_lacks_a_step_is_told_which():
    doc = spacy.blank("en")("The fan hums.")
    with pytest.raises(CrfChunkError, match="noun chunks"):
        forms(doc)
    with pytest.raises(CrfChunkError, match="parts of speech"):
        forms(doc, patterns="NOUN")


def test_a_long_run_of_nouns_is_no_term():
    doc = tagged("fan/NOUN " * 500)
    doc.spans["chunks"] = [Span(doc, 0, 500, "NP")]
    assert forms(doc, nested=True) == []
