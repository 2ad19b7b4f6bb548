"""What 300 sentences of another kind do to a bundled model: `python -m experiments.adapting`.

Settings are compared on development sentences, and the defaults are then scored on test sentences.
"""

import functools
import warnings
from collections.abc import Iterator, Sequence
from statistics import mean
from typing import Any, NamedTuple

from experiments.report import fill
from recipes.english import teacher
from recipes.english.treebanks import craft, ewt, gum
from recipes.inputs import require
from recipes.languages.gold import read_gold, read_treebank
from recipes.manifest import pinned
from recipes.workspace import workspace
from spacy_crfchunk.commands.building import start_pipeline, train_pipeline
from spacy_crfchunk.commands.systems import scorer_for
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.docs import joined_docs
from spacy_crfchunk.errors import CrfChunkWarning
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.recipe import Recipe

PAGE = "measurements/adapting.md"
LEARNED, MOST_SCORED = 300, 600  # sentences
GRIDS = {"sigma": (0.1, 0.3, 0.5, 1.0, 2.0), "max_iter": (1, 2, 3, 5, 10)}
TREEBANKS = {
    "en": "English-Atis",
    "fr": "French-ParisStories",
    "ko": "Korean-KSL",
    "ro": "Romanian-SiMoNERo",
    "ru": "Russian-Poetry",
    "tr": "Turkish-Tourism",
}


class Case(NamedTuple):
    """Sentences to learn, others of their kind, and some of the kind that the model knew."""

    task: str
    lang: str
    name: str
    learned: Sequence[Sentence]
    new: Sequence[Sentence]
    old: Sequence[Sentence]


def cases(*, final: bool) -> Iterator[Case]:
    """Only the `final` cases are scored on test sentences."""
    web = ewt("test" if final else "dev")[::3]
    for lang, name in TREEBANKS.items():
        development = _treebank(name, "dev")
        new = _treebank(name, "test") if final else development[LEARNED:]
        old = web if lang == "en" else getattr(read_gold(lang), "test" if final else "development")
        yield Case("chunk", lang, name, development[:LEARNED], new, old)
    # Atis has no Penn tags. The English models have seen neither of these genres.
    genre = "voyage" if final else "court"
    sentences = gum("test", (genre,))
    for task in "sentences", "tag", "lemma":
        yield Case(task, "en", f"GUM, {genre}", sentences[:LEARNED], sentences[LEARNED:], web)
    # Only CRAFT has gold trees with spaCy's labels, so it stands for the old kind.
    queries = _parsed("dev")
    new = _parsed("test") if final else queries[LEARNED:]
    old = craft("test" if final else "dev")[::3]
    yield Case("parse", "en", "English-Atis, model-labelled", queries[:LEARNED], new, old)


def scores(case: Case, **given: Any) -> tuple[float, float]:
    """The scores on the new kind and the old, after `train --init` or, with no settings, before."""
    recipe = Recipe(given={"task": case.task, **given}, init=case.lang, is_bundled=True)
    nlp = start_pipeline(recipe)
    if given:
        train_pipeline(nlp, recipe, [to_doc(sentence, nlp.vocab) for sentence in case.learned])

    def score(sentences: Sequence[Sentence]) -> float:
        docs = [to_doc(sentence, nlp.vocab) for sentence in sentences[:MOST_SCORED]]
        docs = joined_docs(docs, TASKS[case.task].passage)
        return 100 * Scores.of(scorer_for(case.task).predict(nlp, docs, "text")).f

    return score(case.new), score(case.old)


def compare_settings(trials: Sequence[Case], name: str) -> None:
    """Fill the table of one setting, for the tasks that it is the main one of."""
    rows, choices = [], [{}, *({name: value} for value in GRIDS[name])]
    for task, spec in TASKS.items():
        own = [case for case in trials if case.task == task]
        if own and name == next(filter(spec.settings.__contains__, GRIDS)):
            runs = [[scores(case, **given) for case in own] for given in choices]
            cells = (" / ".join(f"{mean(s):.1f}" for s in zip(*run, strict=True)) for run in runs)
            rows.append([spec.model, *cells])
    fill(PAGE, name, ["Model", "Before", *(f"{value:g}" for value in GRIDS[name])], rows)


def main() -> None:
    warnings.simplefilter("ignore", CrfChunkWarning)
    trials = list(cases(final=False))
    for name in GRIDS:
        compare_settings(trials, name)

    rows = []
    for case in cases(final=True):
        pairs = zip(scores(case), scores(case, seed=0), strict=True)
        rows.append([TASKS[case.task].model, case.name, *(f"{n:.1f}" for p in pairs for n in p)])
    header = ["Model", "New kind of text", "On it, before", "After", "On the old, before", "After"]
    fill(PAGE, "gains", header, rows)


@functools.cache
def _treebank(name: str, part: str) -> list[Sentence]:
    (file,) = (file for file in pinned(f"UD_{name}").files if f"-ud-{part}." in file)
    return read_treebank(require(file))


def _parsed(part: str) -> list[Sentence]:
    """Atis's queries, with the trees that `en_core_web_trf` gives them."""
    texts = [sentence.text for sentence in _treebank("English-Atis", part)]
    folder = workspace("adapting")
    if len(list(teacher.labelled(texts, folder))) < len(texts):
        teacher.label(texts, folder, teacher.Teacher())
    return list(teacher.labelled(texts, folder))


if __name__ == "__main__":
    main()
