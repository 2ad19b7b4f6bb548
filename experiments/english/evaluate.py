"""Measure the English pipeline beside spaCy's: `python -m experiments.english.evaluate`.

Fills the tables of docs/measurements/english-models.md.
"""

import gc
import re
from collections.abc import Sequence

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc

from experiments.english import pipeline, scoring
from experiments.english.pipeline import Measure
from experiments.english.scoring import Result, in_style, one_by_one
from experiments.reference_pipeline import load_reference
from experiments.report import fill
from recipes.english.passages import Passage, blank_english, texts_of
from recipes.english.treebanks import craft, craft_trees, ewt, gum
from recipes.inputs import ROOT
from spacy_crfchunk import load
from spacy_crfchunk.corpus import CHUNKS_KEY, Chunk, Sentence
from spacy_crfchunk.corpus.rules.dependencies import Word

PAGE = "measurements/english-models.md"
CASES = ROOT / "tests" / "english-cases.txt"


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


def card_figures() -> dict[str, list[list[str]]]:
    """Return for each step of the pipeline a table, whose first row is its header."""
    ours, theirs = load("en"), load_reference(["ner"])
    universal = {"EWT's test file": ewt("test"), "GUM, court and voyage": gum("test")}
    medical = {"CRAFT, six articles": craft("test")}

    def table(*measures: tuple[str, Measure, dict[str, list[Sentence]]]) -> list[list[str]]:
        rows = [
            [name, text, *(f"{100 * measure(nlp, gold):.1f}" for nlp in (ours, theirs))]
            for name, measure, tests in measures
            for text, gold in tests.items()
        ]
        return [["Measure", "Text", "Ours", "`en_core_web_sm`"], *rows]

    return {
        "sentences": table(("Sentence boundaries, F", pipeline.boundaries, universal | medical)),
        "tag": table(
            ("`tag_`", pipeline.tags_in("tags", "tag_"), universal),
            ("`pos_`", pipeline.tags_in("pos", "pos_"), universal),
        ),
        "lemma": table(
            ("Lemmas of nouns", pipeline.lemmas_of("NOUN"), universal),
            ("Lemmas of verbs", pipeline.lemmas_of("VERB"), universal),
        ),
        "chunk": table(("Noun chunks, F", _chunk_f, universal | medical)),
        "parse": table(
            ("Roles, F", pipeline.roles, universal),
            ("Heads (UAS)", pipeline.attachment("uas"), medical),
            ("Heads and relations (LAS)", pipeline.attachment("las"), medical),
        ),
    }


def _chunk_f(nlp: Language, gold: Sequence[Sentence]) -> float:
    passages = one_by_one(gold)
    found = [list(doc.noun_chunks) for doc in nlp.pipe(texts_of(passages))]
    return scoring.score(passages, found, ["NP"]).scores.f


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

    rows = []
    for name, style in scoring.STYLES.items():
        result = Comparison(in_style(gum("test"), style), chunker, parser)
        rows.append([f"GUM as {name}, F", result.ours.percent(), result.parser.percent()])
    rows.append(["Hard sentences wholly right", right_cases(chunker), right_cases(parser)])
    fill(PAGE, "styles", ["Text", "Default model", "Parser"], rows)

    ours: list[Result] = [result.ours for result in results.values()]
    fill(PAGE, "reliability", ["Probability", *results], scoring.reliability(ours))
    fill(PAGE, "threshold", ["Threshold", *results], scoring.by_threshold(ours))


def main() -> None:
    gc.disable()
    tests = {
        "EWT's test file": one_by_one(ewt("test")),
        "GUM, court and voyage": one_by_one(gum("test")),
    }
    measure_chunker(tests, load_reference())
    tables = [table for task, table in card_figures().items() if task != "chunk"]
    fill(PAGE, "pipeline", tables[0][0], [row for table in tables for row in table[1:]])


if __name__ == "__main__":
    main()
