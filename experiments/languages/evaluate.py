"""Measure the bundled models of the languages besides English, and fill their tables."""

import functools
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from statistics import mean, median
from typing import Any, NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from experiments.languages.baseline import BASELINES
from experiments.languages.scoring import Accuracy, in_style, score, singly
from experiments.report import fill
from recipes.english import styles
from recipes.languages.gold import CODES, read_gold
from recipes.languages.pupil import model_path, pos_model_path, read_taught
from recipes.languages.scripts import other_script
from recipes.languages.styles import (
    phrases,
    unpunctuated,
    unspaced_paragraph,
    wrapped_anywhere,
)
from recipes.languages.tokenizers import Tokenizer, tokenizers
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.commands.loading import blank_pipeline
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.pretrained.languages import LANGUAGES

PAGE = "measurements/languages.md"
WEAK_BELOW = 80.0

_TIMED_TOKENS, _ROUNDS = 5000, 6


class Figures(NamedTuple):
    """One language's results on its test sentences."""

    gold_words: int  # in training
    on_tokens: Accuracy  # against gold moved onto the tokenizer's tokens
    on_words: dict[str, Accuracy]  # against the treebank's own words, for each kind of input
    by_style: dict[str, float]
    baseline: float | None
    costs: tuple[float, ...]  # on words that the process has met, and on new text

    @property
    def f(self) -> float:
        """F against the treebank's words, from the first kind of input."""
        return next(iter(self.on_words.values())).f


def report() -> None:
    """Fill the tables of all languages."""
    figures = {code: measure(code) for code in CODES}
    header = ["Language", "Code", "Gold words", "F", "Heads", "Strict F", "Baseline"]
    header += ["Cost", "Cost on new text", "MB"]
    columns = {
        code: [
            *(found.on_tokens.f, found.on_tokens.heads, found.f, found.baseline, *found.costs),
            _megabytes(code),
        ]
        for code, found in figures.items()
    }
    rows = [
        [
            LANGUAGES[code].name + " (**weak**)" * (figures[code].on_tokens.f < WEAK_BELOW),
            *(f"`{code}`", f"{figures[code].gold_words:,}", *_cells(numbers)),
        ]
        for code, numbers in columns.items()
    ]
    means = [None if None in c else mean(c) for c in zip(*columns.values(), strict=True)]
    fill(PAGE, "languages", header, [*rows, ["Mean", "", "", *_cells(means)]])

    inputs = [
        [LANGUAGES[code].name, name, f"{accuracy.f:.1f}"]
        for code, found in figures.items()
        for name, accuracy in found.on_words.items()
        if len(found.on_words) > 1
    ]
    fill(PAGE, "inputs", ["Language", "Input", "Strict F"], inputs)
    layouts = [
        [name, f"{mean(found.by_style[name] for found in figures.values()):.1f}"]
        for name in figures[CODES[0]].by_style
    ]
    fill(PAGE, "styles", ["The test sentences as", "Mean F"], layouts)


def accuracies(code: str) -> tuple[Accuracy, dict[str, Accuracy]]:
    """The figures of the model's card: `on_tokens` and `on_words`, as in `Figures`."""
    test, inputs, nlp = read_gold(code).test, _inputs(code), blank_pipeline(code)
    chunker: Any = nlp.add_pipe("crf_chunker", config={"pretrained": None})
    chunker.use_model(load_model(model_path(code)))  # the file itself, as it may be just built
    pipes = {name: _piping(nlp, tokenizer) for name, tokenizer in inputs.items()}
    on_words = {name: score(pipe, singly(test)) for name, pipe in pipes.items()}
    first = next(iter(inputs))
    moved = [retokenize(sentence, inputs[first]) for sentence in test]
    # Any piece of the head word will do as the root, so heads are judged on whole words.
    on_tokens = score(pipes[first], singly(moved))._replace(heads=on_words[first].heads)
    # An unspaced language's treebanks are in both of its scripts already.
    if (respell := other_script(code)) and LANGUAGES[code].spaced:
        respelled = [replace(s, words=list(map(respell, s.words))) for s in test]
        on_words = {
            "its own script": on_words[first],
            LANGUAGES[code].second_script: score(pipes[first], singly(respelled)),
        }
    return on_tokens, on_words


def measure(code: str) -> Figures:
    """Score and time the bundled model, and score the baseline if it has been trained."""
    gold, spaced = read_gold(code), LANGUAGES[code].spaced
    tokenizer = next(iter(_inputs(code).values()))
    pipe, (on_tokens, on_words) = _piping(chunking(code), tokenizer), accuracies(code)
    moved = [retokenize(sentence, tokenizer) for sentence in gold.test]
    layouts: dict[str, styles.Style] = {
        "Paragraphs of five": styles.paragraph if spaced else unspaced_paragraph,
        "Wrapped lines": styles.hard_wrapped if spaced else wrapped_anywhere,
        "Lower case": styles.lower_case,
        "Lines with no final mark": unpunctuated,
        "Markdown, with quotes and links": styles.markdown,
        "Lists of their noun chunks": phrases,
    }
    baseline = spacy.load(BASELINES / code) if (BASELINES / code).exists() else None
    return Figures(
        gold_words=sum(len(sentence.words) for sentence in gold.training),
        on_tokens=on_tokens,
        on_words=on_words,
        by_style={name: score(pipe, in_style(style, moved)).f for name, style in layouts.items()},
        baseline=baseline and score(baseline.pipe, singly(gold.test)).f,
        costs=_costs(code, list(chain(gold.training, *read_taught(code).values()))),
    )


def chunking(code: str) -> Language:
    """A blank pipeline with the bundled chunker."""
    nlp = blank_pipeline(code)
    nlp.add_pipe("crf_chunker")
    return nlp


def _inputs(code: str) -> dict[str, Tokenizer]:
    """The language's tokenizers, with that of the main figures first."""
    ranked = sorted(tokenizers(code), key=lambda name: name != LANGUAGES[code].measured_on)
    return {name: tokenizers(code)[name] for name in ranked}


def _piping(nlp: Language, tokenizer: Tokenizer) -> Callable[[Iterable[str]], Iterator[Doc]]:
    def doc_of(text: str) -> Doc:
        tokens = tokenizer(text)
        return Doc(nlp.vocab, [t.text for t in tokens], [bool(t.whitespace_) for t in tokens])

    return lambda texts: nlp.pipe(map(doc_of, texts))


def _costs(code: str, sentences: Sequence[Sentence]) -> tuple[float, ...]:
    """CPU time a token beyond the tokenizer, as a multiple of the English model's.

    The two take turns. Each turn has text that they have not seen, and then the same text again.
    The first turn is not counted.
    """
    turns = list(zip(_timings(code, sentences), _timings("en", _english()), strict=True))[1:]
    return tuple(median(ours[i] / english[i] for ours, english in turns) for i in range(2))


def _timings(code: str, sentences: Sequence[Sentence]) -> Iterator[tuple[float, float]]:
    nlp, unread = chunking(code), iter(sentences)
    for _ in range(_ROUNDS):
        docs, tokens, seconds = [], 0, []
        while tokens < _TIMED_TOKENS:
            docs.append(nlp.make_doc(next(unread).text))
            tokens += len(docs[-1])
        for _ in range(4):
            start = time.process_time()
            for doc in nlp.pipe(docs):
                list(doc.noun_chunks)
            seconds.append((time.process_time() - start) / tokens)
        yield min(seconds[1:]), seconds[0]


@functools.cache
def _english() -> list[Sentence]:
    return read_gold("en").training[:4000]


def _megabytes(code: str) -> float:
    paths = model_path(code), pos_model_path(code)
    return sum(path.stat().st_size for path in paths if path.exists()) / 1e6


def _cells(numbers: Sequence[float | None]) -> list[str]:
    digits = [1, 1, 1, 1, 2, 2, 2]
    return ["" if n is None else f"{n:.{d}f}" for n, d in zip(numbers, digits, strict=True)]


if __name__ == "__main__":
    report()
