"""Bring a treebank's sentences to the conventions and the tokens of the bundled pipelines."""

import re
from bisect import bisect_right
from dataclasses import replace

from recipes.languages.tokenizers import pipeline_tokenizer
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.arcs import UNSPECIFIED
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.corpus.rules.dependencies import Word, is_verbal_noun
from spacy_crfchunk.pretrained.languages import LANGUAGES

# The universal features that say how a word is inflected, or what kind of pronoun or numeral it is.
FEATURES = (
    *("Animacy", "Aspect", "Case", "Definite", "Degree", "Gender", "Mood", "NumType", "Number"),
    *("Person", "Polarity", "Poss", "PronType", "Reflex", "Tense", "VerbForm", "Voice"),
)
# Treebanks of one language disagree on most subtypes of relations. They agree on these.
_SUBTYPES = {"acl:relcl", "aux:pass", "compound:prt", "nmod:poss", "nsubj:pass", "obl:agent"}
_OLD_RELATIONS = {"dobj": "obj", "name": "flat", "mwe": "fixed", "neg": "advmod"}
_MARKS_IN_A_LEMMA = re.compile(r"(?<=\w)[#_=](?=\w)|[\u064b-\u0652]")
_HANGUL = re.compile("[가-힣]")


def conformed(code: str, sentence: Sentence) -> Sentence:
    """The sentence in common conventions, on the tokens of `load(code)`.

    In a language without spaces those are the treebank's own words, which its segmenter learns.
    """
    sentence = harmonized(sentence)
    if not LANGUAGES[code].spaced:
        return sentence
    moved = retokenize(sentence, pipeline_tokenizer(code))
    return moved if moved is sentence else _with_pieces_labelled(sentence, moved)


def harmonized(sentence: Sentence) -> Sentence:
    """The same words, without what is peculiar to their treebank."""
    words, blank = sentence.words, [""] * len(sentence.words)
    lemmas = list(map(_plain_lemma, words, sentence.lemmas or blank))
    triples = zip(words, sentence.pos or blank, lemmas, strict=True)
    return replace(
        sentence,
        tags=None,
        pos=["VERB" if is_verbal_noun(Word(w, p, 0, "", lemma=m)) else p for w, p, m in triples],
        lemmas=lemmas,
        morphs=list(map(_universal_features, sentence.morphs or blank)),
        relations=sentence.relations and list(map(_common_relation, words, sentence.relations)),
    )


def _plain_lemma(word: str, lemma: str) -> str:
    """Without the seams of a Finnish compound, Arabic's vowel signs, or Korean's endings."""
    if _HANGUL.search(word):
        return lemma.partition("+")[0]
    return _MARKS_IN_A_LEMMA.sub(lambda mark: mark[0] * (mark[0] in word), lemma)


def _universal_features(morph: str) -> str:
    return "|".join(pair for pair in morph.split("|") if pair.partition("=")[0] in FEATURES)


def _common_relation(word: str, relation: str) -> str:
    """Korean compounds end in their head, so they are not flat, as one treebank has it."""
    if relation in _SUBTYPES:
        return relation
    base = relation.partition(":")[0]
    return "compound" if base == "flat" and _HANGUL.search(word) else _OLD_RELATIONS.get(base, base)


def _with_pieces_labelled(old: Sentence, new: Sentence) -> Sentence:
    """Mend the tokens that are a piece of a word, or that hold several.

    The hyphen of a split word is punctuation, and its later pieces form a compound. A token that
    holds several words, as a Hebrew one does, has the lemma of the longest.
    """
    assert old.lemmas and new.pos and new.lemmas and new.morphs
    starts = [start for start, _ in old.offsets()]
    for i, (start, end) in enumerate(new.offsets()):
        first, last = bisect_right(starts, start) - 1, bisect_right(starts, end - 1) - 1
        is_mark = not any(map(str.isalnum, new.words[i]))
        if first < last:
            longest = max(range(first, last + 1), key=lambda word: len(old.words[word]))
            new.lemmas[i] = old.lemmas[longest] if old.words[longest] in new.words[i] else ""
        elif new.words[i] != old.words[first]:
            if is_mark:
                new.pos[i], new.morphs[i] = "PUNCT", ""
            if new.relations and new.relations[i] == UNSPECIFIED and start > starts[first]:
                new.relations[i] = "punct" if is_mark else "compound"
    return new
