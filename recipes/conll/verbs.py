"""More sentences whose verbs look like nouns, made from parsed ones.

Corpora mostly tell of the past, where a verb shows itself by its ending. People often paste the
present tense and commands, where it does not: "the team ships", "store it".
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from spacy.tokens import Doc, Span, Token

from recipes.conll.teacher import sentences_of
from recipes.english.dictionary import present_forms
from recipes.english.prose import without
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.features.english import word_class

_LONGEST_SENTENCE, _LONGEST_COMMAND = 39, 15  # tokens
_HARD_REPEATS = 4  # further copies, where a verb is more often a noun
_PLURAL_PRONOUNS = {"i", "we", "you", "they", "these", "those"}  # as far as a verb can tell


def with_nounlike_verbs(docs: Sequence[Doc]) -> list[Sentence]:
    """From parsed Docs with chunks."""
    pairs = [pair for doc in docs for pair in zip(doc.sents, sentences_of(doc), strict=True)]
    present = [each for pair in pairs if (each := _in_present_tense(*pair))]
    commands = [each for pair in pairs for each in _commands(*pair)]
    return present + commands + list(filter(_has_unlikely_verb, present)) * _HARD_REPEATS


def _in_present_tense(parse: Span, sentence: Sentence) -> Sentence | None:
    """None unless every verb can be changed, and one that follows a noun then looks like one."""
    words, is_useful = list(sentence.words), False
    for i, token in enumerate(parse):
        if token.tag_ != "VBD":
            continue
        subject, forms = _subject_of(token), present_forms().get(token.text)
        if subject is None or forms is None or (subject.lower_, token.text) == ("i", "was"):
            return None
        words[i] = forms[0] if _is_plural(subject) else forms[1]
        is_useful = is_useful or (_can_be_noun(words[i]) and subject.tag_ != "PRP")
    return replace(sentence, words=words) if is_useful and len(words) <= _LONGEST_SENTENCE else None


def _commands(parse: Span, sentence: Sentence) -> Iterator[Sentence]:
    """From "They tried to store it." comes "Store it."."""
    for start, verb in enumerate(parse[1:], start=1):
        has_object = any(child.dep_ == "dobj" for child in verb.rights)
        if not (verb.tag_ == "VB" and verb.is_lower and has_object and _can_be_noun(verb.text)):
            continue
        stop = verb.right_edge.i + 1 - parse.start
        while sentence.words[stop - 1] in ",.;:":
            stop -= 1
        cuts = any(c.start < start < c.end and c.label != "VP" for c in sentence.chunks or ())
        if stop - start <= _LONGEST_COMMAND and not cuts:
            command = without(sentence, [not start <= i < stop for i in range(len(parse))])
            words = [verb.text.title(), *command.words[1:], "."]
            yield replace(command, words=words, spaces=[*(command.spaces or ()), False])


def _subject_of(verb: Token) -> Token | None:
    for child in verb.children:
        if child.dep_ in ("nsubj", "nsubjpass"):
            return verb.head if child.tag_ in ("WDT", "WP") else child
    return _subject_of(verb.head) if verb.dep_ in ("conj", "aux", "auxpass") else None


def _is_plural(subject: Token) -> bool:
    is_marked = subject.tag_ in ("NNS", "NNPS", "CD") or subject.lower_ in _PLURAL_PRONOUNS
    return is_marked or bool(subject.conjuncts)


def _can_be_noun(word: str) -> bool:
    common, _, rare = word_class(word).partition("~")
    return "NN" in common or "N" in rare


def _has_unlikely_verb(sentence: Sentence) -> bool:
    verbs = (sentence.words[c.start] for c in sentence.chunks or () if c.label == "VP")
    return any(word_class(verb.lower()).startswith("NN") for verb in verbs)
