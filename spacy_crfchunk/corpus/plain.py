"""The commonest kind of corpus, kept as arrays instead of Docs.

Most column files hold a word, a tag and a chunk label for each token, and nothing else. Making
their Docs and reading those back would take longer than parsing the file, and far more memory.
"""

import functools
from array import array
from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.docs import are_universal, describe_size, to_doc
from spacy_crfchunk.corpus.sentence import Chunk, Sentence


class PlainCorpus(Sequence[Doc]):
    """Tokenized sentences whose chunks are all known. Either every token has a tag, or none has.

    It is a sequence of Docs, but each is made anew when it is asked for, so changes to one are
    lost. Training reads the arrays, in which a string is its id in `vocab.strings`.

    Attributes:
        words: [tokens]
        tags: [tokens], or empty.
        bounds: [sequences + 1]: where each sentence's tokens start.
        chunks: Each chunk's start, stop and label in turn, with tokens counted through the corpus.
    """

    def __init__(self, vocab: Vocab) -> None:
        self.vocab, self._intern = vocab, functools.cache(vocab.strings.add)
        self.words, self.tags, self.chunks = array("Q"), array("Q"), array("Q")
        self.bounds, self._chunk_bounds = [0], [0]

    def accepts(self, sentence: Sentence) -> bool:
        """Tell whether the arrays can hold all that the sentence's Doc would."""
        words, tags, letters = sentence.words, sentence.tags, "".join(sentence.words)
        return (
            sentence == Sentence(words, tags=tags, chunks=sentence.chunks or [])
            and letters.split() == [letters]  # no word holds whitespace
            and (not tags or (all(tags) and not are_universal(tags)))
            and (not self.words or bool(tags) == bool(self.tags))
        )

    def append(self, sentence: Sentence) -> None:
        """Add a sentence that it `accepts`."""
        origin, intern = len(self.words), self._intern
        self.words.fromlist(list(map(intern, sentence.words)))
        self.tags.fromlist(list(map(intern, sentence.tags or ())))
        for start, end, label in sentence.chunks or ():
            self.chunks.fromlist([origin + start, origin + end, intern(label)])
        self.bounds.append(len(self.words))
        self._chunk_bounds.append(len(self.chunks))

    def numbered(self, ids: ArrayLike) -> tuple[tuple[str, ...], NDArray[np.intp]]:
        """Return the distinct strings that these ids stand for, and each id's number among them."""
        distinct, numbers = np.unique(ids, return_inverse=True)
        return tuple(self.vocab.strings[each] for each in distinct.tolist()), numbers

    def describe(self) -> str:
        """Return what `describe_docs` would."""
        return describe_size(len(self), len(self.words))

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @overload
    def __getitem__(self, index: int) -> Doc: ...
    @overload
    def __getitem__(self, index: slice) -> list[Doc]: ...
    def __getitem__(self, index: int | slice) -> Doc | list[Doc]:
        chosen = range(len(self))[index]
        return self._doc(chosen) if isinstance(chosen, int) else list(map(self._doc, chosen))

    def _doc(self, i: int) -> Doc:
        strings, (first, stop) = self.vocab.strings, self.bounds[i : i + 2]
        words, tags = ([strings[n] for n in ids[first:stop]] for ids in (self.words, self.tags))
        each = iter(self.chunks[slice(*self._chunk_bounds[i : i + 2])])
        chunks = [
            Chunk(start - first, end - first, strings[label])
            for start, end, label in zip(each, each, each, strict=True)
        ]
        return to_doc(Sentence(words, tags=tags, chunks=chunks), self.vocab)
