"""The card beside each bundled model."""

from collections.abc import Sequence
from pathlib import Path

from experiments.report import markdown_table
from recipes.conll.build import Recipe
from spacy_crfchunk.chain.model.storage import load_model

_INPUT = {
    "tagged": "Tokens with Penn Treebank tags, as spaCy's English pipelines give them",
    "tagless": "Tokens from spaCy's English tokenizer, and nothing else",
}
_LIMIT = {
    "tagged": "It learned from the tags of `en_core_web_sm` 3.8, and repeats many of a tagger's\n"
    "  mistakes, above all in headlines. That tagger has seen the Wall Street Journal, which\n"
    "  flatters the CoNLL-2000 figure.",
    "tagless": "It often mistakes a word that can be a noun or a verb, above all in commands,\n"
    "  headlines and text with no punctuation.",
}


def write_card(recipe: Recipe, figures: Sequence[Sequence[str]]) -> None:
    model = load_model(recipe.path)
    card = (Path(__file__).with_name("templates") / "card.md").read_text("utf-8")
    text = card.format(
        name=recipe.path.stem,
        types=", ".join(model.tags.types),
        input=_INPUT[recipe.kind],
        templates=len(model.structure.templates),
        weights=model.weight_count,
        megabytes=recipe.path.stat().st_size / 1e6,
        tokens=model.meta["training"]["tokens"],
        figures=markdown_table(["Text", "Precision", "Recall", "F"], figures),
        limit=_LIMIT[recipe.kind],
    )
    recipe.path.with_suffix(".md").write_text(text, "utf-8")
