"""One training run, for any task: from examples and settings to a model."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.dataset import Dataset
from spacy_crfchunk.chain.training.trainer import Observer, Progress, Trainer
from spacy_crfchunk.corpus.plain import PlainCorpus
from spacy_crfchunk.errors import warn
from spacy_crfchunk.features.template_sets import choose_templates
from spacy_crfchunk.kernels.threads import available_cores
from spacy_crfchunk.settings import STAGES, Settings, load_code
from spacy_crfchunk.tasks.inputs import (
    SAMPLE,
    Annotate,
    Gold,
    inputs_for,
    mostly_have,
    reference_of,
    with_gold,
)
from spacy_crfchunk.tasks.predictor import JOINS_POSSESSIVES
from spacy_crfchunk.tasks.tag.tag_finder import MORPHS
from spacy_crfchunk.tasks.task import Task

_INHERITED = JOINS_POSSESSIVES, MORPHS  # what a continued model keeps of its base's meta
_MANY_TAGS = 150
_TRANSITIONS_A_SECOND = 6e9  # on one core, for a whole gradient; measured with 480 Finnish tags


class Fitting:
    """The examples of a task, read and indexed for training.

    Args:
        task: What to learn. It serves this run alone.
        given: The training settings that the user chose. None stands for a default.
        examples: Gold Docs or Examples to learn from. They take more memory than training does,
            so each is let go once it has been read, and is freed if nothing else holds it.
        dev: Others, on which to choose the best iteration.
        base: A model to continue, whose templates and structure are kept.
        annotate: Gives Docs the annotations that the features read and the examples lack.
    """

    def __init__(
        self,
        task: Task,
        given: Mapping[str, Any],
        examples: Iterable[Gold],
        dev: Sequence[Gold] = (),
        *,
        base: Model | None = None,
        annotate: Annotate | None = None,
    ) -> None:
        self.task, self._base, self._annotate = task, base, annotate
        plain = examples if isinstance(examples, PlainCorpus) and not base else None
        # The sentences of a plain corpus are annotated alike, so its first ones show what it has.
        examples = self._with_gold(plain[:SAMPLE] if plain else list(examples), "learn from")
        if base:
            self.settings = Settings.continuing(given, base.meta["settings"])
            self.templates = list(base.structure.templates)
        else:
            self.settings = Settings.resolve(given)
            if self.settings.features is None:
                has_tags = mostly_have("tag", inputs_for(examples[:SAMPLE], ["tag"], annotate))
                self.settings = replace(self.settings, features="rich" if has_tags else "words")
            self.templates = choose_templates(self.settings)
        self._stages = [load_code(STAGES[name].train) for name in self.settings.stages]
        task.start(self.templates, plain or list(map(reference_of, examples)), base)
        if plain:
            self.train = task.plain_dataset(plain) or self._dataset(list(plain))
        else:
            self.train = self._dataset(examples)
        _warn_if_slow(self.train, self.settings)
        self.dev = self.held_out(dev) if dev else None

    @cached_property
    def trainer(self) -> Trainer:
        """The optimizer and its index of the data. It needs the examples no more."""
        return Trainer(self.settings, self.templates, self.train, self.dev, self._base)

    @property
    def kept(self) -> Progress | None:
        """The iteration whose weights `model` has: the best, or the last."""
        return self.trainer.kept

    def iterations(self) -> Iterator[Progress]:
        """Train, and yield after each iteration."""
        return self.trainer.run()

    def held_out(self, examples: Sequence[Gold]) -> Dataset:
        """Return other examples as a dataset, read just as the training examples were."""
        return self._dataset(self._with_gold(examples, "score on"))

    def run(self, adopt: Callable[[Model], None], observer: Observer | None = None) -> None:
        """Train, and hand the model to `adopt`. On a KeyboardInterrupt, hand it the best so far."""
        trainer = self.trainer
        try:
            trainer.train(observer)
            adopt(self.model())
        except KeyboardInterrupt:
            if trainer.kept:
                adopt(self.model(with_stages=False))
            raise

    def model(self, *, with_stages: bool = True) -> Model:
        """Return the model of the trainer's present weights, after training any second stage."""
        model, settings = self.trainer.model(), self.settings
        if settings.l1 and self.trainer.kept is None and not self._base:
            warn(
                f"With l1 = {settings.l1:g}, every weight is zero and nothing is learned. Lower it."
            )
        if settings.stages and not with_stages:
            settings = settings.updated(**dict.fromkeys(settings.stages))
            model = replace(model, meta=model.meta | {"settings": settings.as_json()})
        if self._base:
            kept = {key: value for key, value in self._base.meta.items() if key in _INHERITED}
            meta = model.meta | kept | {"continued": True}
            model = replace(model, meta=meta, tables=self._base.tables)
        if settings.compact:
            model = compacted(model)
        for add_stage in self._stages if with_stages else ():
            model = add_stage(model, settings, self.train, self.dev)
        return self.task.finish(model, settings, self.train)

    def _with_gold(self, examples: Sequence[Gold], purpose: str) -> list[Gold]:
        return with_gold(examples, self.task.which_have_gold, self.task.gold, purpose)

    def _dataset(self, examples: list[Gold]) -> Dataset:
        """Read the `examples` a piece at a time, and empty the list."""
        parts, count = [], self.task.docs_at_once or len(examples)
        while piece := examples[:count]:
            del examples[:count]
            inputs = inputs_for(piece, self.task.needs, self._annotate)
            parts.append(self.task.dataset(list(map(reference_of, piece)), inputs))
        return self.task.join(parts)


def _warn_if_slow(train: Dataset, settings: Settings) -> None:
    """An iteration visits every pair of tags at every token."""
    if settings.scheme == "tags" and (tags := len(train.types)) > _MANY_TAGS:
        cores = settings.threads or available_cores()
        seconds = len(train.batch) * tags**2 / _TRANSITIONS_A_SECOND / cores
        warn(
            f"There are {tags:,} tags. An iteration will take roughly {seconds:.2g} seconds, and "
            f"all {settings.max_iter} up to {seconds * settings.max_iter / 60:.2g} minutes. A "
            "treebank's universal tags are far quicker to learn: use --tag-column universal."
        )
