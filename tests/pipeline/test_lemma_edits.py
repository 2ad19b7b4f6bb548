"""The edits that compete with a word's own in training."""

from itertools import product

from spacy_crfchunk.tasks.lemma.edits import KEEP, Edit, wrong_edits


def test_the_wrong_edits_are_those_that_fit_and_make_another_lemma():
    spellings = ["".join(each) for size in (1, 2, 3) for each in product("aAbİ", repeat=size)]
    words, lemmas = zip(*product(spellings, spellings[::7]), strict=True)
    edits = list(dict.fromkeys([KEEP, *map(Edit.between, words[::5], lemmas[::5])]))
    wanted = [
        [edit.apply(word) not in ("", lemma) for edit in edits]
        for word, lemma in zip(words, lemmas, strict=True)
    ]
    assert wrong_edits(edits, words, lemmas).tolist() == wanted
    assert wrong_edits(edits, [], []).shape == (0, len(edits))
