"""The recipe of the English pipeline."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import srsly

from recipes.english.cards import USES, write_cards
from recipes.english.later_pupils import (
    train_lemmatizer,
    train_parser,
    train_pupil_parser,
    train_senter,
)
from recipes.english.pupils import train_chunker, train_gold_chunker, train_tagger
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
from recipes.workspace import bundled, workspace
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.pretrained import load_bundled, step_path
from spacy_crfchunk.task_table import ALL, TASKS
from spacy_crfchunk.tasks.predictor import Predictor
from spacy_crfchunk.tasks.trained import Trained


def recipe() -> Recipe:
    tasks = [task for task in TASKS[ALL].needs if task != "morph"]  # its tagger sets features
    files = {TASKS[task].model: bundled(step_path("en", task).name) for task in tasks}
    cards = [path.with_suffix(".md") for path in files.values()]
    files["pupil-parser"] = pupil = workspace("english") / "pupil-parser.crf"

    def model(name: str, train: Callable[[], Trained[Any]], needs: list[str]) -> Step:
        return Step(name, lambda: _save(train(), files[name]), [files[name]], needs)

    steps = [
        Step("choose", choose_text, [chosen_path()]),
        Step("label", label_text, [labels_folder()]),
        model("tagger", lambda: Predictor(train_tagger(taught_text())), ["label"]),
        model("chunker", lambda: Predictor(train_chunker(taught_text())), ["label"]),
        model("senter", lambda: train_senter(taught_trees()), ["label"]),
        model("lemmatizer", train_lemmatizer, []),
        model("pupil-parser", lambda: train_pupil_parser(gold_trees(), taught_text()), ["label"]),
        model(
            "parser",
            lambda: train_parser(pupil, gold_trees()),
            ["tagger", "chunker", "pupil-parser"],
        ),
        Step("cards", write_cards, cards),
    ]
    return Recipe("english", list(USES), steps)


def choose_text() -> None:
    """Write the raw sentences that are most worth the teacher's time."""
    texts = hardest_first(train_gold_chunker())[:TAUGHT_SENTENCES]
    with atomic_file(chosen_path()) as file:
        file.write(srsly.json_dumps(texts).encode())


def _save(trained: Trained[Any], path: Path) -> None:
    with atomic_file(path) as file:
        file.write(trained.to_bytes())
    load_bundled.cache_clear()  # later steps must run the new model
