"""Have spaCy's `en_core_web_trf` tag and parse text, and keep its answers on disk.

Labelling takes an hour or more, so the answers are filed under a digest of each text, in small
shards. A run that was stopped, or whose choice of text has changed, pays only for what is new.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import spacy
import srsly
from spacy.tokens import Doc

from recipes.english.passages import blank_english
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.docs import from_doc
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.teaching.countdown import Countdown

Analyser = Callable[[Sequence[str]], Iterable[Doc]]

TEACHER, TEACHER_VERSION = "en_core_web_trf", "3.8.0"

_FIELDS = ("tags", "pos", "governors", "relations", "sent_starts")
_SHARD_TEXTS = 1500


class Teacher:
    """The transformer pipeline in bfloat16, which is three times as fast and as accurate."""

    def __init__(self) -> None:
        if spacy.util.get_package_version(TEACHER) != TEACHER_VERSION:
            raise SystemExit(
                f"error: this needs {TEACHER} {TEACHER_VERSION}. Run `python -m spacy download "
                f"{TEACHER}-{TEACHER_VERSION} --direct`."
            )
        self.nlp = spacy.load(TEACHER, exclude=["ner", "lemmatizer"])

    def __call__(self, texts: Sequence[str]) -> list[Doc]:
        """Return the texts, tagged and parsed. Batches of like length waste little on padding."""
        import torch

        docs = list(map(self.nlp.make_doc, texts))
        with torch.autocast("cpu", dtype=torch.bfloat16):
            for doc in self.nlp.pipe(sorted(docs, key=_likely_pieces), batch_size=24):
                doc._.trf_data = None
        return docs


def label(texts: Sequence[str], folder: Path, analyse: Analyser) -> None:
    """Label those of the texts that `folder` has no answers for, in order."""
    known = _answers(folder)
    missing = [text for text in dict.fromkeys(texts) if _digest(text) not in known]
    countdown = Countdown("Labelling", len(texts), len(texts) - len(missing))
    for start in range(0, len(missing), _SHARD_TEXTS):
        shard = missing[start : start + _SHARD_TEXTS]
        sentences = map(from_doc, analyse(shard))
        answers = {
            _digest(text): [getattr(sentence, name) for name in _FIELDS]
            for text, sentence in zip(shard, sentences, strict=True)
        }
        with atomic_file(folder / f"{_digest(''.join(shard))}.labels") as file:
            file.write(srsly.msgpack_dumps(answers))
        countdown.advance(len(shard))


def labelled(texts: Iterable[str], folder: Path) -> Iterator[Sentence]:
    """Yield those of the texts that have been labelled, on spaCy's tokens."""
    known = _answers(folder)
    for text in texts:
        if answer := known.get(_digest(text)):
            doc = blank_english().make_doc(text)
            words, spaces = [t.text for t in doc], [bool(t.whitespace_) for t in doc]
            yield Sentence(words, spaces, **dict(zip(_FIELDS, answer, strict=True)))


def _answers(folder: Path) -> dict[str, list]:
    answers: dict[str, list] = {}
    for path in sorted(folder.glob("*.labels")):
        answers |= srsly.msgpack_loads(path.read_bytes())
    return answers


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


def _likely_pieces(doc: Doc) -> float:
    """Estimate how many subwords the transformer reads: one a token, and more for long ones."""
    return sum(1 + max(len(token) - 6, 0) / 5 for token in doc)
