"""The recipe of the English pipeline."""

from collections.abc import Callable
from typing import Any

import srsly

from recipes.english import later_pupils, pupils
from recipes.english.cards import USES, write_cards
from recipes.english.selection import hardest_first
from recipes.english.taught import (
    TAUGHT_SENTENCES,
    chosen_path,
    gold_trees,
    label_text,
    labels_folder,
    taught_text,
    taught_trees,
)
from recipes.steps import Recipe, Step
from recipes.workspace import bundled
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.pretrained import load_bundled, step_path
from spacy_crfchunk.task_table import ALL, TASKS
from spacy_crfchunk.tasks.predictor import Predictor
from spacy_crfchunk.tasks.trained import Trained


def recipe() -> Recipe:
    cards = [bundled(step_path("en", task).name).with_suffix(".md") for task in TASKS[ALL].needs]
    steps = [
        Step("choose", choose_text, [chosen_path()]),
        Step("label", label_text, [labels_folder()]),
        _model("tag", lambda: Predictor(pupils.train_tagger(taught_text())), ["label"]),
        _model("chunk", lambda: Predictor(pupils.train_chunker(taught_text())), ["label"]),
        _model("sentences", lambda: later_pupils.train_senter(taught_trees()), ["label"]),
        _model("lemma", later_pupils.train_lemmatizer, []),
        _model(
            "parse",
            lambda: later_pupils.train_parser(gold_trees(), taught_text()),
            ["label"],
        ),
        Step("cards", write_cards, cards),
    ]
    return Recipe("english", list(USES), steps)


def choose_text() -> None:
    """Write the raw sentences that are most worth the teacher's time."""
    texts = hardest_first(pupils.train_gold_chunker())[:TAUGHT_SENTENCES]
    with atomic_file(chosen_path()) as file:
        file.write(srsly.json_dumps(texts).encode())


def _model(task: str, train: Callable[[], Trained[Any]], needs: list[str]) -> Step:
    """The step that trains a task's model. It is named after the model, such as "tagger"."""
    path = bundled(step_path("en", task).name)

    def run() -> None:
        content = train().to_bytes()
        with atomic_file(path) as file:
            file.write(content)
        load_bundled.cache_clear()  # later steps must run the new model

    return Step(TASKS[task].model, run, [path], needs)
