"""`crfchunk.Segmenter.v1`: a tokenizer for text that is written without spaces."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch
from spacy.vocab import Vocab

from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.storage import damaged, model_to_bytes
from spacy_crfchunk.crf.predicates.hashing import hash_string
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.tasks.segment.affixes import is_listed
from spacy_crfchunk.tasks.segment.word_finder import KNOWN_WORDS, WordModel

if TYPE_CHECKING:
    from spacy_crfchunk.crf.training.trainer import Observer

_UNTRAINED = b"An untrained crfchunk segmenter.\n"  # not empty, as a lost file may be


class Segmenter:
    """Keeps the text intact. Whitespace always ends a word, and is tokenized as spaCy does it."""

    def __init__(self, nlp: Language) -> None:
        self.vocab = nlp.vocab
        self._words: WordModel | None = None

    def __call__(self, text: str) -> Doc:
        return self._segment([text])[0]

    def pipe(self, texts: Iterable[str], batch_size: int = 256) -> Iterator[Doc]:
        for batch in minibatch(texts, size=batch_size):
            yield from self._segment(batch)

    def knows(self, word: str) -> bool:
        """Was this a word of the training data?"""
        known = self._trained().model.tables[KNOWN_WORDS]
        return bool(is_listed(known, np.array([hash_string(word)], np.uint64))[0])

    def _segment(self, texts: Sequence[str]) -> list[Doc]:
        starts, stops = self._trained().find_words("\n".join(texts))
        origins = [0, *accumulate(len(text) + 1 for text in texts)]
        firsts = starts.searchsorted(origins).tolist()
        return [
            _make_doc(self.vocab, text, (starts[i:j] - at).tolist(), (stops[i:j] - at).tolist())
            for text, at, i, j in zip(texts, origins, firsts, firsts[1:], strict=False)
        ]

    def _trained(self) -> WordModel:
        if self._words is None:
            raise ModelError(
                "The word segmenter is not trained. Train one with `crfchunk train CORPUS -o DIR "
                f"--task segment --lang {self.vocab.lang}` (a CoNLL-U treebank will do, or text "
                "with spaces between its words) and spacy.load(DIR)."
            )
        return self._words

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return model_to_bytes(self._words.model) if self._words else _UNTRAINED

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Segmenter":
        return self._load(data, "in the bytes given to the segmenter")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        with atomic_file(Path(path)) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Segmenter":
        try:
            data = Path(path).read_bytes()
        except OSError as error:
            raise damaged(str(path), f"it cannot be read ({error.strerror})") from None
        return self._load(data, str(path))

    def _load(self, data: bytes, source: str) -> "Segmenter":
        self._words = None if data == _UNTRAINED else WordModel.from_bytes(data, source)
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {"vocab": self.vocab, "model": self.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.vocab = state["vocab"]
        self.from_bytes(state["model"])


def train_segmenter(
    nlp: Language,
    given: Mapping[str, Any],
    docs: Sequence[Doc],
    dev_docs: Sequence[Doc] = (),
    observer: "Observer | None" = None,
) -> None:
    """Learn the words of `docs` with the `given` settings, as the pipeline's tokenizer.

    If that is a trained segmenter already, it is continued.
    """
    from spacy_crfchunk.tasks.segment.gold_words import WordFitting

    fitting = WordFitting(given, docs, dev_docs, segmenter_model(nlp))
    try:
        fitting.trainer.train(observer)
    except KeyboardInterrupt:
        if fitting.trainer.kept:
            _install(nlp, fitting.model())
        raise
    _install(nlp, fitting.model())


def segmenter_model(nlp: Language) -> Model | None:
    """That of the pipeline's tokenizer, if it is a trained segmenter."""
    words = nlp.tokenizer._words if isinstance(nlp.tokenizer, Segmenter) else None
    return words.model if words else None


def _install(nlp: Language, model: Model) -> None:
    nlp.tokenizer = segmenter = Segmenter(nlp)
    segmenter._words = WordModel(model)
    nlp.config["nlp"]["tokenizer"] = {"@tokenizers": "crfchunk.Segmenter.v1"}
    nlp.config["initialize"]["tokenizer"] = {}


def _make_doc(vocab: Vocab, text: str, starts: list[int], stops: list[int]) -> Doc:
    """A word owns one plain space after it. Any other whitespace before the next is a token."""
    words, spaces, done = [], [], 0
    for start, stop in zip(starts, stops, strict=True):
        if start > done:
            words.append(text[done:start])
            spaces.append(False)
        words.append(text[start:stop])
        spaces.append(text.startswith(" ", stop))
        done = stop + spaces[-1]
    if done < len(text):
        words.append(text[done:])
        spaces.append(False)
    return Doc(vocab, words=words, spaces=spaces)
