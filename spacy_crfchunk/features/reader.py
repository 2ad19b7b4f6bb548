"""Read Docs into a batch: which tokens count, where sequences break, and attribute values."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from spacy.attrs import IDS
from spacy.tokens import Doc

from spacy_crfchunk.corpus import COLUMNS_KEY
from spacy_crfchunk.crf.kernels.arrays import Flags, Hashes, Ints
from spacy_crfchunk.crf.predicates.batch import Batch
from spacy_crfchunk.crf.predicates.hashing import hash_string
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.features.attributes import (
    ANNOTATIONS,
    SET_WITH,
    Attribute,
    SpellingCache,
    attribute,
    is_column,
    reads_lexicon,
)
from spacy_crfchunk.features.lexicon import Lexicon

_ALWAYS_READ = ("word", "sent_start", "is_space", "idx", "length")


@dataclass(frozen=True, eq=False)
class DocBatch(Batch):
    """Whitespace tokens are left out. Sequences end at Docs, sentences and blank lines."""

    positions: Ints  # [tokens]: each token's index, counted through all the Docs
    doc_starts: list[int]  # [docs + 1]: the same for the first token of each Doc
    words: Hashes  # the ORTH of every token, whitespace included
    offsets: Hashes  # where each of those starts in its Doc's text
    lengths: Hashes  # and how long it is

    def locate(self, chunks: Ints) -> tuple[Ints, list[int]]:
        """Chunks in the token indices of their Docs, and where each Doc's chunks start."""
        start, stop = self.positions[chunks[:, 0]], self.positions[chunks[:, 1] - 1] + 1
        doc_starts = np.array(self.doc_starts)
        cuts = start.searchsorted(doc_starts)
        origin = doc_starts[:-1].repeat(cuts[1:] - cuts[:-1])
        return np.array([start - origin, stop - origin, chunks[:, 2]]).T, cuts.tolist()

    def characters(self, chunks: Ints) -> tuple[Hashes, Hashes]:
        """Where chunks start and end in the texts of their Docs."""
        first, last = self.positions[chunks[:, 0]], self.positions[chunks[:, 1] - 1]
        return self.offsets[first], self.offsets[last] + self.lengths[last]

    def place(self, chunks: Ints) -> Ints:
        """Chunks in indices counted through all the Docs, as chunks of this batch.

        Whitespace at either end is left off, so a chunk of nothing else comes out empty.
        """
        return np.column_stack([self.positions.searchsorted(chunks[:, :2]), chunks[:, 2:]])


class DocReader:
    """Reads the named attributes of Docs' tokens. `lexicon` serves lex_tag and its kin."""

    def __init__(self, names: Sequence[str], lexicon: Lexicon | None = None) -> None:
        self.names, self.lexicon = list(names), lexicon
        self._lacks_lexicon = lexicon is None and reads_lexicon(names)
        self._attributes: list[Attribute] = [a for n in names if (a := attribute(n, lexicon))]
        self.sources = {source for source, _ in self._attributes}
        self.sources |= {SET_WITH[source] for source in self.sources & SET_WITH.keys()}
        self._from_spacy = [
            *_ALWAYS_READ,
            *sorted(s for s in self.sources if s.upper() in IDS and s not in _ALWAYS_READ),
        ]
        self._spacy_ids: list[int | str] = [
            int(IDS["ORTH" if s == "word" else s.upper()]) for s in self._from_spacy
        ]
        self._spelled: dict[str, tuple[list[int], SpellingCache]] = {}
        for source in {source for source, spellings in self._attributes if spellings}:
            rows = [i for i, a in enumerate(self._attributes) if a.source == source and a.spellings]
            self._spelled[source] = rows, SpellingCache([self._attributes[i][1] for i in rows])

    @property
    def annotations(self) -> list[str]:
        """What the Docs must have been given by earlier components."""
        return [name for name in ANNOTATIONS if name in self.sources]

    def __call__(self, docs: Sequence[Doc]) -> DocBatch:
        if self._lacks_lexicon:
            raise ModelError("The features read a lexicon that the model lacks. Train it again.")
        doc_starts = [0, *accumulate(map(len, docs))]
        arrays = [doc.to_array(self._spacy_ids) for doc in docs]
        matrix = np.concatenate(arrays or [np.zeros((0, len(self._spacy_ids)), np.uint64)])
        columns = dict(zip(self._from_spacy, matrix.T, strict=True))

        def text_of(source: str, position: int) -> str:
            doc = docs[bisect_right(doc_starts, position) - 1]
            return doc.vocab.strings[int(columns[source][position])]

        is_space = columns["is_space"] != 0
        starts = np.append(columns["sent_start"] == 1, True)
        starts[doc_starts] = True
        line_breaks = np.zeros(len(starts), np.uint64)
        positions = np.flatnonzero(~is_space)
        has_spaces = len(positions) < len(matrix)
        if has_spaces:
            for position in np.flatnonzero(is_space).tolist():
                self._pass_over(position, text_of("word", position), starts, line_breaks)
            if "spacy" in columns:
                columns["spacy"][:-1] |= is_space[1:]
        columns["line_start"] = np.minimum(line_breaks[:-1], 1)
        for source in filter(is_column, self.sources):
            columns[source] = _extra_column(docs, source)
        for name in self.annotations:
            _require(name, columns[name], is_space, doc_starts, docs)

        values = np.empty((len(self._attributes), len(matrix)), np.uint64)
        for row, (source, spellings) in enumerate(self._attributes):
            if not spellings:
                values[row] = columns[source]
        for source, (rows, cache) in self._spelled.items():
            values[rows] = cache(columns[source], lambda i, source=source: text_of(source, i))  # type: ignore[misc]
        if has_spaces:
            values, starts = values.take(positions, axis=1), np.append(starts[positions], True)
        return DocBatch(
            values,
            np.flatnonzero(starts),
            positions,
            doc_starts,
            columns["word"],
            columns["idx"],
            columns["length"],
        )

    @staticmethod
    def _pass_over(position: int, whitespace: str, starts: Flags, line_breaks: Hashes) -> None:
        """Hand the breaks at a whitespace token on to the token after it."""
        if starts[position + 1]:
            return
        breaks = len(f"{whitespace}.".splitlines()) - 1 + 2 * ("\u2029" in whitespace)
        breaks += int(line_breaks[position])
        starts[position + 1] = starts[position] or breaks > 1
        line_breaks[position + 1] = 0 if starts[position + 1] else breaks


def _extra_column(docs: Sequence[Doc], source: str) -> Hashes:
    number = source.removeprefix("col")
    values: list[int] = []
    for doc in filter(len, docs):
        column = doc.user_data.get(COLUMNS_KEY, {}).get(number, ())
        if len(column) != len(doc):
            raise ModelError(
                f"The templates read input column {number} (counting from 0), which "
                f"{doc[:8].text!r} lacks. Give a column file that has it, or set "
                f'doc.user_data["{COLUMNS_KEY}"] = {{"{number}": [a string for each token]}}.'
            )
        values.extend(map(hash_string, column))
    return np.array(values, np.uint64)


def _require(
    name: str, column: Hashes, is_space: Flags, doc_starts: list[int], docs: Sequence[Doc]
) -> None:
    if column.all():
        return
    annotated = np.diff(np.append(0, np.cumsum((column != 0) & ~is_space))[doc_starts])
    words = np.diff(np.append(0, np.cumsum(~is_space))[doc_starts])
    setter = {"dep": "a parser", "ent_iob": "ner"}.get(name, "crf_tagger")
    for i in np.flatnonzero((annotated == 0) & (words > 0)).tolist():
        raise ModelError(
            f"The features need token.{name}_, but no token of {docs[i][:8].text!r} has it. Put a "
            f"component that sets it first, such as {setter}; give annotated input (in `spacy "
            'train`, with the reader crfchunk.Corpus.v1); or train with the features "words".'
        )
