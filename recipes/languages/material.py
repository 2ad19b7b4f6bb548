"""All that a language's pupils learn from, in one set of conventions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from recipes.languages.conventions import conformed
from recipes.languages.gold import read_gold, sample
from recipes.languages.labelling import read_taught
from recipes.languages.teacher.outputs import marked_features
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.retokenizing import has_real_spacing

GOLD_WORDS = 150_000  # the most of a language's gold that is used

_CALIBRATING_SENTENCES = 200
_CLOSES, _OPENS = re.compile(r"[.,:;!?…)\]»”،؟]+"), re.compile(r"[(\[«„]")


class Material(NamedTuple):
    """Annotated sentences on the tokens of `load(code)`."""

    code: str
    gold: list[list[Sentence]]  # a list for each file
    taught: list[list[Sentence]]  # and for each source
    development: list[Sentence]

    @property
    def all_gold(self) -> list[Sentence]:
        return [sentence for file in self.gold for sentence in file]

    @property
    def all_taught(self) -> list[Sentence]:
        return [sentence for source in self.taught for sentence in source]


def gather(code: str) -> Material:
    """The teacher must have labelled the language's text.

    With no gold, some of the teacher's sentences are held out to stand for development ones.
    """
    split, taught = read_gold(code), read_taught(code)
    files = _by_source(sample(code, split.training, GOLD_WORDS))
    gold = [[conformed(code, sentence) for sentence in _as_written(file)] for file in files]
    development = [conformed(code, sentence) for sentence in split.development]
    taught = list(map(_with_enclosed_phrases, taught))
    if gold:
        taught = _in_terms_of([sentence for file in gold for sentence in file], taught)
    else:
        stride = max(len(taught) // _CALIBRATING_SENTENCES, 10)
        development, taught = taught[::stride], [s for i, s in enumerate(taught) if i % stride]
    return Material(code, gold, _by_source(taught), development)


def _by_source(sentences: Sequence[Sentence]) -> list[list[Sentence]]:
    return [list(group) for _, group in groupby(sentences, key=attrgetter("source"))]


def _as_written(file: list[Sentence]) -> list[Sentence]:
    """Close up the punctuation of a file that has a space after every token."""

    def spaces(words: Sequence[str]) -> list[bool]:
        return [not (_OPENS.fullmatch(a) or _CLOSES.fullmatch(b)) for a, b in pairwise(words)]

    if has_real_spacing(file):
        return file
    return [replace(sentence, spaces=[*spaces(sentence.words), False]) for sentence in file]


def _with_enclosed_phrases(sentence: Sentence) -> Sentence:
    """Join the chunks that lie between a determiner and its noun, if a preposition comes first.

    The teacher's trees show such a phrase, as in "der für uns wichtige Teil". Its chunks seldom do.
    """
    pos, governors = sentence.pos or [], sentence.governors or []
    for i, (tag, next_tag) in enumerate(pairwise(pos)):
        noun = governors[i]
        is_enclosed = (tag, next_tag) == ("DET", "ADP") and noun > i + 3 and pos[noun - 1] == "ADJ"
        chunks, heads = sentence.chunks or [], sentence.heads or []
        starts_free = not any(c.start < i < c.end for c in chunks)
        if (
            is_enclosed
            and starts_free
            and (last := [c for c in chunks if i < c.start <= noun < c.end])
        ):
            whole = last[0]._replace(start=i)
            chunks = sorted([whole, *(c for c in chunks if c.end <= i or c.start >= whole.end)])
            heads = [head for head in heads if not i <= head < last[0].start]
            sentence = replace(sentence, chunks=chunks, heads=heads)
    return sentence


def _in_terms_of(gold: Sequence[Sentence], taught: Sequence[Sentence]) -> list[Sentence]:
    """Drop the features and the subtypes of relations that the teacher has from other languages."""
    features = tuple(f"{name}=" for name in marked_features(gold))
    relations = {relation for sentence in gold for relation in sentence.relations or ()}
    return [
        replace(
            sentence,
            morphs=[
                "|".join(pair for pair in morph.split("|") if pair.startswith(features))
                for morph in sentence.morphs or ()
            ],
            relations=[
                r if r in relations else r.partition(":")[0] for r in sentence.relations or ()
            ],
        )
        for sentence in taught
    ]
