"""A language's treebanks, split into training, development and test sentences."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from recipes.inputs import ROOT, fetch_repository, find_all
from spacy_crfchunk.corpus import Sentence, read_sentences
from spacy_crfchunk.pretrained.languages import LANGUAGES

CODES = tuple(code for code in LANGUAGES if code != "en")
WORK = ROOT / "training" / "languages"  # the teacher, its labels and the baselines
TEST_SENTENCES, DEVELOPMENT_SENTENCES = 250, 100

_UD_CODES = {"nb": "no"}  # where Universal Dependencies and spaCy disagree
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
    for treebank in LANGUAGES[code].treebanks:
        for place, path in enumerate(treebank_files(code, treebank)):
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


def treebank_files(code: str, treebank: str) -> list[Path]:
    """Those of a treebank's development, test and training files that are at hand, in order.

    A treebank of which there is none is downloaded.
    """
    pattern = f"ud/{_UD_CODES.get(code, code)}_{treebank.lower()}-ud-*.conllu"
    repository = f"UniversalDependencies/UD_{LANGUAGES[code].name}-{treebank}"
    if not find_all(pattern):
        fetch_repository(repository)
    if not (files := find_all(pattern)):
        raise SystemExit(
            f"error: this needs {pattern}, and could not download it from {repository}. Check "
            "the language's row, or set CRFCHUNK_DATA to a folder that holds the files."
        )
    return files


def _digest(sentence: Sentence) -> bytes:
    """The same for a repeated sentence, and for a Chinese one in either script."""
    outline = re.sub(r"\W+", ".", _HAN.sub("字", "".join(sentence.words)))
    return hashlib.sha256(outline.encode()).digest()
