"""Measure the four models on raw text: `python -m recipes.conll.evaluate`.

Fills the tables of docs/measurements/conll-models.md, and writes the models' cards.
"""

import gc
from collections.abc import Sequence

import numpy as np
import spacy
from spacy.tokens import Doc

from experiments.english.scoring import (
    STYLES,
    Result,
    by_threshold,
    in_style,
    one_by_one,
    reliability,
    score,
)
from experiments.report import fill
from recipes.conll.annotating import parsed, tokenized
from recipes.conll.build import RECIPES, Recipe
from recipes.conll.cards import write_card
from recipes.conll.labelled import HELD_OUT_GENRES, TYPES, conll, gum
from recipes.english.passages import Passage, texts_of
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.corpus import CHUNKS_KEY
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.pretrained import KINDS

PAGE = "measurements/conll-models.md"


def score_model(recipe: Recipe, passages: Sequence[Passage], docs: Sequence[Doc]) -> Result:
    """Through the component, as users run it."""
    chunker = Chunker(spacy.blank("en"), "crf_chunker", {}, pretrained=None, store_scores=True)
    chunker.use_model(load_model(recipe.path))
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


def main() -> None:
    gc.disable()
    test, modern = one_by_one(conll("test")), gum(*HELD_OUT_GENRES)
    news = score_all(test)
    news_all = score_all(test, all_types=True)
    held_out = {"sentences": score_all(one_by_one(modern), hold_out=True)}
    for name, style in STYLES.items():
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
                results[
                    "GUM's court and voyage (development text), by a twin that never saw them"
                ] = texts["GUM"]
            figures = [
                [text, *map(result[recipe.kind].percent, ("precision", "recall", "f"))]
                for text, result in results.items()
            ]
            write_card(recipe, figures)


if __name__ == "__main__":
    main()
