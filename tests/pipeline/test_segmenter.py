import pickle
import random
import re
from dataclasses import replace
from itertools import accumulate

import numpy as np
import pytest
import spacy
from commands import run
from spacy.tokens import Doc

import spacy_crfchunk.pipeline.factories  # noqa: F401
from spacy_crfchunk.chain.model.storage import model_from_bytes, model_to_bytes
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.corpus import ReadOptions, read_docs
from spacy_crfchunk.errors import (
    CorpusError,
    CrfChunkWarning,
    ModelError,
    SettingsError,
    TemplateError,
)
from spacy_crfchunk.linear.predicates.templates import parse_templates
from spacy_crfchunk.pipeline.segmenter import Segmenter, segmenter_model, train_segmenter
from spacy_crfchunk.tasks.segment.affixes import collect_affixes
from spacy_crfchunk.tasks.segment.characters import read_characters
from spacy_crfchunk.tasks.segment.units import find_units

LEXICON = [
    "我们",
    "他",
    "喜欢",
    "图书馆",
    "的",
    "猫",
    "看",
    "电影",
    "高高兴兴",
    "，",
    "2024年",
    "CPU",
]
CLUSTERS = [
    "e\u0301",
    "葛\U000e0100",
    "👍🏽",
    "👨\u200d👩\u200d👧",
    "🇨🇳",
    "1\ufe0f\u20e3",
    "ที่",
    "ｶﾞ",
]


def sentences(lexicon, count, seed=0):
    rng = random.Random(seed)
    return [rng.sample(lexicon, rng.randint(2, min(6, len(lexicon)))) for _ in range(count)]


def train(corpus, nlp=None, dev=(), observer=None, **settings):
    nlp = nlp or spacy.blank("zh")
    docs, dev = (
        [Doc(nlp.vocab, words=words, spaces=[False] * len(words)) for words in part]
        for part in (corpus, dev)
    )
    given = {"threads": 1, "max_iter": 30, **settings}
    train_segmenter(nlp, given, docs, dev, observer)
    return nlp


def words_of(doc):
    return [token.text for token in doc]


def units_of(text, join_runs=True):
    units = find_units(text, join_runs=join_runs)
    return [text[i:j] for i, j in zip(units.starts, units.stops, strict=True)]


@pytest.fixture(scope="module", params=["crf", "semicrf"])
def nlp(request):
    return train(sentences(LEXICON, 150), model=request.param)


@pytest.fixture(scope="module")
def saved():
    return train(sentences(LEXICON, 30), model="crf").tokenizer.to_bytes()


def test_learns_the_words(nlp):
    for words in sentences(LEXICON, 30, seed=1):
        assert words_of(nlp("".join(words))) == words
    assert nlp.tokenizer.knows("图书馆")
    assert not nlp.tokenizer.knows("图书")


def test_width_case_and_the_value_of_digits_do_not_matter(nlp):
    assert words_of(nlp("我们１９９８年看ｇｐｕ,他")) == [
        "我们",
        "１９９８年",
        "看",
        "ｇｐｕ",
        ",",
        "他",
    ]
    chars = [
        find_units(text, join_runs=True).chars for text in ("《葛》，１２ｶ", "(葛\ufe00),34カ")
    ]
    assert chars[0].tolist() == chars[1].tolist()


def test_any_text_is_kept_and_no_character_is_cut(nlp):
    rng = random.Random(0)
    pieces = [*LEXICON, *CLUSTERS, *" \t\n\r\u3000\xa0\u2028\x1c\0𠮷\U0010ffff\ufeff", "  "]
    parts = [rng.choices(pieces, k=rng.randint(0, 8)) for _ in range(400)]
    texts = ["".join(each) for each in parts]
    for each, doc in zip(parts, nlp.tokenizer.pipe(texts, batch_size=7), strict=True):
        assert doc.text == "".join(each)
        assert words_of(doc) == words_of(nlp(doc.text))
        starts = {token.idx for token in doc}
        for piece, stop in zip(each, accumulate(map(len, each)), strict=True):
            assert piece not in CLUSTERS or starts.isdisjoint(range(stop - len(piece) + 1, stop))


@pytest.mark.parametrize("text", ["\u0301", " \u0301猫", "猫\u200d", "\u200d 👍", "🇨", "🇨 🇳"])
def test_stray_marks_are_kept(nlp, text):
    doc = nlp(text)
    assert doc.text == text
    assert all(token.is_space or " " not in token.text for token in doc)


def test_whitespace_is_tokenized_as_spacy_does(nlp):
    rng, rules = random.Random(0), spacy.blank("en")
    for _ in range(300):
        gaps = ["".join(rng.choices("   \n\t\u3000", k=rng.randint(n, 3))) for n in (0, 1, 0)]
        text = rng.choice(["猫".join(gaps), gaps[0]])
        ours, theirs = ([(t.text, t.whitespace_) for t in each(text)] for each in (nlp, rules))
        assert ours == theirs
    assert words_of(nlp("图书 馆"))[-1] == "馆"


@pytest.mark.parametrize("run", ["Donaudampfschifffahrtsgesellschaft", "7" * 50, "3fa9" * 10])
def test_a_long_run_is_not_chopped(nlp, run):
    assert any(run in word for word in words_of(nlp(f"我们看{run}的电影")))


def test_units():
    assert units_of("10km和x86y①2 cafe\u0301s") == [
        "10",
        "km",
        "和",
        "x86y",
        "①",
        "2",
        "cafe\u0301s",
    ]
    assert units_of("🇨🇳🇯🇵🇫猫🇩🇪") == ["🇨🇳", "🇯🇵", "🇫", "猫", "🇩🇪"]
    assert units_of("ab\u0301c", join_runs=False) == ["a", "b\u0301", "c"]
    assert len(set(find_units("ทีท่ท", join_runs=True).chars.tolist())) == 3


def test_a_million_characters_with_no_break(nlp):
    words = ["我们", "喜欢", "图书馆", "的", "高高兴兴"]
    starts, stops = nlp.tokenizer.finder.find_words("".join(words) * 84_000)
    assert (stops - starts).tolist() == [len(word) for word in words] * 84_000


def test_reduplication_matches_regular_expressions():
    patterns = {"aa": r"(\S)\1", "aba": r"(\S)\S\1", "aabb": r"(\S)\1(\S)\2", "abab": r"(\S\S)\1"}
    rng = random.Random(0)
    for _ in range(200):
        text = "".join(rng.choices("甲甲乙乙 ", k=rng.randint(0, 12)))
        units = find_units(text, join_runs=True)
        expected = [[bool(re.match(p, text[i:])) for i in units.starts] for p in patterns.values()]
        assert read_characters(units, list(patterns), {}).values.tolist() == expected


def test_affix_tables():
    words = [f"老{c}" for c in "张王李赵刘"] + [f"{c}们" for c in "你我他她它"]
    words += ["的", "我"] * 3 + [f"大{c}" for c in "山河海风雨"] * 3
    stops = np.cumsum([len(word) for word in words])
    chunks = np.column_stack([np.append(0, stops[:-1]), stops])
    tables = collect_affixes(find_units("".join(words), join_runs=True).chars, chunks, words)
    found = {name: "".join(map(chr, table.tolist())) for name, table in tables.items()}
    assert found == {"prefix": "老", "suffix": "们", "single": "的"}


def test_an_alphabetic_corpus_is_cut_between_letters():
    nlp = train(sentences(["the", "cat", "sat", "on", "my", "rug"], 80))
    assert words_of(nlp("mycatsatontherug")) == ["my", "cat", "sat", "on", "the", "rug"]


def test_saving_loading_and_processes(nlp, tmp_path):
    texts = ["".join(words) for words in sentences(LEXICON, 8, seed=2)]
    expected = [words_of(nlp(text)) for text in texts]
    nlp.to_disk(tmp_path)
    rebuilt = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    for copy in spacy.load(tmp_path), rebuilt, pickle.loads(pickle.dumps(nlp)):
        assert copy.tokenizer.vocab is copy.vocab
        assert [words_of(doc) for doc in copy.pipe(texts)] == expected
        assert copy.tokenizer.knows("电影")
    assert [words_of(doc) for doc in nlp.pipe(texts, n_process=2, batch_size=2)] == expected


def test_untrained(tmp_path):
    config = {"nlp": {"tokenizer": {"@tokenizers": "crfchunk.Segmenter.v1"}}}
    spacy.blank("xx", config=config).to_disk(tmp_path)
    with pytest.raises(ModelError, match=r"not trained.*--task segment"):
        spacy.load(tmp_path)("猫")


def restructured(model, **changes):
    old = {"templates": model.structure.templates, "tags": model.tags}
    return replace(model, structure=Structure(**old | changes))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda m: replace(m, tables={}),
        lambda m: replace(m, tables=m.tables | {"words": m.tables["words"][::-1]}),
        lambda m: replace(m, tables=m.tables | {"prefix": np.zeros(3, np.float32)}),
        lambda m: replace(m, meta=m.meta | {"join_runs": "yes"}),
        lambda m: replace(m, meta={"join_runs": True}),
        lambda m: restructured(m, templates=parse_templates(["word[0]"], "test")),
        lambda m: restructured(m, tags=TagSet("bies", ("NP",))),
    ],
)
def test_an_inconsistent_model_is_refused(saved, spoil, tmp_path):
    path = tmp_path / "tokenizer"
    path.write_bytes(model_to_bytes(spoil(model_from_bytes(saved, "test"))))
    with pytest.raises(ModelError, match=f"{re.escape(str(path))} is damaged"):
        Segmenter(spacy.blank("xx")).from_disk(path)


@pytest.mark.parametrize("length", [None, 0, 10, -1])
def test_a_lost_or_cut_file_is_refused(saved, length, tmp_path):
    path = tmp_path / "tokenizer"
    if length is not None:
        path.write_bytes(saved[:length])
    with pytest.raises(ModelError, match=f"{re.escape(str(path))} is damaged"):
        Segmenter(spacy.blank("xx")).from_disk(path)


def test_continuing_keeps_the_old_words_and_learns_new_ones():
    nlp = train(sentences(LEXICON, 100), model="crf")
    train(sentences(["机器", "学习", "很", "有意思"], 30), nlp, model="crf")
    words = ["我们", "喜欢", "图书馆", "很", "有意思", "机器"]
    assert words_of(nlp("".join(words))) == words
    assert all(map(nlp.tokenizer.knows, words))
    with pytest.raises(SettingsError, match="keeps its order"):
        train([["猫"]], nlp, order=2)


@pytest.mark.filterwarnings("error")
def test_a_continued_segmenter_keeps_its_structure_and_refuses_the_default_one():
    nlp = train(sentences(LEXICON, 10), model="crf", order=2)
    train([["猫", "看"]], nlp)
    assert segmenter_model(nlp).structure.order == 2
    with pytest.raises(SettingsError, match=r"keeps its order \(2\)"):
        train([["猫"]], nlp, order=1)


def test_a_semi_markov_segmenter_is_not_continued():
    nlp = train(sentences(LEXICON, 10), model="semicrf")
    with pytest.raises(SettingsError, match="cannot be continued"):
        train([["猫"]], nlp, model="semicrf")


def test_development_scores_are_reported():
    log = []
    train(sentences(LEXICON, 60), dev=sentences(LEXICON, 10, seed=1), observer=log.append)
    assert log[-1].dev_f == 1


@pytest.mark.parametrize("words", [["看", "New York"], ["第一名", "1", "2"]])
def test_words_that_cannot_be_found_are_reported(words):
    with pytest.warns(CrfChunkWarning, match=r"1 of .* gold words cannot be found"):
        train([*sentences(LEXICON, 5), words])


def test_bad_training_input():
    with pytest.raises(TemplateError, match=r"unknown attribute.*char, class"):
        train([["猫"]], features="words")
    for corpus in [], [[" "]]:
        with pytest.raises(CorpusError, match="no text"):
            train(corpus)


def test_one_pipeline_segments_tags_and_chunks_chinese(corpora, tmp_path):
    treebank = corpora / "ud" / "zh_gsdsimp-ud-dev.conllu"
    flags = ["--lang", "zh", "--threads", "1", "--max-iter", "10"]
    assert run("train", treebank, "-o", tmp_path / "zh", *flags)[0] == 0
    nlp = spacy.load(tmp_path / "zh")
    test = treebank.with_name("zh_gsdsimp-ud-test.conllu")
    gold = read_docs(test, nlp.vocab, ReadOptions(task="segment"))[:100]
    docs = list(nlp.pipe(doc.text for doc in gold))
    expected, found = (
        {(i, token.idx, token.text) for i, doc in enumerate(each) for token in doc}
        for each in (gold, docs)
    )
    assert 2 * len(expected & found) / (len(expected) + len(found)) > 0.75
    assert all(doc.has_annotation("TAG") for doc in docs)
    assert sum(bool(list(doc.noun_chunks)) for doc in docs) > 90
