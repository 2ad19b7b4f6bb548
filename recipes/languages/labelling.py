"""The teacher labels each language's raw sentences."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path

import srsly

from recipes.languages import teacher
from recipes.languages.gold import Gold, count_words, read_gold
from recipes.languages.raw_text import RawSentence, chosen_sentences
from recipes.languages.tokenizers import pipeline_tokenizer
from recipes.workspace import workspace
from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.pretrained.languages import LANGUAGES

# A language with no gold gets the first number of words labelled, and one with as much gold as the
# second gets half as many.
_TAUGHT_WORDS, _HALVING_GOLD = 80_000, 60_000
_KEPT = ("words", "spaces", "pos", "morphs", "chunks", "heads", "governors", "relations", "source")


def labels_path(code: str) -> Path:
    """Where the teacher's labels are kept."""
    return workspace("languages") / "labels" / f"{code}.msgpack"


def label_language(code: str) -> None:
    """Choose the language's text, and keep what the teacher makes of it."""
    gold, annotator = read_gold(code), teacher.load(code)
    sentences = []
    for source, group in groupby(raw_sentences(code, gold), key=attrgetter("source")):
        tokenized = _tokenized(code, [raw.text for raw in group], annotator)
        sentences += [replace(each, source=source) for each in annotator.label(tokenized)]
    with atomic_file(labels_path(code)) as file:
        file.write(srsly.msgpack_dumps(list(map(attrgetter(*_KEPT), sentences))))


def raw_sentences(code: str, gold: Gold) -> list[RawSentence]:
    """The sentences to label, in order of their sources. None of them is a held-out one."""
    share = _HALVING_GOLD / (_HALVING_GOLD + count_words(gold.training))
    words = _TAUGHT_WORDS * share * LANGUAGES[code].text_share
    held_out = {sentence.text for sentence in (*gold.development, *gold.test)}
    chosen = chosen_sentences(code, (sentence.text for sentence in gold.training), words)
    return sorted((raw for raw in chosen if raw.text not in held_out), key=attrgetter("source"))


def read_taught(code: str) -> list[Sentence]:
    """What `label_language` kept. The `source` of each is an input of the manifest."""
    records = srsly.read_msgpack(labels_path(code))
    sentences = [Sentence(**dict(zip(_KEPT, record, strict=True))) for record in records]
    for sentence in sentences:
        sentence.chunks = [Chunk(*chunk) for chunk in sentence.chunks or ()]
    return sentences


def _tokenized(code: str, texts: Sequence[str], annotator: teacher.Annotator) -> list[Sentence]:
    if not LANGUAGES[code].spaced:
        return annotator.segment(texts)
    docs = map(pipeline_tokenizer(code), texts)
    return [Sentence([t.text for t in doc], [bool(t.whitespace_) for t in doc]) for doc in docs]
