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

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import damaged, model_to_bytes
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.linear.predicates.hashing import hash_string
from spacy_crfchunk.tasks.segment.affixes import is_listed
from spacy_crfchunk.tasks.segment.word_finder import KNOWN_WORDS, WordFinder

if TYPE_CHECKING:
    from spacy_crfchunk.chain.training.trainer import Observer
    from spacy_crfchunk.tasks.fitting import Fitting

_UNTRAINED = b"An untrained crfchunk segmenter.\n"  # not empty, as a lost file may be


class Segmenter:
    """A tokenizer that finds words with a CRF.

    It keeps the text intact. Whitespace always ends a word, and is tokenized as spaCy does it.
    """

    def __init__(self, nlp: Language, model: Model | None = None) -> None:
        self.vocab = nlp.vocab
        self.finder = WordFinder(model) if model else None

    def __call__(self, text: str) -> Doc:
        """Return the text as a Doc of words."""
        return self._segment([text])[0]

    def pipe(self, texts: Iterable[str], batch_size: int = 256) -> Iterator[Doc]:
        """Yield a Doc for each text, working on `batch_size` texts at a time."""
        for batch in minibatch(texts, size=batch_size):
            yield from self._segment(batch)

    def knows(self, word: str) -> bool:
        """Tell whether this was a word of the training data."""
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

    def _trained(self) -> WordFinder:
        if self.finder is None:
            raise ModelError(
                "The word segmenter is not trained. Train one with `crfchunk train CORPUS -o DIR "
                f"--task segment --lang {self.vocab.lang}` (a CoNLL-U treebank will do, or text "
                "with spaces between its words) and spacy.load(DIR)."
            )
        return self.finder

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Return the model file. `exclude` is ignored, here and below."""
        return model_to_bytes(self.finder.model) if self.finder else _UNTRAINED

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Segmenter":
        """Load what `to_bytes` returned, and return the segmenter."""
        return self._load(data, "in the bytes given to the segmenter")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Write the model file to `path`."""
        with atomic_file(Path(path)) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Segmenter":
        """Load the file that `to_disk` wrote, and return the segmenter."""
        try:
            data = Path(path).read_bytes()
        except OSError as error:
            raise damaged(str(path), f"it cannot be read ({error.strerror})") from None
        return self._load(data, str(path))

    def _load(self, data: bytes, source: str) -> "Segmenter":
        self.finder = None if data == _UNTRAINED else WordFinder.from_bytes(data, source)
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

    def install(model: Model) -> None:
        nlp.tokenizer = Segmenter(nlp, model)
        nlp.config["nlp"]["tokenizer"] = {"@tokenizers": "crfchunk.Segmenter.v1"}
        nlp.config["initialize"]["tokenizer"] = {}

    segmenter_fitting(nlp, given, docs, dev_docs).run(install, observer)


def segmenter_fitting(
    nlp: Language, given: Mapping[str, Any], docs: Sequence[Doc], dev: Sequence[Doc] = ()
) -> "Fitting":
    """Set up the training run of `train_segmenter`, without changing the pipeline."""
    from spacy_crfchunk.tasks.fitting import Fitting
    from spacy_crfchunk.tasks.segment.gold_words import SegmentTask

    settings = {**given, "task": "segment"}
    return Fitting(SegmentTask(), settings, docs, dev, base=segmenter_model(nlp))


def segmenter_model(nlp: Language) -> Model | None:
    """Return the model of the pipeline's tokenizer, if that is a trained segmenter."""
    finder = nlp.tokenizer.finder if isinstance(nlp.tokenizer, Segmenter) else None
    return finder.model if finder else None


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
