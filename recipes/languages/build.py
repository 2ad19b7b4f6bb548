"""The recipe of the languages besides English: a teacher, then two steps for each language."""

from functools import partial
from pathlib import Path
from typing import Any

from recipes.languages import later_pupils, pupils, teacher
from recipes.languages.cards import write_cards
from recipes.languages.gold import CODES, treebanks
from recipes.languages.labelling import label_language, labels_path
from recipes.languages.material import Material, gather
from recipes.languages.raw_text import SOURCES
from recipes.languages.tokenizers import blank
from recipes.languages.word_lists import write_common_words
from recipes.steps import Recipe, Step
from recipes.workspace import bundled
from spacy_crfchunk.chain.model.storage import save_model
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.pretrained import pos_model_path, step_path
from spacy_crfchunk.pretrained.language_check import COMMON_WORDS
from spacy_crfchunk.pretrained.languages import LANGUAGES


def recipe() -> Recipe:
    gold = [name for code in CODES for name in treebanks(code)]
    return Recipe(
        "languages",
        [*gold, teacher.ENCODER, *SOURCES, "wordfreq"],
        [
            Step("teacher", teacher.train, [teacher.teacher_path()]),
            *(step for code in CODES for step in _steps(code)),
            Step("common-words", write_common_words, [bundled(COMMON_WORDS.name)], needs=[]),
            Step("cards", write_cards, [bundled(f"{code}.md") for code in CODES]),
        ],
    )


def train_language(code: str) -> None:
    """Train each step of the language's pipeline in turn, and write it into the package."""
    row, material = LANGUAGES[code], gather(code)
    if not row.spaced:
        save_model(pupils.train_segmenter(material), _path(code, "segment"))
    save_model(pupils.train_senter(material), _path(code, "sentences"))
    restyled = pupils.restyled_sets(material)
    save_model(pupils.train_tagger(material, restyled), _path(code, "tag"))
    save_model(pupils.train_chunker(material, restyled), _path(code, "chunk"))
    if row.reads_pos:
        save_model(pupils.train_pos_model(restyled), bundled(pos_model_path(code).name))
    if row.has_features:
        _write(later_pupils.train_morphologizer(material), _path(code, "morph"))
    _write(later_pupils.train_lemmatizer(material), _path(code, "lemma"))
    _write(_train_parser(material), _path(code, "parse"))


def _train_parser(material: Material) -> Any:
    nlp = blank(material.code)
    nlp.add_pipe("crf_tagger")
    if LANGUAGES[material.code].has_features:
        nlp.add_pipe("crf_morphologizer")
    nlp.add_pipe("crf_chunker")
    return later_pupils.train_parser(material, nlp)


def _steps(code: str) -> list[Step]:
    row, labels = LANGUAGES[code], f"{code}-labels"
    tasks = ["sentences", "tag", "lemma", "chunk", "parse"]
    tasks += ["segment"] * (not row.spaced) + ["morph"] * row.has_features
    models = [_path(code, task) for task in tasks]
    models += [bundled(pos_model_path(code).name)] * row.reads_pos
    return [
        Step(labels, partial(label_language, code), [labels_path(code)], needs=["teacher"]),
        Step(code, partial(train_language, code), models, needs=[labels]),
    ]


def _path(code: str, task: str) -> Path:
    return bundled(step_path(code, task).name)


def _write(model: Any, path: Path) -> None:
    with atomic_file(path) as file:
        file.write(model.to_bytes())
