import pickle
import random

import pytest
import spacy
from spacy.tokenizer import Tokenizer
from support import ROOT, texts

from spacy_crfchunk.pipeline import factories  # noqa: F401 (registers the name)
from spacy_crfchunk.pipeline.tokenizer import blank_config, make_linear

RUNS = ["=", ".", "(", "'s", "a:", "US$", "😀", "a-", "1.", "a.b:", "_", "\n", " "]


@pytest.fixture(scope="module")
def nlp():
    return spacy.blank("en", config=blank_config("en"))


@pytest.mark.parametrize("lang", ["en", "de", "ru"])
def test_ordinary_text_gets_spacys_own_tokens(lang):
    ours, theirs = spacy.blank(lang, config=blank_config(lang)), spacy.blank(lang)
    lines = (ROOT / "tests" / "english-sentences.txt").read_text("utf-8").splitlines()
    lines += ["=" * 80, f"(See https://example.org/{'%D0%B0-page/' * 60}).", " " * 3000]
    chance, parts = random.Random(0), [*RUNS, "don't", "e.g.", "5km", ":)", " ", " ", "Haus"]
    lines += ["".join(chance.choices(parts, k=20)) for _ in range(200)]
    assert [texts(ours(line)) for line in lines] == [texts(theirs(line)) for line in lines]


@pytest.mark.parametrize("unit", RUNS)
def test_the_work_on_a_run_is_bounded_and_its_text_is_whole(unit, nlp):
    """Each search for a suffix reads its whole string, so their lengths count the steps."""
    searched, rules = [], nlp.tokenizer

    def search(string):
        searched.append(len(string))
        return rules.suffix_search(string)

    counting = Tokenizer(
        nlp.vocab, {}, rules.prefix_search, search, rules.infix_finditer, None, rules.url_match
    )
    text = f"Before {unit * 10_000} after."
    doc = counting(text)
    assert sum(searched) < 2 * len(text)
    assert doc.text == text and all(text.startswith(token.text, token.idx) for token in doc)
    assert all(len(token) < 2000 or token.is_space for token in doc)


def test_it_saves_loads_and_pickles(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    text = f"It's {'=' * 500} over."
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        assert texts(copy(text)) == ["It", "'s", "=" * 500, "over", "."]
        assert copy.tokenizer.max_cache_size > spacy.blank("xx").tokenizer.max_cache_size
        assert copy.tokenizer.suffix_search.__self__ == nlp.tokenizer.suffix_search.__self__


def test_a_pipeline_keeps_its_own_rules():
    nlp = spacy.blank("en")
    nlp.tokenizer.add_special_case("catdog", [{"ORTH": "cat"}, {"ORTH": "dog"}])
    make_linear(nlp)
    assert texts(nlp(f"catdog {'=' * 500}")) == ["cat", "dog", "=" * 500]


def test_a_tokenizer_of_another_kind_is_kept():
    nlp = spacy.blank("zh", config=blank_config("zh"))
    before = nlp.tokenizer
    make_linear(nlp)
    assert nlp.tokenizer is before and texts(nlp("你好")) == ["你", "好"]


@pytest.mark.parametrize(("before", "after"), [(None, 500_000), (0, 0), (2000, 2000)])
def test_a_chunker_enlarges_the_cache_unless_the_user_has_set_its_size(before, after, tmp_path):
    nlp = spacy.blank("en")
    if before is not None:
        nlp.tokenizer.max_cache_size = before
    nlp.add_pipe("crf_chunker", config={"pretrained": None})
    assert nlp.tokenizer.max_cache_size == after
    nlp.to_disk(tmp_path)
    assert spacy.load(tmp_path).tokenizer.max_cache_size == 500_000


def test_a_long_text_searches_a_word_after_a_special_case_only_once():
    nlp, searched = spacy.blank("en", config=blank_config("en")), []
    search = nlp.tokenizer.infix_finditer
    nlp.tokenizer.infix_finditer = lambda run: searched.append(run) or search(run)
    text = "I don't like\n" + "kettles, and (Mr. Li's) pots " * 100
    assert [t.text for t in nlp(text)] == [t.text for t in spacy.blank("en")(text)]
    assert searched.count("kettles") == 1
