"""Keep a teacher's labels on disk in small files, so that labelling can stop and go on.

A shard's name is its number and a fingerprint of the teacher and the text. So a shard is reused
exactly when it would come out the same.
"""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol

import srsly

from spacy_crfchunk.corpus.sentence import Chunk, Sentence
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.teaching.countdown import Countdown

_SHARD_TOKENS = 10_000
_SHARDS = "[0-9]*-*.labels"
_FIELDS = ("words", "spaces", "tags", "pos", "chunks", "heads", "sent_starts")


class Annotator(Protocol):
    """What this module needs of a `Teacher`, stated here so that reading needs no PyTorch."""

    fingerprint: str

    def label(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Copies of the sentences, annotated."""


def label_in_shards(
    teacher: Annotator, sentences: Sequence[Sentence], folder: Path
) -> list[Sentence]:
    """The sentences as the teacher labels them, computing only what `folder` lacks.

    Once all are labelled, the folder's shards of any other teacher or text are removed.
    """
    shards = {}
    for number, shard in enumerate(_split(sentences)):
        content = fingerprint([teacher.fingerprint, [_record(sentence) for sentence in shard]])
        shards[folder / f"{number:06}-{content}.labels"] = shard
    missing = [path for path in shards if not path.is_file()]
    countdown = Countdown("Labelling", len(shards), len(shards) - len(missing))
    for path in missing:
        records = [_record(sentence) for sentence in teacher.label(shards[path])]
        with atomic_file(path) as file:
            file.write(srsly.msgpack_dumps(records))
        countdown.advance(1)
    for stale in set(folder.glob(_SHARDS)) - shards.keys():
        stale.unlink()
    return list(read_shards(folder))


def read_shards(folder: Path) -> Iterator[Sentence]:
    """The sentences that have been labelled so far, in order, even while labelling goes on."""
    for path in sorted(folder.glob(_SHARDS)):
        for record in srsly.msgpack_loads(path.read_bytes()):
            sentence = Sentence(**dict(zip(_FIELDS, record, strict=True)))
            sentence.chunks = sentence.chunks and [Chunk(*chunk) for chunk in sentence.chunks]
            sentence.sent_starts = tuple(sentence.sent_starts)
            yield sentence


def fingerprint(content: Any) -> str:
    """A short digest of lists, dictionaries, strings, numbers and bytes."""
    return hashlib.blake2b(srsly.msgpack_dumps(content), digest_size=8).hexdigest()


def _record(sentence: Sentence) -> list[Any]:
    return [getattr(sentence, name) for name in _FIELDS]


def _split(sentences: Sequence[Sentence]) -> Iterator[Sequence[Sentence]]:
    start = tokens = 0
    for end, sentence in enumerate(sentences, 1):
        tokens += len(sentence.words)
        if tokens >= _SHARD_TOKENS or end == len(sentences):
            yield sentences[start:end]
            start, tokens = end, 0
