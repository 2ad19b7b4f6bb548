"""A language's treebanks, split into training, development and test sentences."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from recipes.inputs import require
from recipes.manifest import pinned
from spacy_crfchunk.corpus import Sentence, read_sentences
from spacy_crfchunk.pretrained.languages import LANGUAGES

CODES = tuple(code for code in LANGUAGES if code != "en")
TEST_SENTENCES, DEVELOPMENT_SENTENCES = 250, 100

_HAN = re.compile(r"[\u3400-\u9fff]")


class Gold(NamedTuple):
    """Sentences in the treebanks' own words and order."""

    training: list[Sentence]
    development: list[Sentence]
    test: list[Sentence]


def read_gold(code: str) -> Gold:
    """Split the language's treebanks.

    The test and development sentences are those with the least digests in each treebank's
    development file, or its test file if it has none. So adding training files moves none.
    """
    sentences, candidates = [], set()
    for treebank in treebanks(code):
        for place, path in enumerate(treebank_files(treebank)):
            read = [(_digest(sentence), sentence) for sentence in read_sentences(path)]
            sentences += read
            if place == 0:
                candidates.update(digest for digest, _ in read)
    held_out = sorted(candidates)[: TEST_SENTENCES + DEVELOPMENT_SENTENCES]
    test, development = set(held_out[:TEST_SENTENCES]), set(held_out[TEST_SENTENCES:])
    gold = Gold([], [], [])
    for digest, sentence in sentences:
        if digest in test:
            gold.test.append(sentence)
        else:
            (gold.development if digest in development else gold.training).append(sentence)
    return gold


def treebanks(code: str) -> list[str]:
    """The names of the language's treebanks in the manifest."""
    return [f"UD_{LANGUAGES[code].name}-{name}" for name in LANGUAGES[code].treebanks]


def treebank_files(treebank: str) -> list[Path]:
    """Those of its development, test and training files that the manifest lists, in that order."""
    return list(map(require, sorted(pinned(treebank).files)))


def _digest(sentence: Sentence) -> bytes:
    """The same for a repeated sentence, and for a Chinese one in either script."""
    outline = re.sub(r"\W+", ".", _HAN.sub("字", "".join(sentence.words)))
    return hashlib.sha256(outline.encode()).digest()
