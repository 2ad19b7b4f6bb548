"""The Docs that the models learn from: labelled corpora and the teacher's text, in every style."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path

from spacy.tokens import Doc

from recipes.conll.annotating import parsed, tagged, tokenized
from recipes.conll.labelled import training_parts
from recipes.conll.teacher import label, sentences_of
from recipes.conll.verbs import with_nounlike_verbs
from recipes.english import raw_text
from recipes.english.passages import Passage, marked, texts_of
from recipes.english.styles import mixed
from recipes.inputs import GUM_GENRES
from recipes.workspace import workspace
from spacy_crfchunk.chain.model.storage import load_model

_GUM_REPEATS = 3  # it is the only labelled text that is not one newspaper's


def teacher_path() -> Path:
    return workspace("conll") / "teacher.crf"


@functools.cache
def parsed_raw_text() -> list[Doc]:
    return [doc for source in raw_text.SOURCES for doc in parsed(raw_text.paragraphs(source))]


def taught_docs(kind: str) -> list[Doc]:
    """Raw text with the teacher's chunks. Tagging is slow, so half is restyled for that."""
    if kind == "tagless":
        verbs = mixed(with_nounlike_verbs(_taught_docs()), 1)
        return _docs([*_restyled_taught_text(), *verbs], tokenized)
    return _taught_docs()[::2] + _docs(_restyled_taught_text()[::2], tagged)


def labelled_docs(kind: str, *, hold_out: bool) -> list[Doc]:
    docs = []
    for name, sentences in training_parts(hold_out=hold_out).items():
        repeats = _GUM_REPEATS if name in GUM_GENRES else 1
        if kind == "tagless":
            for seed in range(repeats):
                docs += _docs(list(mixed(sentences, seed)), tokenized)
        else:
            docs += _docs([Passage.of([sentence]) for sentence in sentences], parsed)
            docs += _docs(list(mixed(sentences, 0)), tagged) * max(repeats - 1, 1)
    return docs


@functools.cache
def _taught_docs() -> list[Doc]:
    return label(load_model(teacher_path()), parsed_raw_text())


@functools.cache
def _restyled_taught_text() -> list[Passage]:
    sentences = [sentence for doc in _taught_docs() for sentence in sentences_of(doc)]
    return list(mixed(sentences, 0))


def _docs(passages: Sequence[Passage], read: Callable[[Sequence[str]], list[Doc]]) -> list[Doc]:
    return marked(passages, read(texts_of(passages)))
