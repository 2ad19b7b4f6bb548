import pickle
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest
import spacy
from spacy.tokens import Doc, Span
from spacy.training import Example
from support import extents, sample_docs, texts, trained

from spacy_crfchunk import CrfChunkError, CrfChunkWarning
from spacy_crfchunk.pipeline.factories import make_chunker, make_tagger
from spacy_crfchunk.settings import setting_names
from spacy_crfchunk.tasks.inputs import unchunked

TEXT = "The committee approved a new budget on Monday. She thanked the old mayor."
KINDS = [{}, {"order": 2, "scheme": "bio"}, {"model": "memm"}, {"model": "semicrf"}]


@pytest.fixture(scope="module")
def nlp():
    return trained(count=None)


@pytest.fixture(scope="module", params=KINDS, ids=str)
def any_kind(request):
    return trained(**request.param)


def configured(nlp, **config):
    other = spacy.blank("en")
    other.add_pipe("crf_chunker", config=config).from_bytes(nlp.get_pipe("crf_chunker").to_bytes())
    return other


def test_noun_chunks_need_no_parser(nlp):
    piped = configured(nlp)
    piped.add_pipe("sentencizer", first=True)
    doc = piped(TEXT)
    assert [texts(sentence.noun_chunks) for sentence in doc.sents] == [
        ["The committee", "a new budget", "Monday"],
        ["She", "the old mayor"],
    ]
    assert ("approved", "VP") in [(span.text, span.label_) for span in doc.spans["chunks"]]
    assert [doc[4]._.chunk.text, doc[8]._.chunk] == ["a new budget", None]


def test_pipe_and_threads_agree_with_call(any_kind):
    inputs = [doc.text for doc in sample_docs("test")] + ["", " ", "\n\n", "Cats"]
    expected = [extents(doc.spans["chunks"]) for doc in map(any_kind, inputs)]
    assert expected[-4:-1] == [[], [], []]

    def chunk_all(batch_size):
        return [
            extents(doc.spans["chunks"]) for doc in any_kind.pipe(inputs, batch_size=batch_size)
        ]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(chunk_all, [1, 2, 3, 5, 8, 13, 64, 1000])) == [expected] * 8


def test_a_long_doc_is_chunked_as_its_paragraphs_are(any_kind):
    paragraph = " ".join(doc.text for doc in sample_docs("test") * 4)
    once, thrice = any_kind(paragraph), any_kind("\n\n".join([paragraph] * 3))
    assert len(once) > 2048
    assert texts(thrice.spans["chunks"]) == texts(once.spans["chunks"]) * 3


def test_whitespace_changes_nothing_and_ends_no_chunk(nlp):
    wrapped = nlp("  " + TEXT.replace(" ", " \n") + "\t")
    assert [" ".join(text.split()) for text in texts(wrapped.noun_chunks)] == texts(
        nlp(TEXT).noun_chunks
    )
    assert all(span.text == span.text.strip() for span in wrapped.spans["chunks"])


def test_disk_bytes_and_pickle(any_kind, tmp_path):
    any_kind.to_disk(tmp_path)
    rebuilt = spacy.util.load_model_from_config(any_kind.config).from_bytes(any_kind.to_bytes())
    expected = [(span.text, span._.chunk_score) for span in any_kind(TEXT).noun_chunks]
    for copy in spacy.load(tmp_path), rebuilt, pickle.loads(pickle.dumps(any_kind)):
        assert [(span.text, span._.chunk_score) for span in copy(TEXT).noun_chunks] == expected


@pytest.mark.parametrize("lost", ["model.crf", "contents.json"])
def test_a_lost_file_is_never_replaced_by_the_bundled_model(nlp, tmp_path, lost):
    nlp.to_disk(tmp_path)
    (tmp_path / "crf_chunker" / lost).unlink()
    with pytest.raises(CrfChunkError, match=lost):
        spacy.load(tmp_path)


def test_scores_are_the_mass_of_the_chunkings_that_hold_the_chunk(any_kind):
    doc = any_kind("Old cats\n\nsleep")
    assert not doc.user_data
    chunkings = any_kind.get_pipe("crf_chunker").n_best(doc, 5000)
    probabilities = [probability for _, probability in chunkings]
    assert probabilities == sorted(probabilities, reverse=True)
    assert sum(probabilities) == pytest.approx(1, abs=1e-4)
    assert extents(chunkings[0][0]) == extents(doc.spans["chunks"]) != []
    for span in doc.spans["chunks"]:
        mass = sum(p for spans, p in chunkings if extents([span])[0] in extents(spans))
        assert span._.chunk_score == pytest.approx(mass, abs=1e-4)
    assert doc[0:3]._.chunk_score is None


def test_the_best_chunkings_of_one_sentence(nlp):
    whole = configured(nlp, keep_whole="names")
    chunker, text = whole.get_pipe("crf_chunker"), "The committee approved a new budget."
    alone, second = whole.make_doc(text), whole.make_doc(f"It rained. {text}")[3:]
    alone.spans["names"], second.doc.spans["names"] = [alone[1:3]], [second[1:3], second.doc[:2]]
    expected, found = chunker.n_best(alone, 4), chunker.n_best(second, 4)
    assert [(texts(spans), p) for spans, p in found] == [(texts(s), p) for s, p in expected]
    assert all(span.doc is second.doc for spans, _ in found for span in spans)


@pytest.mark.parametrize("key", ["ents", "names"])
def test_a_constraint_that_comes_too_late_is_reported(nlp, key):
    with pytest.warns(CrfChunkWarning, match=f"{key}.*, which a Doc lacks"):
        configured(nlp, keep_whole=key)("The committee approved it.")


def test_a_type_that_training_asked_for_and_never_met_is_never_found():
    with pytest.warns(CrfChunkWarning, match="no chunk of type XP"):
        both = trained(types=["NP", "XP"])
    assert both("The committee approved it.").spans["chunks"]
    assert not configured(both, types=["XP"])("The committee approved it.").spans["chunks"]


def test_threshold_and_types_filter(nlp):
    text = " ".join(doc.text for doc in sample_docs("test", 15))
    doc = nlp(text)
    spans = list(doc.spans["chunks"])
    sure = [span for span in spans if span._.chunk_score >= 0.8]
    assert 0 < len(sure) < len(spans)
    kept = configured(nlp, threshold=0.8)(text)
    assert extents(kept.spans["chunks"]) == extents(sure)
    verbs = configured(nlp, types=["VP"])(text)
    assert extents(verbs.spans["chunks"]) == extents(s for s in spans if s.label_ == "VP")
    with pytest.raises(CrfChunkError, match="not XP"):
        configured(nlp, types=["XP"])(text)


@pytest.mark.parametrize("key", ["ents", "terms"])
def test_kept_spans_are_never_cut(any_kind, key):
    piped = configured(any_kind, keep_whole=key)
    for start in range(12):
        doc = piped.make_doc(TEXT)
        doc.ents = doc.spans["terms"] = [Span(doc, start, start + 3, "X")]
        edges = {edge for span in piped(doc).spans["chunks"] for edge in (span.start, span.end)}
        assert edges
        assert edges.isdisjoint({start + 1, start + 2})


def test_no_probable_chunking_cuts_a_kept_span(any_kind):
    piped = configured(any_kind, keep_whole="ents")
    for start in range(4):
        doc = piped.make_doc("The committee approved a budget")
        doc.ents = [Span(doc, start, start + 2, "X")]
        best = piped.get_pipe("crf_chunker").n_best(doc, 50)
        assert extents(best[0][0]) == extents(piped(doc).spans["chunks"])
        assert not any(start + 1 in (s.start, s.end) for spans, _ in best for s in spans)


def test_noun_chunks_come_from_the_first_chunker_in_the_pipeline(nlp):
    piped = configured(nlp)
    config = {"spans_key": "sure", "threshold": 1.0}
    piped.add_pipe("crf_chunker", "strict", first=True, config=config)
    doc = piped(TEXT)
    assert doc.spans["chunks"]
    for each in doc, doc.copy(), Doc(piped.vocab).from_bytes(doc.to_bytes()):
        assert not list(each.noun_chunks)


def test_two_chunkers_with_one_key_are_reported(nlp):
    with pytest.warns(CrfChunkWarning, match="own spans_key"):
        configured(nlp).add_pipe("crf_chunker", "second")


def test_two_chunkers_share_a_pipeline(nlp):
    piped = configured(nlp, types=["VP"], spans_key="verbs")
    piped.add_pipe("crf_chunker", "nouns", config={"types": ["NP"]}).from_bytes(
        nlp.get_pipe("crf_chunker").to_bytes()
    )
    doc = piped(TEXT)
    assert texts(doc.spans["verbs"]) == ["approved", "thanked"]
    assert texts(doc.noun_chunks) == texts(nlp(TEXT).noun_chunks)
    assert doc[2]._.chunk._.chunk_score == pytest.approx(nlp(TEXT)[2]._.chunk._.chunk_score)


def test_without_the_chunker_the_parsers_chunks_are_back(nlp):
    piped = configured(nlp)

    def chunks():
        parse = {
            "heads": [2, 2, 2],
            "deps": ["nsubj", "dobj", "ROOT"],
            "pos": ["NOUN", "NOUN", "VERB"],
        }
        return texts(
            piped(Doc(piped.vocab, words=["The", "committee", "approved"], **parse)).noun_chunks
        )

    assert chunks() == ["The committee"]
    with piped.select_pipes(disable=["crf_chunker"]):
        assert chunks() == ["The", "committee"]
    piped.remove_pipe("crf_chunker")
    assert chunks() == ["The", "committee"]


def test_a_sourced_chunker_works_with_another_vocab(nlp):
    other = spacy.blank("en")
    other.add_pipe("crf_chunker", source=nlp)
    assert texts(other(TEXT).noun_chunks) == texts(nlp(TEXT).noun_chunks)


def test_untrained_or_untagged_says_what_to_do():
    basque = spacy.blank("eu")
    basque.add_pipe("crf_chunker")
    with pytest.raises(CrfChunkError, match=r"only for af, ar, .*crfchunk train .* --lang eu"):
        basque("Привет")
    tagged = trained(features="paper", max_iter=2)
    with pytest.raises(CrfChunkError, match=r"token\.tag_.*component that sets it"):
        tagged(TEXT)
    with pytest.warns(CrfChunkWarning, match="tags are not those"):
        tagged(Doc(tagged.vocab, words=list("abcdef"), tags=["NOUN"] * 6))


def test_an_error_handler_loses_only_the_bad_doc():
    tagged = trained(features="paper", max_iter=2)
    tagged.set_error_handler(spacy.util.ignore_error)
    good = [unchunked(doc) for doc in sample_docs(count=2, vocab=tagged.vocab)]
    assert list(tagged.pipe([good[0], tagged.make_doc("No tags"), good[1]])) == good


def test_predictions_that_fit_no_gold_tokens_count_as_wrong(nlp):
    reference = Doc(nlp.vocab, words=["well-known", "cats", "ran"])
    reference.spans["chunks"] = [Span(reference, 0, 2, "NP"), Span(reference, 2, 3, "VP")]
    doc = nlp.make_doc(reference.text)
    doc.spans["chunks"] = [Span(doc, 2, 4, "NP"), Span(doc, 4, 5, "VP")]
    scores = nlp.get_pipe("crf_chunker").score([Example(doc, reference)])
    assert [scores[f"spans_chunks_{name}"] for name in "prf"] == [0.5, 0.5, 0.5]
    assert scores["spans_chunks_per_type"]["VP"] == {"p": 1, "r": 1, "f": 1}


@pytest.mark.parametrize(("factory", "task"), [(make_chunker, "chunk"), (make_tagger, "tag")])
def test_every_setting_is_a_config_key(factory, task):
    keys = [name for name, p in factory.__signature__.parameters.items() if p.annotation is Any]
    assert sorted(keys) == sorted(setting_names(task))
