"""Measure the bundled pipelines of the languages besides English, and fill their tables."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import mean

from experiments.languages.analysis import analysis, faults
from experiments.languages.figures import (
    cell,
    chunking,
    measure,
    scored_sentences,
    weak_steps,
)
from experiments.languages.scoring import in_style, score, singly
from experiments.report import fill
from recipes.english import styles
from recipes.languages.gold import CODES, read_gold, read_treebank, treebank_files
from recipes.languages.scripts import other_script
from recipes.languages.styles import phrases, unpunctuated
from recipes.languages.tokenizers import every_tokenizer
from spacy_crfchunk import load
from spacy_crfchunk.pretrained.languages import LANGUAGES

PAGE = "measurements/languages.md"

OUTSIDE_EUROPE = {"af", "ar", "fa", "he", "hi", "hy", "id", "ja", "ko", "ky"}
OUTSIDE_EUROPE |= {"th", "tl", "tr", "ur", "vi", "zh"}
# Treebanks of which no model has seen any part.
UNSEEN = {
    "fr": "UD_French-ParisStories",
    "ko": "UD_Korean-KSL",
    "ro": "UD_Romanian-SiMoNERo",
    "ru": "UD_Russian-Poetry",
    "tr": "UD_Turkish-Tourism",
}

_FAULTS = ["Cut a word", "End in a verb", "Nouns in no chunk"]
_LAYOUTS: dict[str, styles.Style] = {
    "Paragraphs of five": styles.paragraph,
    "Wrapped lines": styles.hard_wrapped,
    "Lower case": styles.lower_case,
    "Lines with no final mark": unpunctuated,
    "Markdown, with quotes and links": styles.markdown,
    "Lists of their noun chunks": phrases,
}


def report() -> None:
    """Fill all the tables but those of the peers."""
    _report_steps()
    _report_chunks()
    _report_unseen()
    _report_inputs()


def _report_steps() -> None:
    header = ["Language", "Code", "Gold words", "Sentences", "UPOS", "Features", "Noun lemmas"]
    header += ["Chunks", "Arcs to nominals", "Weak"]
    rows = [
        [
            *(LANGUAGES[code].name, f"`{code}`", f"{measure(code).gold_words:,}"),
            *map(cell, measure(code).by_step.values()),
            ", ".join(weak_steps(code)),
        ]
        for code in CODES
    ]
    european = [code for code in CODES if code not in OUTSIDE_EUROPE]
    with_gold = [code for code in european if LANGUAGES[code].training_treebanks]
    for name, codes in ("all", CODES), ("European", european), ("European with gold", with_gold):
        means = _means(measure(code).by_step.values() for code in codes)
        rows.append([f"Mean of {len(codes)}: {name}", "", "", *means, ""])
    fill(PAGE, "languages", header, rows)


def _report_chunks() -> None:
    figures = {code: measure(code) for code in CODES}
    numbers = {c: [f.chunks_alone.f, f.chunks_alone.heads, *f.faults] for c, f in figures.items()}
    rows = [[LANGUAGES[code].name, *map(cell, row)] for code, row in numbers.items()]
    header = ["Language", "F, chunker alone", "Heads", *_FAULTS]
    fill(PAGE, "chunks", header, [*rows, ["Mean", *_means(numbers.values())]])


def _report_unseen() -> None:
    rows = []
    for code, treebank in UNSEEN.items():
        test = [s for s in read_treebank(treebank_files(treebank)[1]) if s.chunks is not None]
        docs = list(load(code).pipe(sentence.text for sentence in test))
        found, chunks = analysis(test, docs), score(lambda _: docs, singly(test))  # noqa: B023
        figures = found.pos, found.noun_lemmas, chunks.f, found.nominal_arcs, *faults(test, docs)
        rows.append([treebank.removeprefix("UD_"), *map(cell, figures)])
    header = ["Treebank", "UPOS", "Noun lemmas", "Chunks", "Arcs to nominals", *_FAULTS]
    fill(PAGE, "unseen", header, rows)


def _report_inputs() -> None:
    """The chunker alone, on other tokens, in other scripts and in other layouts."""
    inputs, layouts = [], []
    for code in CODES:
        row, test = LANGUAGES[code], read_gold(code).test
        if len(by_name := every_tokenizer(code)) > 1:
            for name, tokenizer in by_name.items():
                inputs.append(
                    [row.name, name, cell(score(chunking(code, tokenizer), singly(test)).f)]
                )
        if not row.spaced:  # its treebanks are in all of its scripts, and its layouts are others
            continue
        pipe, test = chunking(code), scored_sentences(code, test)
        layouts.append([score(pipe, in_style(style, test)).f for style in _LAYOUTS.values()])
        if respell := other_script(code):
            respelled = [replace(s, words=list(map(respell, s.words))) for s in test]
            inputs.append([row.name, row.second_script, cell(score(pipe, singly(respelled)).f)])
    fill(PAGE, "inputs", ["Language", "Input", "F"], inputs)
    fill(
        PAGE,
        "styles",
        ["The test sentences as", "Mean F"],
        zip(_LAYOUTS, _means(layouts), strict=True),
    )


def _means(rows: Iterable[Iterable[float | None]]) -> Sequence[str]:
    """The mean of each column, over the rows that have a figure there."""
    columns = ([n for n in column if n is not None] for column in zip(*rows, strict=True))
    return [cell(mean(column) if column else None) for column in columns]


if __name__ == "__main__":
    report()
