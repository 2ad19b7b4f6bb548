"""A language's treebanks, split into training, development and test sentences."""

import hashlib
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, zip_longest
from pathlib import Path
from random import Random
from typing import NamedTuple

from recipes.inputs import require
from recipes.manifest import opened, pinned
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
    Treebanks that are only for measuring are all test sentences.
    """
    row, sentences, candidates = LANGUAGES[code], [], set()
    for treebank in (*row.treebanks, *row.more):
        for place, path in enumerate(treebank_files(repository(code, treebank))):
            read = [(_digest(sentence), sentence) for sentence in read_treebank(path)]
            sentences += read
            if place == 0 and treebank in row.treebanks:
                candidates.update(digest for digest, _ in read)
    if row.measure_only:
        return Gold([], [], [sentence for _, sentence in sentences])
    held_out = sorted(candidates)[: TEST_SENTENCES + DEVELOPMENT_SENTENCES]
    test, development = set(held_out[:TEST_SENTENCES]), set(held_out[TEST_SENTENCES:])
    gold = Gold([], [], [])
    for digest, sentence in sentences:
        if digest in test:
            gold.test.append(sentence)
        else:
            (gold.development if digest in development else gold.training).append(sentence)
    return gold


def sample(code: str, sentences: Sequence[Sentence], words: float) -> list[Sentence]:
    """Draw about so many words at random, and return them in their order.

    The treebanks take turns, so that a large one does not crowd out the rest. Those that the test
    sentences come from give two sentences at each turn, and the others one.
    """
    main = {name.lower() for name in LANGUAGES[code].treebanks}
    turns: list[Iterator[int]] = []
    for name, members in groupby(range(len(sentences)), lambda i: _treebank_of(sentences[i])):
        numbers = list(members)
        Random(0).shuffle(numbers)
        turns += [iter(numbers)] * (2 if name in main else 1)
    drawn = []
    for i in chain.from_iterable(zip_longest(*turns)):
        if i is not None and words > 0:
            drawn.append(i)
            words -= len(sentences[i].words)
    return [sentences[i] for i in sorted(drawn)]


def count_words(sentences: Iterable[Sentence]) -> int:
    """How many tokens the sentences have."""
    return sum(len(sentence.words) for sentence in sentences)


def treebanks(code: str) -> list[str]:
    """The names of all the language's treebanks in the manifest."""
    return [repository(code, name) for name in (*LANGUAGES[code].treebanks, *LANGUAGES[code].more)]


def repository(code: str, treebank: str) -> str:
    """A treebank's name in the manifest, such as UD_Scottish_Gaelic-ARCOSG."""
    row = LANGUAGES[code]
    return f"UD_{(row.ud_name or row.name).replace(' ', '_')}-{treebank}"


def treebank_files(treebank: str) -> list[Path]:
    """Those of its development, test and training files that the manifest lists, in that order."""
    return list(map(require, sorted(pinned(treebank).files)))


def read_treebank(path: Path) -> list[Sentence]:
    """The sentences of one file. It is unpacked first, since the package's readers know no xz."""
    with tempfile.TemporaryDirectory() as folder, opened(path) as file:
        (copy := Path(folder, path.name.partition(".")[0] + ".conllu")).write_bytes(file.read())
        return list(read_sentences(copy))


def _treebank_of(sentence: Sentence) -> str:
    """The middle of its file's name, such as "gsd" for de_gsd-ud-dev.conllu."""
    return Path(sentence.source).name.partition("-ud-")[0].partition("_")[2]


def _digest(sentence: Sentence) -> bytes:
    """The same for a repeated sentence, and for a Chinese one in either script."""
    outline = re.sub(r"\W+", ".", _HAN.sub("字", "".join(sentence.words)))
    return hashlib.sha256(outline.encode()).digest()
