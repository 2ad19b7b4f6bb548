"""Open the pipelines that are to be scored, and say in words what of each is scored."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import spacy
from spacy.language import Language

from spacy_crfchunk.commands.bundled import add_bundled_chunker, blank_for
from spacy_crfchunk.commands.loading import (
    BLANK,
    load_pipeline,
    refuse_undownloaded,
)
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.sources import STDIN
from spacy_crfchunk.errors import ModelError, SettingsError
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.settings import load_code
from spacy_crfchunk.task_table import DEFAULT_TASK, TASKS
from spacy_crfchunk.tasks.chunk.chunk_scorer import PARSERS
from spacy_crfchunk.tasks.components import Feed, component_names
from spacy_crfchunk.tasks.scorer import TaskScorer, Types


class ScoredPipeline(NamedTuple):
    """A pipeline, the name that the user gave, and which bundled chunker was added, if any."""

    nlp: Language
    name: str
    pretrained: str | None = None

    def describe(self, gold: Sequence[Sentence], scorer: TaskScorer, feed: Feed) -> str:
        """Say which part of the pipeline is scored, judging by the first sentences of the gold."""
        references = [to_doc(sentence, self.nlp.vocab) for sentence in gold]
        return scorer.describe(self.nlp, self.name, references, feed, self._bundled_chunker())

    def _bundled_chunker(self) -> str | None:
        if self.pretrained is None:
            return None
        model = f"the bundled {LANGUAGES[str(self.nlp.lang)].name} chunker"
        model += f" (--pretrained {self.pretrained})" * (self.pretrained != "auto")
        return model if self.name.startswith(BLANK) else f"{model} in {self.name}"


def scorer_for(task: str, types: Types = None) -> TaskScorer:
    """Return the scorer that a task's row names."""
    if not (task in TASKS and TASKS[task].scorer):
        scored = ", ".join(name for name, spec in TASKS.items() if spec.scorer)
        raise SettingsError(f"--task cannot be {task!r} here. Score one of {scored}.")
    return load_code(TASKS[task].scorer)(task, types)


def task_of(nlp: Language) -> str:
    """Return what a pipeline is scored on by default: the last task for which it has our model."""
    for name, spec in reversed(TASKS.items()):
        if spec.scorer and scorer_for(name).is_in(nlp):
            return name
    if component_names(nlp, *PARSERS):
        return DEFAULT_TASK
    raise ModelError(
        "The pipeline has no parser and no CRF chunker, tagger or segmenter. Name one that "
        "`crfchunk train` wrote, or score its tags or words with --task."
    )


def open_systems(
    names: Sequence[str], task: str | None, types: str | None, pretrained: str | None
) -> list[ScoredPipeline | None]:
    """Return the pipeline that each name stands for, or None if it is a file of predictions.

    A name such as "blank:en" gets the bundled model for the task. `pretrained` says which chunker
    that is. If there is no such name, it puts that chunker into the first pipeline that has none.
    """
    spec = scorer_for(task or DEFAULT_TASK).spec
    is_chunking = spec.gold == "chunks"
    opened = [
        None if _is_file(name) else ScoredPipeline(_open(name, task or DEFAULT_TASK), name)
        for name in names
    ]
    bare = {i: s for i, s in enumerate(opened) if s and not component_names(s.nlp, "crf_chunker")}
    chosen = [i for i in bare if names[i].startswith(BLANK)] or list(bare)[: 1 if pretrained else 0]
    if pretrained and not (chosen and is_chunking):
        raise SettingsError(
            "--pretrained chooses a bundled chunker, and none is being scored. Name one, as in "
            "blank:en, or leave the flag out."
        )
    for i in chosen if is_chunking else ():
        add_bundled_chunker(bare[i].nlp, pretrained, types)
        opened[i] = bare[i]._replace(pretrained=pretrained or "auto")
    return opened


def _open(name: str, task: str) -> Language:
    spec = TASKS[task]
    if not name.startswith(BLANK) or spec.factory is None:
        return load_pipeline(name)
    nlp = blank_for(name.removeprefix(BLANK), task)
    if spec.gold != "chunks":  # `open_systems` chooses among the bundled chunkers
        for each in [*(TASKS[step] for step in spec.needs), spec]:
            nlp.add_pipe(str(each.factory))
    return nlp


def _is_file(name: str) -> bool:
    """Tell a file of predictions, or a folder of them, from a pipeline."""
    if name.startswith(BLANK):
        return False
    path = Path(name)
    if name == STDIN or (path.exists() and not path.is_dir()):
        return True
    if spacy.util.is_package(name):
        return False
    if not path.exists():
        refuse_undownloaded(name)
        raise SettingsError(
            f"{name} is neither a pipeline nor a file. Give the folder that `crfchunk train -o` "
            "wrote, an installed package, a bundled model such as blank:en, or a file of "
            "predictions."
        )
    return not any((path / part).exists() for part in ("config.cfg", "meta.json"))
