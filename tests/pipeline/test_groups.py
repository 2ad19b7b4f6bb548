"""What `pipeline/groups.py` assumes of spaCy's insides, and how much work it does."""

from collections import UserDict

import pytest
import spacy
import srsly
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._dict_proxies import SpanGroups

from spacy_crfchunk.pipeline import groups


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("crf_chunker")
    return nlp


def test_span_groups_are_a_user_dict_that_knows_its_doc():
    doc = spacy.blank("en")("a b")
    assert type(doc.spans) is SpanGroups and isinstance(doc.spans, UserDict)
    assert vars(doc.spans).keys() == {"data", "doc_ref"}
    assert doc.spans.doc_ref() is doc.spans._ensure_doc() is doc


def test_a_group_copies_a_span_and_saves_its_fields_in_a_known_layout():
    doc = spacy.blank("en")("one two three")
    group, span = SpanGroup(doc), Span(doc, 0, 0, kb_id=7, span_id=6)
    span.start, span.end, span.start_char, span.end_char, span.label = 1, 2, 4, 7, 9
    group.append(span)
    span.start = 0
    (saved,) = srsly.msgpack_loads(group.to_bytes())["spans"]
    assert groups._SAVED_SPAN.unpack(saved) == (6, 7, 9, 1, 2, 4, 7)


def test_noun_chunks_and_their_roots_build_no_group(nlp):
    doc = nlp("The cat sat. The dog barked.")
    assert [[c.root.text for c in sent.noun_chunks] for sent in doc.sents] == [["cat"], ["dog"]]
    assert type(groups.groups_and_drafts(doc.spans)["chunks"]) is groups.Draft


@pytest.mark.parametrize(("chunk_count", "tables"), [(2, 0), (100, 1)])
def test_labelling_every_token_makes_at_most_one_table(nlp, chunk_count, tables):
    doc = nlp(Doc(nlp.vocab, ["."] * 3000))
    doc.spans["chunks"] = [Span(doc, 2 * i, 2 * i + 1, "NP") for i in range(chunk_count)]
    labels, made = [], {}
    for token in doc:
        labels.append(token._.chunk_iob)
        if owners := doc.spans.records["chunks"].owners:
            made[id(owners)] = owners
    assert labels == ["B-NP", "O"] * chunk_count + ["O"] * (3000 - 2 * chunk_count)
    assert len(made) == tables
