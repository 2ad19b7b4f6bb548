"""Measure the four English models that follow CoNLL-2000, on raw text.

`python -m experiments.conll` fills the tables of docs/measurements/conll-models.md.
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
from recipes.conll.labelled import HELD_OUT_GENRES, TYPES, conll, gum
from recipes.conll.pupils import Variant
from recipes.english.passages import Passage, texts_of
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.corpus import CHUNKS_KEY
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.pretrained import KINDS

PAGE = "measurements/conll-models.md"


def score_model(variant: Variant, passages: Sequence[Passage], docs: Sequence[Doc]) -> Result:
    """Through the component, as users run it."""
    chunker = Chunker(spacy.blank("en"), "crf_chunker", {}, pretrained=None, store_scores=True)
    chunker.use_model(load_model(variant.path))
    found = [list(doc.spans[CHUNKS_KEY]) for doc in chunker.pipe(docs)]
    result = score(passages, found, TYPES if variant.all_types else ["NP"])
    return result._replace(probabilities=np.array([s._.chunk_score for f in found for s in f]))


def score_all(passages: Sequence[Passage], **variant: bool) -> dict[str, Result]:
    """The chunkers see no sentence boundaries, and the tagless one no tags."""
    texts = texts_of(passages)
    parses = parsed(texts)
    results = {"parser": score(passages, [list(doc.noun_chunks) for doc in parses], ["NP"])}
    with_tags = list(map(_with_tags, tokenized(texts), parses))
    for kind, docs in ("tagged", with_tags), ("tagless", tokenized(texts)):
        results[kind] = score_model(Variant(kind, **variant), passages, docs)
    return results


def _with_tags(doc: Doc, source: Doc) -> Doc:
    return doc.from_array(["TAG"], source.to_array(["TAG"]))  # type: ignore[arg-type]


def card_figures() -> dict[Variant, list[list[str]]]:
    """For each bundled model, rows of a text with the precision, recall and F on it."""
    test, modern = one_by_one(conll("test")), one_by_one(gum(*HELD_OUT_GENRES))
    news = "CoNLL-2000's test file"
    twins = "GUM's court and voyage (development text), by a twin that never saw them"
    results = {
        False: {news: score_all(test), twins: score_all(modern, hold_out=True)},
        True: {news: score_all(test, all_types=True)},
    }
    return {
        Variant(kind, all_types): [
            [text, *map(result[kind].percent, ("precision", "recall", "f"))]
            for text, result in texts.items()
        ]
        for kind in KINDS
        for all_types, texts in results.items()
    }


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


if __name__ == "__main__":
    main()
