"""`crfchunk evaluate` and `compare`: pipelines and prediction files, scored on one gold corpus."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from spacy_crfchunk.commands.conventions import conventions_of, reading_options
from spacy_crfchunk.commands.predictions import PredictionFile, check_same_tokens
from spacy_crfchunk.commands.systems import ScoredPipeline, open_systems, scorer_for, task_of
from spacy_crfchunk.corpus import ReadOptions, Sentence, read_sentences, to_doc
from spacy_crfchunk.corpus.passages import running_text
from spacy_crfchunk.corpus.sources import STDIN, list_files, source_name
from spacy_crfchunk.errors import CorpusError, SettingsError, warn
from spacy_crfchunk.evaluation import significance
from spacy_crfchunk.evaluation.alignment import Aligned, visible_words
from spacy_crfchunk.evaluation.mistakes import commonest_mistakes
from spacy_crfchunk.files import atomic_file, refuse_overwriting
from spacy_crfchunk.settings import parse_types
from spacy_crfchunk.task_table import DEFAULT_TASK, TASKS
from spacy_crfchunk.tasks.chunk.chunk_scorer import scored_types
from spacy_crfchunk.tasks.components import Feed, first_component
from spacy_crfchunk.tasks.inputs import SAMPLE
from spacy_crfchunk.tasks.scorer import Types


class Evaluation:
    """Some systems and the gold that they are scored on, all on the same terms.

    Args:
        systems: Each a pipeline's folder or package, "blank:LANG" for a bundled model, or a file
            of predictions.
        corpus: The gold. If it is None, the gold column of the prediction files is used.
        reading: The flags for reading corpora, as fields of `ReadOptions`.
        task: What to score. By default it is what the pipelines do.
        types: The chunk types to score, as in "NP,VP". By default, those that all should find.
        feed: What each pipeline is given.
        pretrained: Which bundled chunker to score.
    """

    def __init__(
        self,
        systems: Sequence[str],
        corpus: str | None,
        reading: Mapping[str, Any],
        *,
        task: str | None = None,
        types: str | None = None,
        feed: Feed = "tagged",
        pretrained: str | None = None,
    ) -> None:
        if [*systems, corpus].count(STDIN) > 1:
            raise SettingsError("Standard input can be read only once. Name a file for the other.")
        opened = open_systems(systems, task, types, pretrained)
        self.pipelines = [each.nlp for each in opened if each]
        self._corpus, self._feed = corpus, feed
        if feed != "tagged" and not self.pipelines:
            raise SettingsError("--retag and --raw are for pipelines, not files. Leave them out.")
        self.task = task or self._common_task()
        self._has_types = "types" in TASKS[self.task].settings
        if types is not None and not self._has_types:
            raise SettingsError(f"--types is for --task chunk, not {self.task}. Leave it out.")
        asked = parse_types(types)
        self.types = asked if types is not None or not self._has_types else self._common_types()
        self.scorer = scorer_for(self.task, self.types)

        self._options = options = replace(self._conventions(reading), task=self.task, types=asked)
        # Flags that describe a layout describe the gold's.
        for_files = replace(options, format=None, columns=None) if corpus else options
        self._systems = [
            pipeline or PredictionFile(name, replace(for_files, label_last=False))
            for name, pipeline in zip(systems, opened, strict=True)
        ]
        gold = list(read_sentences(corpus, options)) if corpus else self._gold_columns()
        self.gold = running_text(gold, self.scorer.spec.passage)

    @cached_property
    def words(self) -> list[list[str]]:
        """The tokens of each gold text, without those that are whitespace."""
        return [visible_words(sentence.words) for sentence in self.gold]

    def predictions(self) -> list[list[Aligned]]:
        """Run each system, and return for each the gold texts beside what it found in them."""
        results = [self._predict(system) for system in self._systems]
        if not any(text.gold for text in results[0]):
            wanted = f" of type {' or '.join(self.types)}" if self.types else ""
            raise CorpusError(
                f"{self.gold[0].source} has no whole gold chunk{wanted}, so there is nothing to "
                "score. Check the corpus, or choose other --types."
            )
        return results

    def scores(self, mistakes: int = 0) -> dict[str, Any]:
        """Return the scores of the only system, with so many of its commonest kinds of mistake."""
        (texts,) = self.predictions()
        result = self.scorer.scores(texts, self.words, next(iter(self.pipelines), None))
        if mistakes:
            commonest = commonest_mistakes(texts, self.words, mistakes)
            result["errors"] = [mistake._asdict() for mistake in commonest]
        return result

    def compare(self, seed: int = 0) -> tuple[list[dict[str, Any]], significance.Comparison]:
        """Return the scores of each of two systems, and the tests of their difference."""
        predictions = self.predictions()
        scores = [self.scorer.scores(texts, self.words, None) for texts in predictions]
        return scores, significance.compare(*predictions, seed=seed)

    def describe_systems(self) -> list[str]:
        """Say of each system, in a sentence or two, what is scored and what it is given."""
        return [
            f"the predictions in {system.name}."
            if isinstance(system, PredictionFile)
            else system.describe(self.gold[:SAMPLE], self.scorer, self._feed)
            for system in self._systems
        ]

    def describe_gold(self) -> str:
        """Say where the gold is from, how large it is, and by which conventions it was read."""
        name = source_name(self._corpus) if self._corpus else f"a column of {self.gold[0].source}"
        parts = [name, f"{len(self.gold):,} texts", f"{sum(map(len, self.words)):,} tokens"]
        if self._has_types:
            parts.append(
                f"{' and '.join(self.types)} chunks" if self.types else "chunks of all types"
            )
            parts += ["possessives joined"] * self._options.join_possessives
            parts += [f"--np-rule {self._options.np_rule}"] * bool(self._options.np_rule)
        return f"{', '.join(parts)}."

    def _predict(self, system: ScoredPipeline | PredictionFile) -> list[Aligned]:
        if isinstance(system, PredictionFile):
            return system.align(self.gold, self.scorer)
        references = [to_doc(sentence, system.nlp.vocab) for sentence in self.gold]
        return self.scorer.predict(system.nlp, references, self._feed)

    def _common_task(self) -> str:
        tasks = sorted({task_of(nlp) for nlp in self.pipelines}) or [DEFAULT_TASK]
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
        """Return the options by which the first chunker's training corpus was read."""
        if not self.pipelines:
            return ReadOptions(**reading)
        chunking = [nlp for nlp in self.pipelines if first_component(nlp, "crf_chunker")]
        first, *others = (reading_options(nlp, reading) for nlp in chunking or self.pipelines)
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


def check_output(output: Path, system: str, corpus: str | None) -> None:
    """Refuse to write scores over an input. A pipeline's folder may hold them, beside its files."""
    own = [Path(system, name) for name in ("", "config.cfg", "meta.json")]
    refuse_overwriting([*own, *map(Path, list_files(corpus) if corpus else ())], [output])


def save_scores(scores: Mapping[str, Any], output: Path) -> None:
    """Write scores to a JSON file."""
    with atomic_file(output) as file:
        file.write(f"{json.dumps(scores, indent=2, ensure_ascii=False)}\n".encode())
