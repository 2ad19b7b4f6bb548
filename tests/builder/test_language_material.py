"""How the recipe of the languages chooses text, evens out treebanks, and infers lemmas."""

import re
from itertools import product

import spacy

from experiments.languages.analysis import analysis, faults
from recipes.languages import raw_text
from recipes.languages.conventions import conformed
from recipes.languages.gold import CODES, count_words, sample, treebanks
from recipes.languages.lemmas import induced, likeliest_lemmas
from recipes.languages.material import Material
from recipes.languages.rare_shapes import with_rare_shapes
from recipes.languages.teacher import taught_from
from recipes.manifest import pinned
from spacy_crfchunk.corpus import Chunk, Sentence, to_doc
from spacy_crfchunk.pretrained.languages import LANGUAGES


def test_no_treebank_with_closed_terms_is_trained_on():
    closed = {
        code
        for code in CODES
        if any(re.match(r"CC BY-NC|L?GPL", pinned(name).terms) for name in treebanks(code))
    }
    assert closed == {code for code in CODES if LANGUAGES[code].measure_only}
    assert len(closed) >= 3 and closed.isdisjoint(taught_from())


def test_a_large_treebank_does_not_crowd_out_a_small_one():
    sizes = {"he_iahltwiki-ud-dev.conllu": 5000, "he_iahltknesset-ud-dev.conllu": 200}
    sentences = [Sentence([str(i)], source=name) for name, n in sizes.items() for i in range(n)]
    drawn = sample("he", sentences, 300)
    assert [sum(s.source == name for s in drawn) for name in sizes] == [200, 100]
    assert count_words(sample("he", sentences, 10**6)) == len(sentences)


def test_text_with_common_new_words_is_chosen_first(monkeypatch):
    news = ["alt alt alt", "neu alt alt", "neu selten alt", "neu neu neu", "This is the original"]
    monkeypatch.setattr(raw_text, "_passages", lambda _, source: news * (source == "ntrex"))
    chosen = [[raw.text for raw in raw_text.chosen_sentences("de", ["alt"], n)] for n in (3, 100)]
    assert chosen[0] == ["neu selten alt"] == chosen[1][:1]
    assert sorted(chosen[1]) == sorted(news[:4])


def test_a_treebank_is_put_on_the_tokens_and_in_common_terms():
    sentence = conformed(
        "it",
        Sentence(
            ["e-mail", "inviata"],
            [True, False],
            pos=["NOUN", "VERB"],
            lemmas=["e-mail", "in#viare"],
            morphs=["Foreign=Yes|Number=Sing", "VerbForm=Part"],
            governors=[1, -1],
            relations=["nsubj:outer", "root"],
        ),
    )
    assert (sentence.lemmas[-1], sentence.morphs[0]) == ("inviare", "Number=Sing")
    assert sentence.relations[0] == "nsubj"

    joined = Sentence(["ב", "בית"], [False] * 2, pos=["ADP", "NOUN"], lemmas=["ב", "בית"])
    assert (conformed("he", joined).pos, conformed("he", joined).lemmas) == (["NOUN"], ["בית"])


def test_other_forms_of_a_word_decide_between_its_possible_lemmas():
    stems = ["".join(letters) for letters in product("bdklm", "aeio", "rst")]
    paradigms = [("a", ["a", "y", "ami"]), ("", ["", "u", "ami"])]
    pairs = [
        (stem + ending, stem + paradigms[i % 2][0])
        for i, stem in enumerate(stems)
        for ending in paradigms[i % 2][1]
    ]
    words, lemmas = map(list, zip(*pairs, strict=True))
    nlp = spacy.blank("xx")
    lemmatizer = nlp.add_pipe("crf_lemmatizer")
    lemmatizer.fit([to_doc(Sentence(words, pos=["NOUN"] * len(words), lemmas=lemmas), nlp.vocab)])
    listed = ["wuzami", "wuza", "wuzy", "xuzami", "xuz", "xuzu"]
    found = likeliest_lemmas(lemmatizer.predictors()[0].model, listed)
    assert (found["wuzami"], found["xuzami"]) == ("wuza", "xuz")


def test_lemmas_are_induced_from_features_alone():
    stems = ["gat", "llibre", "cotxe", "poble", "carrer", "arbre", "amic"]
    forms = [(stem, "Number=Sing") for stem in [*stems, "virus"]]
    forms += [(f"{stem}s", "Number=Plur") for stem in [*stems, "pont", "xyz"]]
    taught = [Sentence([word], pos=["NOUN"], morphs=[morph]) for word, morph in forms]
    entries = induced(Material("ca", [], [taught], []), {"pont", "viru"})
    lemmas = {word: lemma for word, _, lemma in entries}
    assert [lemmas.get(w) for w in ("Gats", "ponts", "virus", "xyzs")] == [
        "gat",
        "pont",
        "virus",
        None,
    ]


def test_the_measures_count_what_is_wrong():
    gold = Sentence(
        ["Hunde", "jagen", "Hauskatzen", "nachts"],
        [True, True, True, False],
        pos=["NOUN", "VERB", "NOUN", "ADV"],
        lemmas=["Hund", "jagen", "Hauskatze", "nachts"],
        morphs=["Number=Plur", "", "Number=Plur", ""],
        governors=[1, -1, 1, 1],
        relations=["nsubj", "root", "obj", "advmod"],
    )
    found = Sentence(
        ["Hunde", "jagen", "Haus", "katzen", "nachts"],
        [True, True, False, True, False],
        pos=["PROPN", "VERB", "NOUN", "NOUN", "ADV"],
        lemmas=["Hund", "jagen", "Haus", "Katze", "nachts"],
        morphs=["Number=Plur", "", "", "", ""],
        governors=[1, -1, 3, 1, 1],
        relations=["nsubj:pass", "root", "compound", "obj", "obl"],
    )
    doc = to_doc(found, spacy.blank("xx").vocab)
    assert analysis([gold], [doc]) == (50, 75, 50, 40, 400 / 9)
    doc.noun_chunks_iterator = lambda _: [(1, 2, 0), (3, 4, 0)]
    assert faults([gold], [doc]) == (50, 50, 50)


def test_a_rare_shape_is_repeated_in_the_sentences_before_it():
    def sentence(words, pos, end):
        spaces, chunks = [True] * len(words), [Chunk(1, end, "NP")]
        return Sentence(words, spaces, pos=pos, chunks=chunks, heads=[end - 1])

    plain = sentence(["Lies", "Bücher", "!"], ["VERB", "NOUN", "PUNCT"], 2)
    words = ["Nimm", "den", "für", "uns", "neuen", "Plan"]
    rare = sentence(words, ["VERB", "DET", "ADP", "PRON", "ADJ", "NOUN"], 6)
    corpus = ([plain] * 200 + [rare]) * 3
    (extended,) = with_rare_shapes([corpus])
    copies = [each for each in extended if each not in (plain, rare)]
    assert len(extended) == len(corpus) + len(copies) and len(copies) >= 3
    expected = ["Lies", *words[1:], "!"], rare.chunks, [5]
    assert all((copy.words, copy.chunks, copy.heads) == expected for copy in copies)
