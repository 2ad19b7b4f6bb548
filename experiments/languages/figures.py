"""What is measured of one language's bundled pipeline, for its card and for the tables."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from spacy.tokens import Doc

from experiments.languages.analysis import Analysis, Faults, Pipe, analysis, boundaries, faults
from experiments.languages.scoring import Accuracy, score, singly
from recipes.languages.conventions import conformed
from recipes.languages.gold import count_words, read_gold
from recipes.languages.tokenizers import Tokenizer, blank, tokenizers
from spacy_crfchunk import load
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.pretrained import step_path
from spacy_crfchunk.pretrained.languages import LANGUAGES

# A step is marked as weak if its figure is below this, or if its output was read and found so.
WEAK_BELOW = {"sentences": 80, "tags": 88, "features": 70, "lemmas": 80, "chunks": 80, "tree": 55}

# Many of these treebanks' words are no tokens of spaCy's: they are written onto another word, or
# hold spaces. So their gold is moved onto the tokens.
SCORED_ON_TOKENS = ("ar", "he", "vi")

_MOST_TEST_SENTENCES = 600
_READINGS = Path(__file__).with_name("readings.tsv")


class Figures(NamedTuple):
    """One language's results on its test sentences, from raw text."""

    gold_words: int  # that could be trained on
    test_sentences: int
    sentences: float
    analysis: Analysis
    chunks: Accuracy  # of `load`
    chunks_alone: Accuracy  # of the chunker, on the same tokens
    faults: Faults

    @property
    def by_step(self) -> dict[str, float | None]:
        """The figure that stands for each step."""
        pos, features, lemmas, arcs, _ = self.analysis
        figures = self.sentences, pos, features, lemmas, self.chunks.f, arcs
        return dict(zip(WEAK_BELOW, figures, strict=True))


class Reading(NamedTuple):
    """What a language model found in 20 sentences of a pipeline's output."""

    weak: list[str]  # the steps that a speaker would reject
    remarks: str


@functools.cache
def measure(code: str) -> Figures:
    """Score the language's bundled models."""
    gold, nlp = read_gold(code), load(code)
    test = scored_sentences(code, gold.test)
    docs = list(nlp.pipe(sentence.text for sentence in test))
    found = analysis(test, docs)
    separator = "" if "characters" in LANGUAGES[code].tokenizers else " "
    return Figures(
        gold_words=count_words(gold.training),
        test_sentences=len(test),
        sentences=boundaries(nlp.pipe, test, separator),
        analysis=found if LANGUAGES[code].has_features else found._replace(features=None),
        chunks=score(lambda _: docs, singly(test)),
        chunks_alone=score(chunking(code), singly(test)),
        faults=faults(test, docs),
    )


def scored_sentences(code: str, test: Sequence[Sentence]) -> list[Sentence]:
    """The sentences as they are scored. Of a whole treebank, an even sample is."""
    test = test[:: len(test) // _MOST_TEST_SENTENCES + 1]
    if code in SCORED_ON_TOKENS:
        return [replace(conformed(code, sentence), partial=None) for sentence in test]
    return list(test)


def chunking(code: str, tokenizer: Tokenizer | None = None, model: Path | None = None) -> Pipe:
    """A chunker alone, on bare tokens: by default the bundled one, on those of `load`."""
    nlp, tokenize = blank(code), tokenizer or next(iter(tokenizers(code).values()))
    chunker: Any = nlp.add_pipe("crf_chunker")
    if model:
        chunker.use_model(load_model(model))

    def doc_of(text: str) -> Doc:
        tokens = tokenize(text)
        return Doc(nlp.vocab, [t.text for t in tokens], [bool(t.whitespace_) for t in tokens])

    return lambda texts: nlp.pipe(map(doc_of, texts))


def reading(code: str) -> Reading | None:
    """What was noted of the language's output, if it has been read."""
    for line in _READINGS.read_text("utf-8").splitlines():
        language, weak, remarks = line.split("\t")
        if language == code:
            return Reading(weak.split(), remarks)
    return None


def weak_steps(code: str) -> list[str]:
    """The steps that are marked as weak."""
    rejected = found.weak if (found := reading(code)) else []
    return [
        step
        for step, figure in measure(code).by_step.items()
        if step in rejected or (figure is not None and figure < WEAK_BELOW[step])
    ]


def model_files(code: str) -> list[Path]:
    """All the language's files of weights."""
    chunker = step_path(code, "chunk")
    return [chunker, *sorted(chunker.parent.glob(f"{code}-*.crf"))]


def cell(figure: float | None) -> str:
    """A figure as the tables show it."""
    return "" if figure is None else f"{figure:.1f}"
