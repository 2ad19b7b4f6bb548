"""What the card of each of the four models says."""

from collections.abc import Sequence

from experiments.conll import card_figures
from recipes.cards import Card, size
from recipes.conll.pupils import Variant
from spacy_crfchunk.chain.model.storage import load_model

USES = {
    "conll2000": "Labelled chunks, from its training file",
    "gum": "Chunks derived by rule from the trees of six genres, which are parser output",
    "UD_English-EWT": "Model-labelled text, from its development and test files; lexicon",
    "wordnet": "Model-labelled text, from its example sentences; lexicon",
    "sotu": "Model-labelled text; lexicon",
    "wikipedia": "Model-labelled text; lexicon",
    "lemminflect": "Lexicon",
    "en_core_web_sm": "Tags and parses of the text above",
}

_INPUT = {
    "tagged": "Tokens with Penn Treebank tags, as spaCy's English pipelines give them",
    "tagless": "Tokens from spaCy's English tokenizer, and nothing else",
}
_LIMIT = {
    "tagged": "It learned from the tags of `en_core_web_sm` 3.8, and repeats many of a tagger's "
    "mistakes, above all in headlines. That tagger has seen the Wall Street Journal, which "
    "flatters the CoNLL-2000 figure.",
    "tagless": "It often mistakes a word that can be a noun or a verb, above all in commands, "
    "headlines and text with no punctuation.",
}


def write_cards() -> None:
    """Score each model, and write its card."""
    for variant, figures in card_figures().items():
        card(variant, figures).write(variant.path.with_suffix(".md"))


def card(variant: Variant, figures: Sequence[Sequence[str]]) -> Card:
    model = load_model(variant.path)
    tokens = model.meta["training"]["tokens"]
    return Card(
        title=variant.path.stem,
        summary="A first-order conditional random field that chunks English. A possessive is one "
        "chunk with what it possesses.",
        recipe="conll",
        facts={
            "Finds": ", ".join(model.tags.types),
            "Needs": _INPUT[variant.kind],
            "Size": size(variant.path, model.weight_count),
            "Trained on": f"{tokens:,} tokens, counting repeats in other styles",
        },
        method="From raw text, a sentence at a time, by exact character spans "
        "(`python -m experiments.conll`).",
        figures=[["Text", "Precision", "Recall", "F"], *figures],
        uses=USES,
        contents="The file holds hashed features and their weights, and no running text. If your "
        "use needs a licence for all training data, train a model without CoNLL-2000.",
        limits=[
            _LIMIT[variant.kind],
            'Chunks are flat and follow CoNLL-2000: "salt and pepper" is often one chunk, and "the '
            'price of salt" is always two.',
            "The labelled text is newspaper text of 1989 and edited modern prose. Chat, lists and "
            "headlines were imitated from it, and the model has not been measured on real ones.",
        ],
    )
