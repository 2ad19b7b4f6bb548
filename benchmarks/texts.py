"""The raw text that the benchmarks read."""

import re
from itertools import chain, islice
from pathlib import Path

from recipes.inputs import require
from recipes.languages.gold import read_treebank, treebank_files, treebanks
from spacy_crfchunk.corpus import read_sentences


def news(*parts: str) -> list[str]:
    """The sentences of CoNLL-2000's "train" or "test", with punctuation back against its words."""
    corpora = (read_sentences(require(f"conll2000/{part}.txt")) for part in parts)
    texts = (re.sub(r"`` | ''", '"', " ".join(each.words)) for each in chain(*corpora))
    texts = (re.sub(r" -R[RC]B-", ")", re.sub(r"-L[RC]B- ", "(", text)) for text in texts)
    return [re.sub(r" ([,.;:?%]|'s\b|n't\b)", r"\1", text) for text in texts]


def treebank_sentences(lang: str, count: int) -> list[str]:
    """The first sentences of the treebanks of a language's bundled model."""
    files = chain.from_iterable(map(treebank_files, treebanks(lang)))
    return [each.text for each in islice(chain.from_iterable(map(read_treebank, files)), count)]


def write_news(path: Path, copies: int, separator: str) -> int:
    """Write CoNLL-2000's test sentences so many times, and return the number of their tokens."""
    path.write_text(separator.join(news("test") * copies) + "\n", "utf-8")
    return copies * sum(len(each.words) for each in read_sentences(require("conll2000/test.txt")))
