import math
import tracemalloc

import pytest
from spacy.tokens import Span
from tagged_docs import tagged

from spacy_crfchunk import CrfChunkError, count_terms
from spacy_crfchunk.pipeline.term_finder import TermFinder
from spacy_crfchunk.terms.ranking import c_values

PUMP = "[ the/DET heat/NOUN pumps/NOUN/pump ] hum/VERB~ ./PUNCT"
FAN = "[ a/DET fan/NOUN ] hums/VERB~ ./PUNCT"


def counted(*texts, lang="en"):
    rows = count_terms((tagged(text, lang) for text in texts), rank="count")
    return {row.term: (row.count, row.documents) for row in rows}


def defining(words, short):
    return f"[ {' '.join(f'{word}/NOUN' for word in words.split())} ] (/PUNCT~ {short}/X~ )/PUNCT"


def test_a_heading_counts_with_its_term_and_a_sentence_is_the_example():
    docs = [tagged("[ Heat/PROPN Pumps/PROPN ]"), tagged("[ HEAT/PROPN PUMP/PROPN ]"), tagged(PUMP)]
    assert count_terms(docs) == [("heat pump", 3, 3, 3.0, "the heat pumps hum.")]


def test_a_noun_that_was_taken_for_a_verb_is_mended_by_the_other_documents():
    heading = "Heat/VERB [ pumps/NOUN/pump ]"
    start = "[ My/PRON heat/NOUN ] pumps/VERB/pump"
    docs = [tagged(f"{start} broke/VERB"), tagged(f"{start} it/PRON")]
    for doc in docs:
        doc[2].tag_ = "VBZ"
    assert counted(heading) == {"pump": (1, 1)}
    rows = count_terms([*docs, *map(tagged, [heading, f"{heading} ./PUNCT", PUMP])], rank="count")
    assert [row[:2] for row in rows] == [("heat pump", 3), ("heat", 1), ("pump", 1)]


def test_a_name_stays_apart_from_the_common_noun():
    text = "[ A/DET window/NOUN ] opens/VERB in/ADP [ Windows/PROPN~ ] ./PUNCT"
    assert counted(text, "[ Windows/PROPN ]") == {"Windows": (2, 2), "window": (1, 1)}


def test_an_abbreviation_counts_everywhere_unless_documents_disagree():
    unit, short = defining("heat recovery unit", "HRU"), "[ HRUs/PROPN ]"
    assert counted(short, f"{short} {unit}") == {"heat recovery unit": (4, 2)}
    assert counted(short, f"{unit} {short}", defining("human rights union", "HRU")) == {
        "heat recovery unit": (3, 1),
        "human rights union": (2, 1),
        "HRU": (1, 1),
    }


def test_an_inflected_term_is_shown_as_it_occurs_and_uninflected_if_it_can_be():
    genitive = "[ тепловой/ADJ/тепловой энергии/NOUN/энергия ]"
    nominative = "[ тепловая/ADJ/тепловой энергия/NOUN ]"
    assert counted(genitive, genitive, lang="ru") == {"тепловой энергии": (2, 2)}
    assert counted(genitive, genitive, nominative, lang="ru") == {"тепловая энергия": (3, 3)}


def test_c_values_are_those_of_the_formula():
    scores = c_values(
        {"lens": 0, "contact lens": 3, "soft contact lens": 2, "hard contact lens": 4}
    )
    assert scores == pytest.approx(
        {
            "lens": 0.5 * (9 - (9 + 2 + 4) / 3),
            "contact lens": 9 - (2 + 4) / 2,
            "soft contact lens": math.log2(3) * 2,
            "hard contact lens": math.log2(3) * 4,
        }
    )


def test_a_term_that_is_only_ever_inside_one_other_scores_nothing():
    docs = [tagged(PUMP), tagged(PUMP)]
    rows = count_terms(map(TermFinder(docs[0].vocab, nested=True), docs))
    assert [row[:4] for row in rows] == [
        ("heat pump", 2, 2, 2),
        ("heat", 2, 2, 0),
        ("pump", 2, 2, 0),
    ]


def test_a_verb_adds_nothing_to_the_noun_that_is_spelt_like_it():
    doc = tagged("use/VERB fans/NOUN use/NOUN")
    doc.spans["terms"] = [
        Span(doc, 0, 2, "VP", span_id="use fan"),
        Span(doc, 1, 2, "NP", span_id="fan"),
        Span(doc, 2, 3, "NP", span_id="use"),
    ]
    assert {row.term: row.score for row in count_terms(doc)} == {
        "use fan": 1,
        "fan": 0.5,
        "use": 0.5,
    }


def test_each_documents_terms_are_weighed_by_all_the_documents():
    docs = map(tagged, [f"{FAN} {PUMP}", "hum/VERB", FAN])
    first, empty, last = count_terms(docs, rank="tf-idf", per_document=True, top=1)
    assert first == [("heat pump", 1, 1, round(1 + math.log(4 / 2), 3), "the heat pumps hum.")]
    assert (empty, last) == ([], [("fan", 1, 2, round(1 + math.log(4 / 3), 3), "a fan hums.")])


def test_the_example_of_a_very_long_sentence_is_cut_at_spaces():
    (row,) = count_terms(tagged(f"{'and/X ' * 100} [ fan/NOUN ] {'and/X ' * 100}"))
    assert row.example == f"… {'and ' * 37}fan{' and' * 37} …"


def test_memory_does_not_grow_with_the_text():
    doc = tagged(f"{PUMP} {FAN} " * 5)

    def peak(repeats):
        tracemalloc.start()
        try:
            assert count_terms(doc for _ in range(repeats))[0].count == 5 * repeats
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(700) < 1.5 * peak(70)


def test_mistakes_are_named():
    with pytest.raises(CrfChunkError, match=r"nlp\.pipe"):
        count_terms(["A text."])
    with pytest.raises(CrfChunkError, match="c-value"):
        count_terms([], rank="best")
    assert count_terms([]) == []
