"""The tasks: what can be trained and scored, a row each, in the order in which they run.

A row names its task's code as strings, so that reading a corpus or a config imports none of it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

# The settings of every linear-chain model.
CHAIN_SETTINGS = (
    *("features", "support", "min_count", "order", "model", "loss", "optimizer", "sigma", "l1"),
    *("max_iter", "tolerance", "patience", "switch_at", "compact", "threads", "seed"),
)
# Those of a model that the perceptron learns, for which an iteration is an epoch.
ONLINE_SETTINGS = ("max_iter", "patience", "seed")


@dataclass(frozen=True, kw_only=True)
class TaskSpec:
    """All that the corpus readers, the settings and the commands know of one task."""

    model: str
    """What its model is called, such as "tagger"."""
    factory: str | None = None
    """The registered name of its component, which has `fit`. None if it has no component."""
    peers: tuple[str, ...] = ()
    """spaCy's own factories that do the same job, and so can be scored or relied on instead."""
    gold: str = ""
    """The field of a `Sentence` that it learns."""
    gold_name: str = ""
    """That annotation in words, such as "part-of-speech tags"."""
    needs: tuple[str, ...] = ()
    """The tasks whose output it reads. They are trained first, if the pipeline lacks them."""
    passage: int = 1
    """How many neighbouring sentences are joined into each text that it learns or is scored on."""
    settings: tuple[str, ...] = CHAIN_SETTINGS
    """The fields of `Settings` that apply to it, which are its component's training keys."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Its defaults, where they differ from those of `Settings`."""
    quick_tolerance: float | None = None
    """The tolerance for a user who names no objective or method, if that is a looser one."""
    pupil_defaults: Mapping[str, Any] | None = None
    """Its defaults under `--teacher`. None if it cannot be taught so."""
    adapting_defaults: Mapping[str, Any] = field(default_factory=dict)
    """Its defaults for continuing a bundled model, which a few hundred sentences must not undo."""
    measure: str = "F"
    """The name of the score by which its iterations are chosen and two systems are compared."""
    scorer: str = ""
    """Its subclass of `TaskScorer`."""
    prepare: str = ""
    """A function (nlp, recipe, docs, dev, watch) -> recipe, which runs just before it trains.

    It may train other components, unless `watch` is None, as it is for `crfchunk tune`.
    """
    as_step: str = ""
    """A function (nlp, recipe, docs, dev, watch) that trains it as a step of another task.

    It is for a task that may want several components there. By default it gets one.
    """


TASKS = {
    "segment": TaskSpec(
        model="segmenter",
        gold="words",
        gold_name="words",
        settings=(*CHAIN_SETTINGS, "max_length"),
        defaults={
            "features": "characters",
            "scheme": "bies",
            "model": "semicrf",
            "support": "complete",
            "sigma": 4.0,
            "max_length": 8,
            "tolerance": 0.01,
        },
        scorer="tasks.segment.word_scorer:WordScorer",
    ),
    "sentences": TaskSpec(
        model="senter",
        factory="crf_senter",
        peers=("senter", "sentencizer", "parser"),
        gold="sent_starts",
        gold_name="sentence boundaries",
        passage=10,
        defaults={"features": "sentences", "scheme": "bies", "sigma": 2.0, "tolerance": 0.01},
        adapting_defaults={"sigma": 0.3},
        scorer="tasks.sentences.sentence_scorer:SentenceScorer",
    ),
    "tag": TaskSpec(
        model="tagger",
        factory="crf_tagger",
        peers=("tagger", "morphologizer"),
        gold="tags",
        gold_name="part-of-speech tags",
        settings=(*CHAIN_SETTINGS, "tag_column", "tag_dictionary"),
        defaults={"features": "tagger", "scheme": "tags", "sigma": 2.0},
        pupil_defaults={"features": "lexicon-tagger", "tolerance": 0.03},
        adapting_defaults={"sigma": 0.3, "tolerance": 0.01},
        measure="accuracy",
        scorer="tasks.tag.tag_scorer:TagScorer",
        as_step="tasks.tag.tag_columns:train_taggers",
    ),
    "morph": TaskSpec(
        model="morphologizer",
        factory="crf_morphologizer",
        peers=("morphologizer",),
        gold="morphs",
        gold_name="morphological features",
        needs=("tag",),
        settings=ONLINE_SETTINGS,
        defaults={"max_iter": 8, "patience": 3},
        adapting_defaults={"max_iter": 3},
        measure="accuracy",
        scorer="tasks.morph.morph_scorer:MorphScorer",
        prepare="tasks.components:with_pipelines_tags",
    ),
    "lemma": TaskSpec(
        model="lemmatizer",
        factory="crf_lemmatizer",
        peers=("lemmatizer", "trainable_lemmatizer"),
        gold="lemmas",
        gold_name="lemmas",
        needs=("tag",),
        settings=ONLINE_SETTINGS,
        defaults={"max_iter": 10, "patience": 3},
        adapting_defaults={"max_iter": 3},
        measure="accuracy",
        scorer="tasks.lemma.lemma_scorer:LemmaScorer",
        prepare="tasks.components:with_pipelines_tags",
    ),
    "chunk": TaskSpec(
        model="chunker",
        factory="crf_chunker",
        gold="chunks",
        gold_name="chunks",
        settings=(*CHAIN_SETTINGS, "types", "scheme", "max_length", "rerank"),
        quick_tolerance=0.05,  # its F levels off long before its objective does
        pupil_defaults={"features": "lexicon", "tolerance": 0.03},
        adapting_defaults={"sigma": 0.3, "tolerance": 0.01},
        scorer="tasks.chunk.chunk_scorer:ChunkScorer",
        prepare="tasks.chunk.taggers:prepare_chunker",
    ),
    "parse": TaskSpec(
        model="parser",
        factory="chunk_parser",
        peers=("parser",),
        gold="governors",
        gold_name="dependency trees",
        needs=("sentences", "tag", "chunk"),
        settings=ONLINE_SETTINGS,
        defaults={"max_iter": 12, "patience": 3},
        adapting_defaults={"max_iter": 3},
        measure="LAS",
        scorer="tasks.parse.arc_scorer:ArcScorer",
        prepare="tasks.components:with_pipelines_tags",
    ),
}

DEFAULT_TASK = "chunk"
ALL = "all"
TASKS[ALL] = TaskSpec(
    model="whole pipeline",
    needs=tuple(name for name, task in TASKS.items() if task.factory),
    settings=("min_count", "max_iter", "tolerance", "patience", "compact", "threads", "seed"),
)
