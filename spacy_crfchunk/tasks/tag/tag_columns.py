"""Which of a corpus's two columns of tags are worth a tagger each."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from spacy.attrs import POS, TAG
from spacy.language import Language
from spacy.tokens import Doc

from spacy_crfchunk.tasks.components import (
    next_component,
)
from spacy_crfchunk.tasks.inputs import mostly_have
from spacy_crfchunk.tasks.recipe import Recipe, Watch

# A treebank's own tags are learned beside the universal ones if there are at most so many.
_MOST_FINE_TAGS = 70


def tag_columns(docs: Sequence[Doc]) -> list[str]:
    """Return the values of `tag_column` to train: a treebank's own tags only if they are few."""
    if not mostly_have("pos", docs):
        return ["fine"]
    return ["fine", "universal"] if has_few_fine_tags(docs) else ["universal"]


def has_few_fine_tags(docs: Sequence[Doc]) -> bool:
    """Tell whether the corpus has a small tag set of its own, beside the universal tags."""
    tags, universal = np.concatenate([doc.to_array([TAG, POS]) for doc in docs]).T
    return bool((tags != universal).any()) and len(np.unique(tags)) <= _MOST_FINE_TAGS


def add_tagger(nlp: Language, config: Mapping[str, Any]) -> Any:
    """Add an untrained tagger before what reads its tags. A second one is named crf_pos_tagger."""
    name = "crf_tagger" if "crf_tagger" not in nlp.component_names else "crf_pos_tagger"
    return nlp.add_pipe("crf_tagger", name, config=dict(config), before=next_component(nlp, "tag"))


def train_taggers(
    nlp: Language, recipe: Recipe, docs: Sequence[Doc], dev: Sequence[Doc], watch: Watch
) -> None:
    """Train a new tagger for each of the corpus's `tag_columns`."""
    for column in tag_columns(docs):
        tagger = add_tagger(nlp, recipe.config() | {"tag_column": column})
        with watch("tag") as observer:
            tagger.fit(docs, dev=dev, on_iteration=observer)
