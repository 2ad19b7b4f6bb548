"""The recipe of the four models: a teacher, each model, and their cards."""

import warnings
from functools import partial
from pathlib import Path

from recipes.conll.cards import USES, write_cards
from recipes.conll.labelled import training_parts
from recipes.conll.lexicon import lexicon_text
from recipes.conll.pupils import VARIANTS, Variant, train
from recipes.conll.teacher import train_teacher
from recipes.conll.training_text import parsed_raw_text, teacher_path
from recipes.steps import Recipe, Step
from spacy_crfchunk.chain.model.storage import save_model
from spacy_crfchunk.features.english import LEXICON

_CROSSING = ".*cross a sentence boundary"  # such a boundary is one that the parser made up


def recipe() -> Recipe:
    cards = [each.path.with_suffix(".md") for each in VARIANTS.values() if not each.hold_out]
    return Recipe(
        "conll",
        list(USES),
        [
            # A new lexicon spoils every model that was trained with the old one.
            Step("lexicon", _write_lexicon, [Path(str(LEXICON))], on_request=True),
            Step("teacher", _build_teacher, [teacher_path()]),
            *(Step(name, partial(_build, each), [each.path]) for name, each in VARIANTS.items()),
            Step("cards", write_cards, cards),
        ],
    )


def _write_lexicon() -> None:
    Path(str(LEXICON)).write_text(lexicon_text(parsed_raw_text()), "utf-8")


def _build_teacher() -> None:
    """One teacher serves the bundled models and their twins, so it too sees no held-out text."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _CROSSING)
        save_model(train_teacher(list(training_parts(hold_out=True).values())), teacher_path())


def _build(variant: Variant) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _CROSSING)
        save_model(train(variant), variant.path)
