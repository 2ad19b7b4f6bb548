"""The first rows of a column file, and what each of their columns may hold."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile

from spacy.glossary import GLOSSARY

from spacy_crfchunk.corpus.formats.rows import choose_splitter, is_remark
from spacy_crfchunk.corpus.schemes import is_label, parse_tag, types_of

_HEADINGS = {
    heading: name
    for name, headings in {
        "word": "word words token tokens form text char character",
        "tag": "tag tags pos postag postags xpos",
        "pos": "upos",
        "lemma": "lemma",
        "morph": "morph feats",
        "chunk": "chunk chunks chunktag chunktags label labels iob bio ner nertag nertags gold "
        "entity",
        "sentence": "sentence sent sentenceid sentid",
    }.items()
    for heading in headings.split()
}
# The Penn, universal, German and Chinese tags. spaCy's glossary goes on to types of entity.
KNOWN_TAGS = frozenset(filter(str.isupper, takewhile("PERSON".__ne__, GLOSSARY))) - {"NIL"}
_FILLERS = frozenset({"", "_", "-", "--", "*", "-X-"})
_NOTHING = _FILLERS | {"O", "0", "NIL", "NONE", "NULL", "N/A", "NA", "FALSE", "NO"}
_DECIMAL = re.compile(r"-?\d*[.,]\d+(e-?\d+)?")
TAG_SHAPE = re.compile(r"[^a-z]+|[A-Za-z]{1,5}|.*[\d=|_].*")


def heading(cell: str) -> str:
    """Which of COLUMN_NAMES a header's cell stands for: "_" if none."""
    return _HEADINGS.get("".join(filter(str.isalpha, cell.lower())), "_")


def is_header(row: list[str]) -> bool:
    """Whether a row names the words' column and another, and has no label."""
    names = [heading(cell) for cell in row]
    return "word" in names and len(set(names) - {"_"}) > 1 and parse_tag(row[-1]) is None


def are_known_tags(cells: Sequence[str]) -> bool:
    """Whether the cells vary, and are nearly all punctuation or tags in spaCy's glossary."""
    lettered = [cell for cell in cells if any(map(str.isalnum, cell))]
    known = sum(cell in KNOWN_TAGS for cell in lettered)
    return len(set(cells)) > 1 and known > 0.8 * len(lettered)


class Table:
    """The rows among a file's first lines that have the commonest width, without the header.

    `regularity` is their share of all rows, and `label_columns` are those that hold chunk tags.
    """

    def __init__(self, lines: Sequence[str]) -> None:
        self.split, self.width, self.regularity = choose_splitter(lines)
        rows = [self.split(line) for line in lines if not is_remark(line)]
        rows = [row for row in rows if row] or [row for row in map(self.split, lines) if row]
        self.rows = [row for row in rows if len(row) == self.width]
        if len(self.rows) > 1 and is_header(self.rows[0]):
            del self.rows[0]
        self.label_columns = [i for i in range(self.width) if self._holds_labels(i)]
        if self.label_columns[:1] == [0] and len(self.label_columns) > 1:
            del self.label_columns[0]  # words that happen to look like labels

    def column(self, i: int) -> list[str]:
        """The cells of column `i`, from the top."""
        return [row[i] for row in self.rows]

    def types(self, i: int) -> set[str]:
        """The chunk types in column `i`, in upper case."""
        return set(map(str.upper, types_of(self.column(i))))

    def _holds_labels(self, i: int) -> bool:
        cells = self.column(i)
        known = [cell for cell in cells if cell not in ("_", "?", "")]
        if not known:
            return i > 0 and (i == self.width - 1 or "?" in cells)
        if i == 0 and not any(cell[1:2] in ("-", "_") for cell in known):
            # Labels with no type. "I" is a word too, so it proves nothing by itself.
            bare = [cell.upper() for cell in known if is_label(cell)]
            return len(bare) > max(0.9 * len(known), 1) and set(bare) != {"I"}
        return sum(map(is_label, known)) > 0.7 * len(known)

    def is_lone_header(self) -> bool:
        """Whether there is only one row, and it is a header."""
        if len(self.rows) != 1 or not is_header(row := self.rows[0]):
            return False
        return all(" " not in cell or heading(cell) != "_" for cell in row)

    def counts_tokens(self, i: int) -> bool:
        """Whether column `i` numbers the tokens, in each sentence or throughout."""
        cells = self.column(i)
        return len(cells) > 1 and all(
            a.isdecimal() and (b in ("0", "1") or (len(a) < 10 and b == str(int(a) + 1)))
            for a, b in pairwise(cells)
        )

    def groups_tokens(self, i: int) -> bool:
        """Whether the cells come in runs, as a sentence's id does and words never do."""
        runs = [cell for cell, _ in groupby(self.column(i))]
        has_numbers = all(any(map(str.isdecimal, cell)) for cell in runs)
        return has_numbers and len(set(runs)) == len(runs) < len(self.rows) / 2

    def is_padding(self, i: int) -> bool:
        """Whether column `i` holds only a filler, or offsets or line numbers."""
        cells = self.column(i)
        is_varied = len(set(cells)) > max(len(cells) // 10, 3)
        return set(cells) <= _FILLERS or (is_varied and all(map(str.isdecimal, cells)))

    def describes_labels(self, i: int, word: int) -> bool:
        """Whether column `i` is about the labels or their making, and not about column `word`.

        An annotator's name, a link to a knowledge base or a confidence would give the labels
        away if it were read as a part of speech.
        """
        cells = [cell.upper() for cell in self.column(i)]
        if not self.label_columns or sum(cell in KNOWN_TAGS for cell in cells) > len(cells) / 2:
            return False
        if sum(bool(_DECIMAL.fullmatch(cell.lower())) for cell in cells) > len(cells) / 2:
            return True
        runs = [cell for cell, _ in groupby(cells)]
        if len(cells) >= max(6, 3 * len(runs)) and any(map(str.isalnum, "".join(runs))):
            return True  # it changes with the sentence, not with the word
        is_sparse = sum(cell in _FILLERS for cell in cells) > len(cells) / 2
        return is_sparse or any(self._marks_outside(i, word, each) for each in self.label_columns)

    def _marks_outside(self, i: int, word: int, label: int) -> bool:
        """Whether one value of column `i` picks out the tokens that are in no chunk."""
        outside = [row for row in self.rows if row[label] in ("O", "o")]
        if not outside:
            return False
        ((value, count),) = Counter(row[i] for row in outside).most_common(1)
        elsewhere = self.column(i).count(value) - count
        if count < 0.9 * len(outside) or elsewhere > (len(self.rows) - len(outside)) / 2:
            return False
        words = {row[word] for row in outside if row[i] == value and row[word].isalpha()}
        return len(words) >= (1 if value.upper() in _NOTHING else 3)

    def has_predictions(self) -> bool:
        """Whether the last two columns hold labels of the same types, unlike CoNLL-2003's."""
        last_two = [self.width - 2, self.width - 1]
        if self.label_columns[-2:] != last_two:
            return False
        gold, predicted = map(self.types, last_two)
        return bool(gold & predicted) or not gold or not predicted
