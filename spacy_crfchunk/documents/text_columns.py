"""Which columns of a table, or fields of JSON records, hold the text."""

import re
from collections.abc import Mapping, Sequence
from statistics import fmean

from spacy_crfchunk.corpus.context import listing
from spacy_crfchunk.errors import CorpusError, logger

_WORD = re.compile(r"[^\W\d_]")
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]{2}")  # two are about a word
_PROSE_WORDS = 2.5  # on average in a cell: more than a name or a date has


def words_in(cell: str) -> int:
    """Count the words that have a letter."""
    cell = cell[:1000]
    return max(sum(bool(_WORD.search(word)) for word in cell.split()), len(_UNSPACED.findall(cell)))


def mean_words(cells: Sequence[str]) -> float:
    """Return the mean number of words in those cells that are not empty."""
    return fmean([words_in(cell) for cell in cells if cell.strip()] or [0])


def is_prose(cells: Sequence[str]) -> bool:
    """Tell whether a column's cells are longer than names, labels and tokens are."""
    return mean_words(cells) >= _PROSE_WORDS


def detect_column(columns: Mapping[str, Sequence[str]], source: str) -> str:
    """Return the name of the only column that can be meant, given the first cells of each.

    That is one named "text", or else the only one of prose, of phrases, or with any words at all.
    """
    words = {name: mean_words(cells) for name, cells in columns.items()}
    for likely in (
        [name for name in columns if name.strip().lower() == "text"],
        [name for name in columns if words[name] >= _PROSE_WORDS],
        [name for name in columns if words[name] > 1],
        [name for name in columns if words[name] > 0],
    ):
        if len(likely) > 1:
            raise CorpusError(
                f"{source} has text in the columns {listing(list(map(repr, likely)))}; "
                "name the one to read with --text-column, which can be repeated"
            )
        if likely:
            if any(words[name] > 1 for name in columns if name != likely[0]):
                logger.info(f"Read the column {likely[0]!r} of {source}. --text-column changes it.")
            return likely[0]
    raise CorpusError(f"{source} has no column of text; name one with --text-column")


def find_columns(wanted: Sequence[str], names: Sequence[str], source: str) -> list[int]:
    """Return the index of each wanted column that the source has, by name or by number from 1.

    The files of a folder may differ, so it is an error only if the source has none of them.
    """
    folded = [name.strip().casefold() for name in names]
    found = []
    for name in wanted:
        if names.count(name) == 1:
            found.append(names.index(name))
        elif folded.count(key := name.strip().casefold()) > 1:
            raise CorpusError(f"{source} has several columns named {name!r}; give its number")
        elif key in folded:
            found.append(folded.index(key))
        elif name.isdecimal() and 1 <= int(name) <= len(names):
            found.append(int(name) - 1)
    if not found:
        raise CorpusError(
            f"{source} has no column {' or '.join(map(repr, wanted))}, only "
            f"{listing(list(map(repr, names)))}; change --text-column"
        )
    return list(dict.fromkeys(found))
