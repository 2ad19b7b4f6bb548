"""The words that a lemmatizer learns from: a treebank's, and others whose lemmas can be inferred.

A small treebank leaves many nouns unseen, and an ending often allows several lemmas. But a true
lemma is shared by the other forms of its word, which any long list of words has, and a false one is
not. So each possible lemma of a listed word is weighed by how many other words could have it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from recipes.languages.gold import count_words
from recipes.languages.material import Material
from recipes.languages.raw_text import all_words
from recipes.languages.teacher.outputs import parse_morph
from recipes.languages.word_lists import listed_words
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.tasks.lemma.edits import wrong_edits
from spacy_crfchunk.tasks.lemma.lemma_model import LemmaModel, word_keys

Entry = tuple[str, str, str]  # a word, its tag and its lemma

_CANDIDATES = 5  # for each word
_TEMPERATURE = 3.0  # turns the perceptron's scores into log odds
_SUPPORT, _LEAST_SUPPORT = (
    2.0,
    0.1,
)  # how much other forms count, and what a lemma has with none
_ATTESTED = 1.5  # what a lemma gains by being a listed word itself
_LISTED_NOUNS = 12_000  # the commonest words that the text lacks are given lemmas as nouns too

_INFLECTING = ("NOUN", "ADJ", "VERB")
_LONGEST_ENDING, _LONGEST_RESTORED, _SHORTEST_STEM = 6, 2, 3
_FEWEST_PAIRS = 6  # of a word and a base form, for an ending to be believed


def lemma_entries(material: Material, fit: Callable[[Sequence[Entry]], LemmaModel]) -> list[Entry]:
    """Return all that the lemmatizer is to learn. `fit` trains one."""
    code, entries = material.code, []
    for s in material.all_gold:
        entries += [e for e in zip(s.words, s.pos or (), s.lemmas or (), strict=True) if e[2]]
    if not LANGUAGES[code].has_features:  # so its nouns have no forms to compare
        return entries or [(w, p, w) for s in material.all_gold for w, p in _tagged(s)]
    vocabulary = [*dict.fromkeys([*listed_words(code), *all_words(code)])]
    if 2 * len(entries) <= count_words(material.all_gold):  # it has none, or only a stray few
        return induced(material, set(vocabulary))

    nouns = Counter(word for word, tag, _ in entries if tag == "NOUN")
    has_capitals = 2 * sum(n for word, n in nouns.items() if word.istitle()) > nouns.total()
    tags = defaultdict(set)
    for sentence in chain(material.all_gold, material.all_taught):
        for word, tag in _tagged(sentence):
            tags[word.lower()].add(tag)
    known = {word.lower() for word in nouns}
    others = islice((word for word in vocabulary if word not in tags), _LISTED_NOUNS)
    wanted = [*(w for w in tags if "NOUN" in tags[w] and w not in known and w.isalpha()), *others]
    spell = str.capitalize if has_capitals else str
    words = [*map(spell, dict.fromkeys([*wanted, *vocabulary]))]
    lemmas = likeliest_lemmas(fit(entries), words)
    return entries + [(word, "NOUN", lemmas[word]) for word in words[: len(wanted)]]


def likeliest_lemmas(model: LemmaModel, nouns: Sequence[str]) -> dict[str, str]:
    """Choose among each word's best few lemmas, by the model's odds and by the other words."""
    candidates = dict(zip(nouns, _candidates(model, nouns), strict=True))
    support: dict[str, float] = defaultdict(float)
    for lemma, chance in chain.from_iterable(each.items() for each in candidates.values()):
        support[lemma] += chance

    def weight(lemma: str, chance: float) -> float:
        others = math.log(max(support[lemma] - chance, 0) + _LEAST_SUPPORT)
        return math.log(chance) + _SUPPORT * others + _ATTESTED * (lemma in candidates)

    return {w: max(each, key=lambda m: weight(m, each[m])) for w, each in candidates.items()}


def _candidates(model: LemmaModel, nouns: Sequence[str]) -> Iterator[dict[str, float]]:
    """For each word, its best few lemmas with their probabilities."""
    for start in range(0, len(nouns), 4096):
        words = nouns[start : start + 4096]
        rows = model.weights.index.find(word_keys([(word, "NOUN") for word in words]))
        scores = model.weights.scores(rows)[:, : len(model.edits)]
        fits = wrong_edits(model.edits, words, [""] * len(words))  # no edit that fits makes ""
        scores = np.where(fits, scores.astype(float), -np.inf)
        best = np.argsort(-scores, axis=1, kind="stable")[:, :_CANDIDATES]
        odds = np.exp(np.take_along_axis(scores, best, axis=1) / _TEMPERATURE)
        chances = odds / odds.sum(axis=1, keepdims=True)
        for word, edits, row in zip(words, best.tolist(), chances.tolist(), strict=True):
            found: dict[str, float] = defaultdict(float)
            for edit, chance in zip(edits, row, strict=True):
                if chance:
                    found[model.edits[edit].apply(word)] += chance
            yield found


def induced(material: Material, vocabulary: Collection[str]) -> list[Entry]:
    """Guess lemmas where no treebank gives any, from the features of the labelled words.

    The features say which words are base forms. An ending is a difference that often lies between
    another word and a base form. A word loses the longest ending that leaves a known word.
    """
    votes: dict[tuple[str, str], int] = Counter()
    entries = []
    for sentence in chain(material.all_gold, material.all_taught):
        for (word, tag), morph in zip(_tagged(sentence), sentence.morphs or (), strict=True):
            if tag in _INFLECTING:
                votes[word.lower(), tag] += 1 if _is_base_form(tag, morph) else -1
            else:
                entries.append((word, tag, word if tag == "PROPN" else word.lower()))
    bases = {key for key, count in votes.items() if count > 0}
    by_stem = defaultdict(set)
    for word, tag in bases:
        for stem, ending in _cuts(word, range(_LONGEST_RESTORED + 1)):
            by_stem[stem, tag].add(ending)
    pairs = Counter(
        (tag, old, new)
        for word, tag in votes.keys() - bases
        for stem, old in _cuts(word, range(1, _LONGEST_ENDING + 1))
        for new in by_stem.get((stem, tag), ())
        if old[:1] != new[:1]
    )
    endings = defaultdict(list)
    for (tag, old, new), count in sorted(pairs.items()):
        if count >= _FEWEST_PAIRS:
            endings[tag, old].append((new, count))

    for word, tag in votes:
        guesses = [
            ((stem + new, tag) in bases, count * 2 ** (len(old) - len(new)), stem + new)
            for stem, old in _cuts(word, range(1, _LONGEST_ENDING + 1))
            for new, count in endings[tag, old]
            if (stem + new, tag) in bases or stem + new in vocabulary
        ]
        if (word, tag) in bases or guesses:
            lemma = word if (word, tag) in bases else max(guesses)[-1]
            entries += [(word, tag, lemma), (word.capitalize(), tag, lemma)]
    return entries


def _is_base_form(tag: str, morph: str) -> bool:
    features = parse_morph(morph)
    if tag == "VERB":
        return features.get("VerbForm") == "Inf"
    is_marked = features.get("Number") == "Plur" or features.get("Definite") == "Def"
    is_agreeing = tag == "ADJ" and features.get("Gender", "Masc") != "Masc"
    return features.get("Case", "Nom") == "Nom" and not (is_marked or is_agreeing)


def _cuts(word: str, sizes: Iterable[int]) -> Iterator[tuple[str, str]]:
    """Each way to part the word into a stem and an ending of one of these sizes."""
    places = (len(word) - size for size in sizes)
    return ((word[:i], word[i:]) for i in places if i >= _SHORTEST_STEM)


def _tagged(sentence: Sentence) -> Iterator[tuple[str, str]]:
    return zip(sentence.words, sentence.pos or (), strict=True)
