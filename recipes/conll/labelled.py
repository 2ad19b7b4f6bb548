"""The labelled corpora, as written text with possessives joined."""

import functools
from pathlib import Path

from recipes.english.prose import detokenized
from recipes.english.treebanks import HELD_OUT_GENRES
from recipes.inputs import GUM_GENRES, gum_files, require
from spacy_crfchunk.corpus import ReadOptions, Sentence, read_sentences

TYPES = ("NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ")

_HELD_OUT_SENTENCES = 900  # the end of CoNLL-2000's training file


@functools.cache
def _read(path: Path) -> list[Sentence]:
    sentences = list(map(detokenized, read_sentences(path, ReadOptions(join_possessives=True))))
    for sentence in sentences:
        sentence.chunks = [chunk for chunk in sentence.chunks or () if chunk.label in TYPES]
    return sentences


def conll(part: str) -> list[Sentence]:
    return _read(require(f"conll2000/{part}.txt"))


def gum(*genres: str) -> list[Sentence]:
    return [sentence for path in gum_files(genres) for sentence in _read(path)]


def training_parts(*, hold_out: bool) -> dict[str, list[Sentence]]:
    """Cut so that a build that holds text out shares its cached annotations with a full one."""
    parts = {"conll": conll("train")[:-_HELD_OUT_SENTENCES]}
    parts |= {
        genre: gum(genre) for genre in GUM_GENRES if not (hold_out and genre in HELD_OUT_GENRES)
    }
    return parts if hold_out else parts | {"conll-end": held_out_news()}


def held_out_news() -> list[Sentence]:
    return conll("train")[-_HELD_OUT_SENTENCES:]
