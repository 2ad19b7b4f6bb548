"""A balanced model's chunks respect brackets, quotes and Markdown, whatever its weights prefer."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, Span
from support import extents, sample_docs, texts

from spacy_crfchunk import CrfChunkWarning
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import model_to_bytes
from spacy_crfchunk.chain.model.structure import Structure
from spacy_crfchunk.chain.model.tags import TagSet
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.features.marks import _MARKUP, _SIGN_OF_MARKUP, read_marks
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.linear.predicates.templates import parse_templates
from spacy_crfchunk.linear.weights import WeightMatrix
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder

PIECES = [
    *"aab5()[]\"'`*_-#|:/!“”«»（）",
    "(s",
    "f(x)",
    "](",
    "://",
    "~~",
    "✅",
    "a-",
    "''",
    ":)",
    "\n",
    "\n\n",
]


def random_model(scheme="headed", order=1, *, balanced=True):
    """It has an opinion on each piece, and none of them is about balance."""
    chance = np.random.default_rng(0)
    structure = Structure(parse_templates(["word[0]"], "test"), TagSet(scheme, ("NP",)), order)
    batch = DocReader(["word"])([Doc(spacy.blank("xx").vocab, PIECES)])
    keys, topology = np.unique(structure.token_keys(batch, 0, len(batch))), structure.topology
    count = len(topology.columns)
    columns = np.tile(np.arange(count, dtype=np.uint16), len(keys))
    values = chance.normal(size=len(columns)).astype(np.float32)
    weights = WeightMatrix(keys, np.full(len(keys), count), columns, values, topology.label_columns)
    transitions = chance.normal(size=topology.transition_count).astype(np.float32)
    return Model(structure, weights, transitions, meta={"settings": {}, "balanced": balanced})


def pipeline(model, **config):
    nlp = spacy.blank("en")
    nlp.add_pipe("crf_chunker", config=config).use_model(model)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return pipeline(random_model())


def is_possible(nlp, text, phrase):
    """Could some tokens that spell `phrase` be a chunk?"""
    doc, start = nlp.make_doc(text), text.index(phrase)
    span = doc.char_span(start, start + len(phrase))
    assert span is not None, [token.text for token in doc]
    finder = nlp.get_pipe("crf_chunker").predictors()[0]
    batch, allowed = finder.search_space(doc, ())
    chunk = batch.place(np.array([[span.start, span.end, 0]]))
    return finder.model.probabilities(batch, chunk, allowed)[0] > 0


@pytest.mark.parametrize(
    ("text", "possible", "impossible"),
    [
        ("Delete the file(s) now", ["the file(s)"], ["the file(s", ") now"]),
        ("a poly(A) tail", ["a poly(A) tail", "poly(A)"], ["a poly(A", ") tail"]),
        ("Brca1(+/-) rats", ["Brca1(+/-) rats"], ["Brca1(+/-"]),
        ("See Section 4.2(b).", ["Section 4.2(b)"], ["Section 4.2(b"]),
        ("Call foo() on Ca(2+)", ["foo()", "Ca(2+)"], ["foo", "Ca(2", "Ca(2+"]),
        ("pure (R)-limonene", ["pure (R)-limonene"], ["R)-limonene", "pure ("]),
        ("the factor (TNF) receptor", ["the factor (TNF) receptor", "TNF", "the factor"], ["(TNF"]),
        ('the "big" dog', ['the "big" dog', "big"], ['the "big', 'big" dog']),
        ('"cats" and "dogs"', ["cats", '"dogs"'], ['cats" and "dogs']),
        ('(see the "big [red]" dog)', ['the "big [red]" dog', "red"], ['red]" dog', 'big [red]"']),
        ("a ( ( ( ( ( b ) ) ) ) ) c", ["b", "( ( ( b ) ) )"], ["( ( ( ( b ) ) ) )"]),
        ("step 1) the ( rest", ["step 1", "rest"], ["1)", "the ( rest"]),
        ("the (a] b", ["a"], ["(a]"]),
        ("a nice (day :) today)", ["day"], ["(day :)"]),
        ("the `git add` command", ["the `git add` command", "git add"], ["the `git", "add`"]),
        ("the `__init__` method", ["the `__init__` method"], []),
        ("the dogs' bowls and Jo's '90s hits", ["the dogs' bowls", "Jo's '90s hits"], []),
        ("the dogs ' bowls and cats ' toys", ["the dogs ' bowls", "cats ' toys"], []),
        ("a 'big' dog", ["a 'big' dog"], ["a 'big", "big' dog"]),
        ('a 5" nail and a 6" bolt', ['a 5" nail', 'a 6" bolt'], []),
        ('the "size 5" shoe', ['the "size 5" shoe'], ['5" shoe']),
        ("der „große“ Hund und »kleine« Katzen", ["der „große“ Hund", "»kleine«"], ["„große"]),
        ("le « grand » chien", ["le « grand » chien", "grand"], ["le « grand", "grand » chien"]),
        ("en ”stor” hund", ["en ”stor” hund"], ["stor” hund"]),
        ("这 「 大 」 狗 （ 黑 ) 吗", ["「 大 」 狗", "（ 黑 )"], ["大 」", "狗 （ 黑"]),
        ('דובר צה"ל אמר', ['דובר צה"ל'], []),
        ("Read [the docs](https://a.b/z) now", ["the"], ["the docs](https://a.b", "[the", "z"]),
        ("See [the docs ](my file.md) now", ["the docs"], ["file.md", "[the docs ]"]),
        ("a logo ![ x ](y.png)", ["a logo", "x"], ["a logo !"]),
        ("See [the guide ][ref] now", ["the guide"], ["[the guide ]"]),
        ("the site https://a.org/b is", ["the site"], ["https://a.org/b"]),
        ("the **big** dog or _a_ cat", ["big", "cat"], ["the **big** dog", "big*", "_a_ cat"]),
        ("my_file and HLA-B*x", ["my_file"], []),
        ("## Red wine\n- white wine\n> tea", ["Red wine", "white wine"], ["# Red", "- white"]),
        ("a well - made chair", ["a well - made chair"], []),
        ("| red | green |", ["red"], ["red | green"]),
        ("```python\nx", ["x"], ["python"]),
    ],
)
def test_which_chunks_are_possible(nlp, text, possible, impossible):
    assert [each for each in possible + impossible if is_possible(nlp, text, each)] == possible


def random_docs(nlp, count, longest):
    chance = random.Random(0)
    for _ in range(count):
        pieces = chance.choices(
            [*chance.sample(PIECES, 5), "a", "(", ")"], k=chance.randint(1, longest)
        )
        yield Doc(nlp.vocab, pieces, [chance.random() < 0.5 for _ in pieces])


def obeys(doc, chunks):
    """Written with no levels: a chunk leaves the depth as it found it, and never goes below it."""
    batch = DocReader([])([doc])
    chunks = batch.place(np.array([(s.start, s.end) for s in chunks], np.int64).reshape(-1, 2))
    for first, stop in zip(batch.bounds, batch.bounds[1:], strict=False):
        tokens = [doc[i] for i in batch.positions[first:stop].tolist()]
        text = doc[tokens[0].i : tokens[-1].i + 1].text
        marks = read_marks(text, [token.idx - tokens[0].idx for token in tokens])
        depth, joined = [0, *marks.depth], [*marks.joined, False]
        for i, j in chunks[(first <= chunks[:, 0]) & (chunks[:, 0] < stop)] - first:
            is_level = depth[i] == depth[j] <= min(marks.around[i:j])
            if not is_level or any(marks.barred[i:j]) or joined[i] or joined[j]:
                return False
    return True


@pytest.mark.parametrize("shape", [("headed", 1), ("bioes", 1), ("bioes", 2)], ids=str)
def test_the_search_is_the_free_one_without_the_chunkings_that_disobey(shape):
    model = random_model(*shape)
    nlp = pipeline(model)
    free = pipeline(replace(model, meta={"settings": {}})).get_pipe("crf_chunker")
    for doc in nlp.pipe(random_docs(nlp, 60, 5)):
        kept = {tuple(extents(s)): p for s, p in free.n_best(doc, 100) if obeys(doc, s)}
        expected = {chunks: p / math.fsum(kept.values()) for chunks, p in kept.items()}
        found = {tuple(extents(s)): p for s, p in nlp.get_pipe("crf_chunker").n_best(doc, 100)}
        assert found == pytest.approx(expected, abs=1e-5)
        if not model.tags.has_heads:
            assert found[tuple(extents(doc.spans["chunks"]))] == pytest.approx(max(found.values()))
        for span in doc.spans["chunks"]:
            total = sum(p for chunks, p in found.items() if extents([span])[0] in chunks)
            assert span._.chunk_score == pytest.approx(total, abs=1e-5)


def test_looking_only_at_suspect_sequences_misses_nothing(nlp):
    docs = list(nlp.pipe(random_docs(nlp, 1500, 9)))
    assert all(obeys(doc, doc.spans["chunks"]) for doc in docs)
    for doc in docs[:200]:
        alone = nlp(Doc(nlp.vocab, texts(doc), [bool(token.whitespace_) for token in doc]))
        assert extents(alone.spans["chunks"]) == extents(doc.spans["chunks"])
    free = pipeline(random_model(balanced=False))
    disobeying = [not obeys(d, d.spans["chunks"]) for d in free.pipe(random_docs(free, 100, 9))]
    assert sum(disobeying) > 50


def test_stored_scores_are_those_computed_later(nlp):
    eager = pipeline(random_model(), store_scores=True)
    pairs = zip(*(each.pipe(random_docs(each, 40, 9)) for each in (eager, nlp)), strict=True)
    for stored, lazy in pairs:
        expected = [span._.chunk_score for span in lazy.spans["chunks"]]
        assert [span._.chunk_score for span in stored.spans["chunks"]] == pytest.approx(expected)


def test_a_span_that_is_kept_whole_wins():
    nlp = pipeline(random_model(), keep_whole="names")
    doc = Doc(nlp.vocab, ["a", "*", "b", "(", "a", ")", "]"])
    doc.spans["names"] = [Span(doc, 0, 2), Span(doc, 2, 4)]
    chunkings = nlp.get_pipe("crf_chunker").n_best(doc, 500)
    possible = {span.text for spans, _ in chunkings for span in spans}
    assert possible == {"a *", "b ( a )", "a * b ( a )", "a"}
    assert extents(nlp(doc).spans["chunks"]) in [extents(spans) for spans, _ in chunkings]


def test_bio_tags_cannot_be_balanced():
    with pytest.raises(ModelError, match="cannot be balanced"):
        ChunkFinder.from_bytes(model_to_bytes(random_model("bio")), "m")


def test_threads_and_memory_zones_change_no_chunk(nlp, monkeypatch):
    monkeypatch.setattr("spacy_crfchunk.features.spelling_cache._CACHED_TYPES", 20)
    lines = [f'a (b{i} "a") word{i} b\n- a_{i}' for i in range(200)]
    expected = [extents(doc.noun_chunks) for doc in nlp.pipe(lines)]
    fresh = pipeline(random_model())
    for line, chunks in zip(lines[:20], expected, strict=False):
        with fresh.memory_zone():
            assert extents(fresh(line).noun_chunks) == chunks
    with ThreadPoolExecutor(4) as pool:
        docs = pool.map(fresh.get_pipe("crf_chunker"), list(map(fresh.make_doc, lines)))
        assert [extents(doc.noun_chunks) for doc in docs] == expected


def test_noun_chunks_follow_a_group_that_is_changed(nlp):
    doc = nlp("a b a b a b a b")
    assert extents(doc.noun_chunks)
    doc.spans["chunks"][0] = Span(doc, 0, 1, "OTHER")
    assert extents(doc.noun_chunks) == extents(doc.spans["chunks"])[1:]


def test_a_continued_model_stays_balanced():
    chunker = pipeline(random_model(), max_iter=1, threads=1).get_pipe("crf_chunker")
    chunker.fit(sample_docs(count=3), resume=True)
    assert chunker.predictors()[0].is_balanced


def test_gold_that_is_not_balanced_lifts_the_rule_from_a_continued_model():
    nlp = spacy.blank("en")
    chunker, gold = nlp.add_pipe("crf_chunker"), nlp.make_doc("Visit https://a.org/x now")
    gold.spans["chunks"] = [Span(gold, 1, 2, "NP")]
    with pytest.warns(CrfChunkWarning, match="drops its rule"):
        chunker.fit([gold] * 20, resume=True)
    assert extents(nlp(gold.text).noun_chunks) == [(1, 2, "NP")]


def test_the_quick_look_for_markup_misses_none():
    chance = random.Random(0)
    for _ in range(5000):
        text = "".join(chance.choices([*"a-- \t\n=+[]", *chance.sample(PIECES, 2)], k=6))
        assert _SIGN_OF_MARKUP.search(text) or not _MARKUP.search(text), text
