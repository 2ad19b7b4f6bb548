"""Pipelines and prediction files, put to one gold corpus on equal terms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from spacy_crfchunk.commands.conventions import conventions_of, reading_options
from spacy_crfchunk.commands.evaluating import Feed, Types, predict, scored_types, task_of
from spacy_crfchunk.commands.loading import load_pipeline
from spacy_crfchunk.commands.predictions import PredictionFile, check_same_tokens
from spacy_crfchunk.corpus import ReadOptions, Sentence, read_sentences, to_doc
from spacy_crfchunk.corpus.sources import STDIN
from spacy_crfchunk.errors import CorpusError, SettingsError, warn
from spacy_crfchunk.evaluation.alignment import Aligned, visible_words
from spacy_crfchunk.settings import parse_types


class Evaluation:
    """Without a corpus, the gold is that of the files which have a gold column."""

    def __init__(
        self,
        systems: Sequence[str],
        corpus: str | None,
        reading: Mapping[str, Any],
        *,
        task: str | None = None,
        types: str | None = None,
        feed: Feed = "tagged",
    ) -> None:
        if [*systems, corpus].count(STDIN) > 1:
            raise SettingsError("Standard input can be read only once. Name a file for the other.")
        loaded = {name: load_pipeline(name) for name in systems if not _is_file(name)}
        self.pipelines, self._feed = list(loaded.values()), feed
        if feed != "tagged" and not loaded:
            raise SettingsError("--retag and --raw are for pipelines, not files. Leave them out.")
        self.task = task or self._common_task()
        if types is not None and self.task != "chunk":
            raise SettingsError(f"--types is for --task chunk, not {self.task}. Leave it out.")
        asked = parse_types(types)
        self.types = asked if types is not None or self.task != "chunk" else self._common_types()

        options = replace(self._conventions(reading), task=self.task, types=asked)
        # Flags that describe a layout describe the gold's.
        for_files = replace(options, format=None, columns=None) if corpus else options
        self._systems = [
            loaded[name]
            if name in loaded
            else PredictionFile(name, replace(for_files, label_last=False))
            for name in systems
        ]
        self.gold = list(read_sentences(corpus, options)) if corpus else self._gold_columns()

    @cached_property
    def words(self) -> list[list[str]]:
        return [visible_words(sentence.words) for sentence in self.gold]

    def predictions(self) -> list[list[Aligned]]:
        """For each system, each gold text beside what it found there."""
        results = [self._predict(system) for system in self._systems]
        if not any(text.gold for text in results[0]):
            wanted = f" of type {' or '.join(self.types)}" if self.types else ""
            raise CorpusError(
                f"{self.gold[0].source} has no whole gold chunk{wanted}, so there is nothing to "
                "score. Check the corpus, or choose other --types."
            )
        return results

    def _predict(self, system: Language | PredictionFile) -> list[Aligned]:
        if isinstance(system, PredictionFile):
            return system.align(self.gold, self.types)
        references = [to_doc(sentence, system.vocab) for sentence in self.gold]
        return predict(system, references, self.task, self._feed, self.types)

    def _common_task(self) -> str:
        tasks = sorted({task_of(nlp) for nlp in self.pipelines}) or ["chunk"]
        if len(tasks) > 1:
            raise SettingsError(
                f"The pipelines are for different tasks, {' and '.join(tasks)}. Choose with --task."
            )
        return tasks[0]

    def _common_types(self) -> Types:
        limits = [set(types) for types in map(scored_types, self.pipelines) if types]
        if limits and not set.intersection(*limits):
            raise SettingsError("The pipelines have no chunk type in common. Choose with --types.")
        return sorted(set.intersection(*limits)) if limits else None

    def _conventions(self, reading: Mapping[str, Any]) -> ReadOptions:
        """Those of the corpus that the first pipeline was trained on."""
        if not self.pipelines:
            return ReadOptions(**reading)
        first, *others = (reading_options(nlp, reading) for nlp in self.pipelines)
        if any(conventions_of(other) != conventions_of(first) for other in others):
            warn(
                "The pipelines' training corpora were read by different conventions "
                "(--join-possessives, --np-rule). The gold is read by the first one's."
            )
        return replace(first, lang=first.lang or self.pipelines[0].lang)

    def _gold_columns(self) -> list[Sentence]:
        golds = [
            each.gold for each in self._systems if isinstance(each, PredictionFile) and each.gold
        ]
        if not golds:
            raise SettingsError(
                "There is no gold to score against. Name a CORPUS, or give a file whose last two "
                "columns are the gold and the predicted chunk tag."
            )
        for other in golds[1:]:
            check_same_tokens(golds[0], other)
            for ours, theirs in zip(golds[0], other, strict=True):
                if ours.chunks != theirs.chunks:
                    raise CorpusError(
                        f"The gold columns of {ours.source} (line {ours.line}) and {theirs.source} "
                        f"(line {theirs.line}) differ. Name the CORPUS to score both against."
                    )
        return golds[0]


def _is_file(name: str) -> bool:
    """Or a folder of files, as opposed to a pipeline's folder or package."""
    path = Path(name)
    if name == STDIN or (path.exists() and not path.is_dir()):
        return True
    if spacy.util.is_package(name):
        return False
    if not path.exists():
        raise SettingsError(
            f"{name} is neither a pipeline nor a file. Give the folder that `crfchunk train -o` "
            "wrote, an installed package such as en_core_web_sm, or a file of predictions."
        )
    return not any((path / part).exists() for part in ("config.cfg", "meta.json"))
