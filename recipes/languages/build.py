"""The recipe of the languages besides English: a teacher, then a step for each language."""

from functools import partial

from recipes.languages import teacher
from recipes.languages.cards import write_cards
from recipes.languages.gold import CODES, treebanks
from recipes.languages.labelling import label_language
from recipes.languages.pupil import (
    gather,
    model_path,
    pos_model_path,
    train_language,
    train_pos_model,
)
from recipes.languages.raw_text import write_common_words
from recipes.steps import Recipe, Step
from recipes.workspace import bundled
from spacy_crfchunk.chain.model.storage import save_model
from spacy_crfchunk.pretrained.language_check import COMMON_WORDS
from spacy_crfchunk.pretrained.languages import LANGUAGES


def recipe() -> Recipe:
    gold = [name for code in CODES for name in treebanks(code)]
    return Recipe(
        "languages",
        [*gold, teacher.ENCODER, "ntrex", "lingua", "xquad", "wordfreq"],
        [
            Step("teacher", teacher.train_teacher, [teacher.teacher_folder()]),
            *map(_step, CODES),
            Step("common-words", write_common_words, [bundled(COMMON_WORDS.name)], needs=[]),
            Step("cards", write_cards, [bundled(f"{code}.md") for code in CODES]),
        ],
    )


def build_language(code: str) -> None:
    """Have the teacher label the language's raw text, and train its models."""
    label_language(code, teacher.load_teacher())
    save_model(train_language(code, gather(code)), model_path(code))
    if LANGUAGES[code].reads_pos:
        save_model(train_pos_model(code), pos_model_path(code))


def _step(code: str) -> Step:
    outputs = [model_path(code), *[pos_model_path(code)] * LANGUAGES[code].reads_pos]
    return Step(code, partial(build_language, code), outputs, needs=["teacher"])
