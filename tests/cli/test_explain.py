import json
import math
import re

import pytest
import spacy
from commands import run
from spacy.tokens import Doc, Span
from support import SAMPLE

from spacy_crfchunk.commands.explaining import explain_chunks, is_reranked
from spacy_crfchunk.commands.legend import legend_for
from spacy_crfchunk.corpus import ReadOptions, read_docs
from spacy_crfchunk.features import spelling

KINDS = {
    "bio": {"scheme": "bio", "order": 1},
    "second order": {"scheme": "bioes", "order": 2},
    "memm": {"model": "memm", "order": 1},
    "second-order memm": {"model": "memm", "scheme": "bio", "order": 2},
    "semicrf": {"model": "semicrf", "order": 1},
}


def trained(**config):
    """On two types, so that all of a short text's chunkings can be listed."""
    nlp = spacy.blank("en")
    config = {"features": "words", "max_iter": 8, "threads": 1} | config
    docs = read_docs(SAMPLE / "train.txt", nlp.vocab, ReadOptions(types=("NP", "VP")))
    nlp.add_pipe("crf_chunker", config=config).fit(docs[:60])
    return nlp, nlp.get_pipe("crf_chunker")


def explain(*arguments):
    status, output, messages = run("explain", *arguments)
    assert status == 0, messages
    return output


def check_against_every_chunking(chunker, doc):
    chunkings = chunker.n_best(doc, 2000)
    assert sum(probability for _, probability in chunkings) == pytest.approx(1, abs=1e-4)
    explanations = list(explain_chunks(chunker, doc))
    assert len(explanations) == len(doc.spans["chunks"])
    for found in explanations:
        having, lacking = [], []
        for spans, probability in chunkings:
            extents = [(span.start_char, span.end_char, span.label_) for span in spans]
            has_it = (found.start, found.end, found.label) in extents
            (having if has_it else lacking).append(probability)
        assert found.probability == pytest.approx(sum(having), abs=1e-4)
        assert found.margin == pytest.approx(math.log(max(having) / max(lacking)), abs=1e-3)
        assert sum(c.weight for c in found.contributions) == pytest.approx(found.margin, abs=1e-3)
        assert found.chunking != found.rival
    return explanations


@pytest.mark.parametrize("kind", KINDS)
def test_contributions_sum_to_the_margin_over_the_best_rival(kind):
    nlp, chunker = trained(**KINDS[kind])
    features = set()
    for text in "The old\nbank was sold", "She has the money.", "you", " Prices rose\n\nThey fell ":
        for found in check_against_every_chunking(chunker, nlp(text)):
            features.update(each.feature for each in found.contributions)
    assert any(name.startswith("transition") for name in features)
    assert any(name.startswith("normalizer") for name in features) == ("memm" in kind)
    for mark in "length=", "@odds":
        assert any(mark in name for name in features) == (kind == "semicrf")


def test_a_chunk_that_the_model_would_not_choose_has_a_negative_margin():
    nlp, chunker = trained(**KINDS["second order"])
    doc = nlp("She has the money.")
    doc.spans["chunks"] = [Span(doc, 1, 3, "NP")]
    (found,) = check_against_every_chunking(chunker, doc)
    assert found.margin < 0


def test_rivals_obey_the_constraints():
    nlp, chunker = trained(keep_whole="ents")
    doc = nlp.make_doc("She saw the old bank")
    doc.ents = [Span(doc, 2, 5, "ORG")]
    assert len(check_against_every_chunking(chunker, chunker(doc))) > 1


def test_features_show_the_values_that_they_read(tmp_path):
    templates = tmp_path / "templates"
    templates.write_text("word[-1]\ntag.prefix1[0] suffix2[0]\nis_title[0] word[1]\n")
    nlp = spacy.blank("en")
    doc = Doc(nlp.vocab, words=["the", "Hats"], tags=["DT", "NNS"])
    doc.spans["chunks"] = [Span(doc, 1, 2, "NP")]
    chunker = nlp.add_pipe("crf_chunker", config={"features": str(templates), "threads": 1})
    chunker.fit([doc] * 5)
    (found,) = explain_chunks(chunker, chunker(doc))
    weights = {c.feature: c.weight for c in found.contributions if c.text == "Hats"}
    for name in "word[-1]=the", "tag.prefix1[0]=n suffix2[0]=ts", "is_title[0]=1 word[1]=<end>":
        assert weights[name] > 0


def test_the_command_lists_the_top_features_and_sums_the_rest():
    text = "Boeing's new unit signed a tentative agreement."
    result = json.loads(explain(text, "--json", "--top", 3))
    assert [c["text"] for c in result["chunks"]] == ["Boeing's new unit", "a tentative agreement"]
    printed = explain(text, "--top", 3)
    for chunk in result["chunks"]:
        weights = [each["weight"] for each in chunk["contributions"]]
        assert len(weights) == 3 and weights == sorted(weights, key=abs, reverse=True)
        assert sum(weights) + chunk["rest"] == pytest.approx(chunk["margin"], abs=1e-3)
        assert f"[NP {chunk['text']}]  probability {chunk['probability']:.3f}" in printed
        assert chunk["rival"] in printed and chunk["contributions"][0]["feature"] in printed
    assert not result["reranked"] and "re-ranker" not in printed


@pytest.mark.parametrize("text", ["", " \n"])
def test_a_text_without_words_has_no_chunks(text):
    assert explain(text) == "No chunks.\n"


def test_a_reranker_is_mentioned(tmp_path):
    nlp, chunker = trained(rerank="perceptron")
    assert is_reranked(chunker, nlp("It"))
    nlp.to_disk(tmp_path)
    assert "re-ranker had the last word" in explain("She has the money.", "-m", tmp_path)


def test_the_legend_explains_the_names_that_are_shown_and_no_others():
    flags = "The old bank fell.", "--pretrained", "tagless", "--top"
    result = json.loads(explain(*flags, 3, "--json"))
    shown = " ".join(c["feature"] for chunk in result["chunks"] for c in chunk["contributions"])
    assert set(result["legend"]) == {"name[n]", *re.findall(r"(\w+)\[", shown)}
    assert "rarely" in result["legend"]["en_class"]
    assert "\n  en_class " in explain(*flags, 3).partition("\nLegend\n")[2]
    assert "Legend" not in explain(*flags, 0)


def test_every_spelling_has_a_meaning_of_its_own():
    for name in [*spelling._SPELLINGS, *spelling.LEXICON_SPELLINGS, "suffix3", "col2"]:
        assert "attribute" not in legend_for([f"{name}[-1]=x"])[name]
    features = ["transition O B-NP, not O O", "tag.prefix1[last+1]=length length=2 @odds"]
    assert set(legend_for(features)) == {"name[n]", "transition", "tag", "prefix1", "length"}
