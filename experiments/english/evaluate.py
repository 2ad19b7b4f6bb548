"""Measure the default English chunker and the tagger: `python -m experiments.english.evaluate`.

Fills the tables of docs/measurements/english-models.md, and writes the two models' cards.
"""

import gc
import re
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc

from experiments.english import scoring
from experiments.english.scoring import Result, in_style, one_by_one
from experiments.reference_pipeline import load_reference
from experiments.report import fill, markdown_table
from recipes.english.passages import Passage, blank_english, texts_of
from recipes.english.treebanks import craft, craft_trees, ewt, gum
from recipes.inputs import ROOT
from spacy_crfchunk.corpus import CHUNKS_KEY, Chunk
from spacy_crfchunk.corpus.rules.dependencies import Word
from spacy_crfchunk.pretrained import FOLDER, load_bundled

PAGE = "measurements/english-models.md"
CASES = ROOT / "tests" / "english-cases.txt"

Table = tuple[list[str], list[list[str]]]  # a header and rows


class Comparison:
    """The chunks that the default model and the parser find in some passages, and their scores."""

    def __init__(self, passages: Sequence[Passage], chunker: Language, parser: Language) -> None:
        texts = texts_of(passages)
        self.chunks = [list(doc.spans[CHUNKS_KEY]) for doc in chunker.pipe(texts)]
        self.parses = list(parser.pipe(texts))
        self.against(passages)

    def against(self, passages: Sequence[Passage]) -> "Comparison":
        """Score on these gold chunks of the same texts."""
        sureness = np.array([chunk._.chunk_score for found in self.chunks for chunk in found])
        self.ours = scoring.score(passages, self.chunks, ["NP"])._replace(probabilities=sureness)
        self.parser = scoring.score(passages, [list(d.noun_chunks) for d in self.parses], ["NP"])
        return self

    def root_agreement(self) -> float:
        """Among the chunks of several tokens that both find, the share with the same root."""
        agrees = []
        for found, parse in zip(self.chunks, self.parses, strict=True):
            roots = {(c.start_char, c.end_char): c.root.idx for c in parse.noun_chunks}
            shared = (c for c in found if len(c) > 1 and (c.start_char, c.end_char) in roots)
            agrees += [c.root.idx == roots[c.start_char, c.end_char] for c in shared]
        return float(np.mean(agrees))

    def row(self, name: str) -> list[str]:
        ours = map(self.ours.percent, ("precision", "recall", "f"))
        return [name, *ours, self.parser.percent(), f"{100 * self.root_agreement():.1f}"]


def by_spacys_iterator(words: Sequence[Word]) -> Passage:
    """The noun chunks that spaCy's own rule takes from a gold tree in its own relations."""
    doc = Doc(
        blank_english().vocab,
        [word.form for word in words],
        [*(word.space_after for word in words[:-1]), False],
        pos=[word.pos for word in words],
        heads=[i if word.head < 0 else word.head for i, word in enumerate(words)],
        deps=["ROOT" if word.head < 0 else word.relation for word in words],
    )
    return Passage(doc.text, [Chunk(c.start_char, c.end_char, "NP") for c in doc.noun_chunks])


def right_cases(nlp: Language) -> str:
    """How many of the hard sentences get exactly the chunks that their brackets mark."""
    lines = CASES.read_text("utf-8").splitlines()
    right = sum(
        [chunk.text for chunk in nlp(re.sub(r"[][]", "", line)).noun_chunks]
        == re.findall(r"\[(.*?)]", line)
        for line in lines
    )
    return f"{right} of {len(lines)}"


def tagger_rows(name: str, nlp: Language, tests: Sequence[Sequence[Passage]]) -> Iterator[str]:
    """A gold word is right if the token that starts where it does has its tag."""
    yield name
    list(nlp.pipe(sentence.text for sentence in ewt("dev")))  # loads, compiles and fills caches
    tokens, seconds = 0, 0.0
    for passages in tests:
        started = time.process_time()
        docs = list(nlp.pipe(texts_of(passages)))
        tokens, seconds = tokens + sum(map(len, docs)), seconds + time.process_time() - started
        right = []
        for passage, doc in zip(passages, docs, strict=True):
            found = {token.idx: (token.tag_, token.pos_) for token in doc}
            for word in passage.words:
                tag, pos = found.get(word.start, ("", ""))
                right.append((tag == word.tag, pos == word.pos))
        yield from (f"{100 * share:.1f}" for share in np.mean(right, axis=0))
    yield f"{round(tokens / seconds, -3):,.0f}"


def write_card(name: str, figures: Table) -> None:
    path, templates = FOLDER / f"{name}.crf", Path(__file__).with_name("templates")
    model = load_bundled(path)
    card = (templates / f"{name}.md").read_text("utf-8")
    text = card.format(
        labels=len(model.tags.types),
        templates=len(model.structure.templates),
        weights=model.weight_count,
        megabytes=path.stat().st_size / 1e6,
        tokens=model.meta["training"]["tokens"],
        figures=markdown_table(*figures),
        data=(templates / "data.md").read_text("utf-8").strip(),
    )
    path.with_suffix(".md").write_text(text, "utf-8")


def measure_chunker(tests: dict[str, list[Passage]], parser: Language) -> None:
    chunker = spacy.blank("en")
    chunker.add_pipe("crf_chunker", config={"store_scores": True})
    results = {name: Comparison(passages, chunker, parser) for name, passages in tests.items()}
    header = ["Text", "Precision", "Recall", "F", "Parser's F", "Same root"]
    rows = [result.row(name) for name, result in results.items()]
    medical = Comparison(one_by_one(craft("test")), chunker, parser)
    rows.append(medical.row("CRAFT, six articles"))
    medical.against([by_spacys_iterator(words) for words in craft_trees("test")])
    rows.append(medical.row("The same, gold by spaCy's `noun_chunks`"))
    fill(PAGE, "chunks", header, rows)
    write_card("en", (header, rows))

    rows = []
    for name, style in scoring.STYLES.items():
        result = Comparison(in_style(gum("test"), style), chunker, parser)
        rows.append([f"GUM as {name}, F", result.ours.percent(), result.parser.percent()])
    rows.append(["Hard sentences wholly right", right_cases(chunker), right_cases(parser)])
    fill(PAGE, "styles", ["Text", "Default model", "Parser"], rows)

    ours: list[Result] = [result.ours for result in results.values()]
    fill(PAGE, "reliability", ["Probability", *results], scoring.reliability(ours))
    fill(PAGE, "threshold", ["Threshold", *results], scoring.by_threshold(ours))


def measure_tagger(tests: dict[str, list[Passage]]) -> None:
    ours = spacy.blank("en")
    ours.add_pipe("crf_tagger")
    taggers = {
        "`crf_tagger`": ours,
        "`en_core_web_sm`'s tagger": load_reference(["ner", "lemmatizer", "parser"]),
    }
    columns = [f"{name}, `{tag}`" for name in ("EWT", "GUM") for tag in ("tag_", "pos_")]
    header = ["Tagger", *columns, "Tokens a second"]
    rows = [list(tagger_rows(name, nlp, list(tests.values()))) for name, nlp in taggers.items()]
    fill(PAGE, "tagger", header, rows)
    write_card("en-tagger", (header, rows))


def main() -> None:
    gc.disable()
    tests = {
        "EWT's test file": one_by_one(ewt("test")),
        "GUM, court and voyage": one_by_one(gum("test")),
    }
    measure_chunker(tests, load_reference())
    measure_tagger(tests)


if __name__ == "__main__":
    main()
