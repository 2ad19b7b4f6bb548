"""Measure the English models on raw text: `python -m experiments.english.evaluate`.

Fills the tables of docs/measurements/english-models.md, and writes the models' cards.
"""

import gc
from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np
import spacy
import srsly
from spacy.tokens import Doc, Span

from experiments.english import styles
from experiments.english.annotating import parsed, tokenized
from experiments.english.build import RECIPES, Recipe
from experiments.english.cards import write_card
from experiments.english.labelled import HELD_OUT_GENRES, TYPES, conll, gum
from experiments.english.passages import Passage, texts_of
from experiments.report import fill
from spacy_crfchunk.corpus import CHUNKS_KEY, Chunk, Sentence
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.pretrained import KINDS

PAGE = "measurements/english-models.md"

_PARAGRAPH = 5  # sentences
_STYLES = {
    "paragraphs": styles.paragraph,
    "paragraphs, hard-wrapped": styles.hard_wrapped,
    "paragraphs, lower case": styles.lower_case,
    "chat": styles.chat,
}
_BINS = (0.0, 0.5, 0.7, 0.9, 0.97, 1.0)
_THRESHOLDS = (0.0, 0.5, 0.7, 0.9, 0.97)


class Result(NamedTuple):
    scores: Scores
    probabilities: np.ndarray  # of each predicted chunk
    is_right: np.ndarray

    def percent(self, measure: str = "f", label: str | None = None) -> str:
        measures = self.scores.as_json()
        return f"{100 * (measures['per_type'][label] if label else measures)[measure]:.1f}"


def score(
    passages: Sequence[Passage], found: Sequence[Sequence[Span]], types: Sequence[str]
) -> Result:
    """A chunk is right if it has the type and the very characters of a gold one."""
    scores, is_right = Scores(), []
    for passage, spans in zip(passages, found, strict=True):
        gold = {chunk for chunk in passage.chunks if chunk.label in types}
        predicted = [Chunk(span.start_char, span.end_char, span.label_) for span in spans]
        scores.add(gold, predicted, token_starts=[])
        is_right += [chunk in gold for chunk in predicted]
    return Result(scores, np.zeros(0), np.array(is_right))


def score_model(recipe: Recipe, passages: Sequence[Passage], docs: Sequence[Doc]) -> Result:
    """Through the component, as users run it."""
    chunker = Chunker(spacy.blank("en"), "crf_chunker", {}, pretrained=None, store_scores=True)
    chunker.from_bytes(srsly.msgpack_dumps([recipe.path.read_bytes()]))
    found = [list(doc.spans[CHUNKS_KEY]) for doc in chunker.pipe(docs)]
    result = score(passages, found, TYPES if recipe.all_types else ["NP"])
    return result._replace(probabilities=np.array([s._.chunk_score for f in found for s in f]))


def score_all(passages: Sequence[Passage], **recipe: bool) -> dict[str, Result]:
    """The chunkers see no sentence boundaries, and the tagless one no tags."""
    texts = texts_of(passages)
    parses = parsed(texts)
    results = {"parser": score(passages, [list(doc.noun_chunks) for doc in parses], ["NP"])}
    with_tags = list(map(_with_tags, tokenized(texts), parses))
    for kind, docs in ("tagged", with_tags), ("tagless", tokenized(texts)):
        results[kind] = score_model(Recipe(kind, **recipe), passages, docs)
    return results


def _with_tags(doc: Doc, source: Doc) -> Doc:
    return doc.from_array(["TAG"], source.to_array(["TAG"]))  # type: ignore[arg-type]


def one_by_one(sentences: Sequence[Sentence]) -> list[Passage]:
    return [Passage.of([sentence]) for sentence in sentences]


def in_style(sentences: Sequence[Sentence], style: styles.Style) -> list[Passage]:
    random, starts = Random(0), range(0, len(sentences), _PARAGRAPH)
    return [style(sentences[start : start + _PARAGRAPH], random) for start in starts]


def reliability(results: Sequence[Result]) -> Iterator[list[str]]:
    for low, high in pairwise(_BINS):
        row = [f"{low:g} to {high:g}"]
        for _, probabilities, is_right in results:
            inside = (low < probabilities) & (np.minimum(probabilities, 1) <= high)
            claimed, observed = probabilities[inside].mean(), is_right[inside].mean()
            row.append(f"{claimed:.3f} / {observed:.3f} ({inside.sum():,})")
        yield row


def by_threshold(results: Sequence[Result]) -> Iterator[list[str]]:
    for threshold in _THRESHOLDS:
        row = [f"{threshold:g}"]
        for scores, probabilities, is_right in results:
            kept = is_right[probabilities >= threshold]
            row.append(f"{100 * kept.mean():.1f} / {100 * kept.sum() / scores.gold.total():.1f}")
        yield row


def main() -> None:
    gc.disable()
    test, modern = one_by_one(conll("test")), gum(*HELD_OUT_GENRES)
    news = score_all(test)
    news_all = score_all(test, all_types=True)
    held_out = {"sentences": score_all(one_by_one(modern), hold_out=True)}
    for name, style in _STYLES.items():
        held_out[name] = score_all(in_style(modern, style), hold_out=True)

    systems = [*KINDS, "parser"]
    rows = {"CoNLL-2000 test, sentences": news} | {f"GUM, {k}": v for k, v in held_out.items()}
    header = ["Text", "Tagged", "Tagless", "Parser's `noun_chunks`"]
    fill(PAGE, "np", header, [[k, *(v[s].percent() for s in systems)] for k, v in rows.items()])
    fill(
        PAGE,
        "types",
        ["Model", "All", *TYPES],
        [[k, *(news_all[k].percent(label=t) for t in (None, *TYPES))] for k in KINDS],
    )
    texts = {"CoNLL-2000": news, "GUM": held_out["sentences"]}
    columns = {f"{text}, {kind}": v[kind] for text, v in texts.items() for kind in KINDS}
    fill(PAGE, "reliability", ["Probability", *columns], reliability(list(columns.values())))
    fill(PAGE, "threshold", ["Threshold", *columns], by_threshold(list(columns.values())))

    for recipe in RECIPES.values():
        if not recipe.hold_out:
            results = {"CoNLL-2000's test file": (news_all if recipe.all_types else news)}
            if not recipe.all_types:
                results["GUM's court and voyage genres, by a twin that never saw them"] = texts[
                    "GUM"
                ]
            figures = [
                [text, *map(result[recipe.kind].percent, ("precision", "recall", "f"))]
                for text, result in results.items()
            ]
            write_card(recipe, figures)


if __name__ == "__main__":
    main()
