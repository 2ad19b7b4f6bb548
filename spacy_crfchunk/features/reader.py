"""Read Docs into a batch: which tokens count, where sequences break, and attribute values."""

import weakref
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from spacy.attrs import IDS
from spacy.tokens import Doc

from spacy_crfchunk.corpus import COLUMNS_KEY
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.features.attributes import (
    ANNOTATIONS,
    SET_WITH,
    Attribute,
    attribute,
    is_column,
    reads_lexicon,
)
from spacy_crfchunk.features.colour_codes import visible_texts
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.marks import HAS_ESCAPE, word_traits
from spacy_crfchunk.features.spelling import Spelling
from spacy_crfchunk.features.spelling_cache import SpellingCache
from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.kernels.jit import kernel
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.hashing import hash_string

# The first columns of the tokens' matrix, and the last of their word types'.
_ALWAYS_READ = ("word", "sent_start", "idx")
WORD, _SENT_START, OFFSET = range(3)
IS_WORD, _WHITESPACE, TRAITS, LENGTH = range(-4, 0)

_word_caches: list[weakref.ref[SpellingCache]] = []  # those that readers are using


@dataclass(eq=False)
class DocBatch(Batch):
    """Whitespace tokens are left out. Sequences end at Docs, sentences and blank lines.

    "All tokens" are those of the Docs, counted through them, whitespace included.
    """

    positions: Ints  # [tokens]: the index of each among all tokens
    # [tokens]: the same for the first and the last token that each stands for. They differ from
    # `positions` only where a name has been shortened.
    firsts: Ints
    lasts: Ints
    doc_starts: list[int]  # [docs + 1]: the same for the first token of each Doc
    matrix: Hashes  # [all tokens, ...]: spaCy's attributes, with the columns WORD and OFFSET
    word_types: Hashes  # [all tokens, ...]: with the columns IS_WORD, TRAITS and LENGTH

    @property
    def words(self) -> Hashes:
        """[all tokens]: the ORTH of each."""
        return self.matrix[:, WORD]

    @property
    def offsets(self) -> Hashes:
        """[all tokens]: where each starts in its Doc's text."""
        return self.matrix[:, OFFSET]

    def locate(self, chunks: Ints) -> tuple[Ints, list[int]]:
        """Chunks in the token indices of their Docs, and where each Doc's chunks start."""
        start, stop = self.firsts[chunks[:, 0]], self.lasts[chunks[:, 1] - 1] + 1
        doc_starts = np.array(self.doc_starts)
        cuts = start.searchsorted(doc_starts)
        origin = doc_starts[:-1].repeat(cuts[1:] - cuts[:-1])
        return np.array([start - origin, stop - origin, chunks[:, 2]]).T, cuts.tolist()

    def place(self, chunks: Ints) -> Ints:
        """Chunks in indices counted through all the Docs, as chunks of this batch.

        Whitespace at either end is left off, so a chunk of nothing else comes out empty.
        """
        start, stop = self.lasts.searchsorted(chunks[:, 0]), self.firsts.searchsorted(chunks[:, 1])
        return np.column_stack([start, stop, chunks[:, 2:]])


class DocReader:
    """Reads the named attributes of Docs' tokens.

    Args:
        names: The attributes, which become the rows of a batch.
        lexicon: It serves lex_tag and its kin.
        also: More of spaCy's attributes for the batch's `matrix`, which the Docs need not have.
    """

    def __init__(
        self, names: Sequence[str], lexicon: Lexicon | None = None, also: Sequence[str] = ()
    ) -> None:
        self.names, self.lexicon = list(names), lexicon
        self._lacks_lexicon = lexicon is None and reads_lexicon(names)
        self.attributes: list[Attribute] = [a for n in names if (a := attribute(n, lexicon))]
        self.sources = {source for source, _ in self.attributes}
        self.sources |= {SET_WITH[source] for source in self.sources & SET_WITH.keys()}
        extra = sorted(s for s in {*self.sources, *also} - {*_ALWAYS_READ} if s.upper() in IDS)
        self._from_spacy = [*_ALWAYS_READ, *extra]
        self._spacy_ids: Any = [
            int(IDS["ORTH" if s == "word" else s.upper()]) for s in self._from_spacy
        ]
        self._from_files = sorted(filter(is_column, self.sources))

        spelled = dict.fromkeys(each for each in self.attributes if each.spelling)
        self.word_types = _word_cache([each.spelling for each in spelled if each.source == "word"])
        of_words = [Attribute("word", each) for each in self.word_types.spellings]
        self._other_spellings = {
            each: SpellingCache([each.spelling]) for each in spelled if each.source != "word"
        }
        # Each attribute's column, in the tokens' matrix followed by their word types'.
        plain = (Attribute(source, ()) for source in (*self._from_spacy, *self._from_files))
        column = {each: i for i, each in enumerate([*plain, *self._other_spellings, *of_words])}
        self.columns = np.array([column.get(each, 0) for each in self.attributes], np.uint32)
        rows = {name: row for row, name in enumerate(self.names)}
        self._whitespace_rows = rows.get("line_start", -1), rows.get("spacy", -1)
        self._needs_more = bool(self._from_files or self._other_spellings or self.annotations)

    @property
    def annotations(self) -> list[str]:
        """What the Docs must have been given by earlier components."""
        return [name for name in ANNOTATIONS if name in self.sources]

    def __call__(self, docs: Sequence[Doc]) -> DocBatch:
        """Return the Docs as one batch. Raises `ModelError` if they lack what is to be read."""
        matrix, doc_starts = self._matrix_of(docs)
        word_types = self.word_types(matrix, WORD, partial(texts_of, docs, doc_starts))
        batch, traits = self._batch_of(matrix, word_types, doc_starts)
        return self._without_colours(docs, batch) if traits & HAS_ESCAPE else batch

    def _batch_of(
        self, matrix: Hashes, word_types: Hashes, doc_starts: list[int]
    ) -> tuple[DocBatch, int]:
        """Return the batch, and the traits that any of its words has."""
        size = len(matrix)
        values = np.empty((len(self.columns), size), np.uint64)
        bounds, positions = np.empty(size + 1, np.int64), np.empty(size, np.int64)
        count, sequences, traits = _read_tokens(
            matrix, word_types, self.columns, *self._whitespace_rows, values, bounds, positions
        )
        if count < size:
            values, positions = np.ascontiguousarray(values[:, :count]), positions[:count]
        places = positions, positions, positions, doc_starts
        return DocBatch(values, bounds[: sequences + 1], *places, matrix, word_types), traits

    def _without_colours(self, docs: Sequence[Doc], batch: DocBatch) -> DocBatch:
        """Read a batch again as a terminal shows it. A word keeps all of a code that it starts."""
        texts = [text for doc in docs for text in visible_texts(doc)]
        matrix = batch.matrix.copy()
        matrix[:, WORD] = list(map(hash_string, texts))
        word_types = self.word_types(matrix, WORD, lambda new: [texts[t] for t in new.values()])
        word_types[:, LENGTH] = batch.word_types[:, LENGTH]
        shown, _ = self._batch_of(matrix, word_types, batch.doc_starts)
        ends_a_code = (word_types[:, _WHITESPACE] > batch.word_types[:, _WHITESPACE]) & (
            batch.word_types[:, TRAITS] & np.uint64(HAS_ESCAPE) == 0
        )
        lasts = shown.positions + np.append(ends_a_code, False)[shown.positions + 1]
        return replace(shown, matrix=batch.matrix, lasts=lasts)

    def column_of(self, source: str) -> int:
        """Return the column of a batch's `matrix` that holds one of spaCy's attributes."""
        return self._from_spacy.index(source)

    def _matrix_of(self, docs: Sequence[Doc]) -> tuple[Hashes, list[int]]:
        """Return the tokens' attributes [all tokens, ...], and where each Doc starts among them."""
        if self._lacks_lexicon:
            raise ModelError("The features read a lexicon that the model lacks. Train it again.")
        matrix: Any
        if len(docs) == 1:
            matrix = docs[0].to_array(self._spacy_ids)
            doc_starts = [0, len(matrix)]
        else:
            arrays = [doc.to_array(self._spacy_ids) for doc in docs]
            matrix = np.concatenate(arrays or [np.zeros((0, len(self._spacy_ids)), np.uint64)])
            doc_starts = [0, *accumulate(map(len, docs))]
        return self._completed(docs, doc_starts, matrix) if self._needs_more else matrix, doc_starts

    def _completed(self, docs: Sequence[Doc], doc_starts: list[int], matrix: Hashes) -> Hashes:
        """Check the annotations, and add the columns that are neither spaCy's nor a word's."""
        for name in self.annotations:
            if np.count_nonzero(column := matrix[:, self.column_of(name)]) < len(matrix):
                _require(name, column, doc_starts, docs)
        more = [_extra_column(docs, source) for source in self._from_files]
        for (source, _), cache in self._other_spellings.items():
            texts_at = partial(texts_of, docs, doc_starts)
            more.append(cache(matrix, self.column_of(source), texts_at))
        return np.ascontiguousarray(np.column_stack([matrix, *more])) if more else matrix


def _word_cache(spellings: list[Spelling]) -> SpellingCache:
    """Return another reader's cache if it has all these spellings, or else a new one.

    A tagger spells all that a sentence splitter or a parser does, so they need do no word again.
    """
    caches = [cache for each in _word_caches if (cache := each()) is not None]
    for cache in caches:
        if set(spellings) <= set(cache.spellings):
            return cache
    cache = SpellingCache(spellings, (is_word, _whitespace, word_traits, len))
    _word_caches[:] = map(weakref.ref, [*caches, cache])
    return cache


def texts_of(docs: Sequence[Doc], doc_starts: list[int], tokens: dict[int, int]) -> list[str]:
    """Return the strings of some ids, each from the vocab of the token that it is mapped to."""
    if len({doc.vocab for doc in docs}) == 1:
        return list(map(docs[0].vocab.strings.__getitem__, tokens))
    return [docs[bisect_right(doc_starts, t) - 1].vocab.strings[i] for i, t in tokens.items()]


def is_word(text: str) -> bool:
    """Tell whether a token is neither punctuation nor a possessive "'s"."""
    return text.isalnum() or (any(map(str.isalnum, text)) and text.lower() not in ("'s", "’s"))


def _whitespace(word: str) -> int:
    """0 for a word, and for whitespace its lines. A paragraph separator counts as a blank line."""
    if not word.isspace():
        return 0
    return len(f"{word}.".splitlines()) + 2 * ("\u2029" in word)


@kernel
def _read_tokens(
    matrix: Hashes,
    word_types: Hashes,
    columns: Ints,
    line_start_row: int,
    spacy_row: int,
    values: Hashes,
    bounds: Ints,
    positions: Ints,
) -> tuple[int, int, int]:
    """Return how many tokens and sequences were written, and all their traits together.

    A row of -1 is not wanted. A whitespace token is a space after the token before it, and hands
    its line breaks and any start of a sentence on to the token after it.
    """
    count, sequences, starts, breaks = 0, 0, True, np.int64(0)
    width, traits = np.uint32(matrix.shape[1]), np.uint64(0)
    for t in range(len(matrix)):
        starts_doc = matrix[t, OFFSET] == 0
        starts = starts or starts_doc or matrix[t, _SENT_START] == 1
        if word_types[t, _WHITESPACE]:
            breaks += np.int64(word_types[t, _WHITESPACE]) - 1
            follows_word = count > 0 and positions[count - 1] == t - 1
            if spacy_row >= 0 and follows_word and not starts_doc:
                values[spacy_row, count - 1] = 1
            continue
        for row in range(len(columns)):
            at = columns[row]
            values[row, count] = matrix[t, at] if at < width else word_types[t, at - width]
        starts = starts or bool(breaks > 1)
        if line_start_row >= 0:
            values[line_start_row, count] = breaks > 0 and not starts
        if starts:
            bounds[sequences] = count
            sequences += 1
        positions[count], traits = t, traits | word_types[t, TRAITS]
        count, starts, breaks = count + 1, False, np.int64(0)
    bounds[sequences] = count
    return count, sequences, int(traits)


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


def _require(name: str, column: Hashes, doc_starts: list[int], docs: Sequence[Doc]) -> None:
    is_space = np.concatenate([doc.to_array(IDS["IS_SPACE"]) for doc in docs]) != 0
    annotated = np.diff(np.append(0, np.cumsum((column != 0) & ~is_space))[doc_starts])
    words = np.diff(np.append(0, np.cumsum(~is_space))[doc_starts])
    setter = {"dep": "a parser", "ent_iob": "ner"}.get(name, "crf_tagger")
    for i in np.flatnonzero((annotated == 0) & (words > 0)).tolist():
        raise ModelError(
            f"The features need token.{name}_, but no token of {docs[i][:8].text!r} has it. Put a "
            f"component that sets it first, such as {setter}; give annotated input (in `spacy "
            'train`, with the reader crfchunk.Corpus.v1); or train with the features "words".'
        )
